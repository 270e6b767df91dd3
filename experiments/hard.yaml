# @package _global_
# Large and structured covering problems. Put the four files into the folder `hard`, or name
# theirs in IGA_HARD_DIR. docs/benchmarks.md says where they come from.
instances:
  - rail507
  - scpclr13
  - scpcyc08
  - scpcyc09
  - scpcyc11
  - ${oc.env:IGA_HARD_DIR,hard}/stn135.txt
  - ${oc.env:IGA_HARD_DIR,hard}/stn405.txt
  - ${oc.env:IGA_HARD_DIR,hard}/hs001.hgr.gz
  - ${oc.env:IGA_HARD_DIR,hard}/hs067.hgr.gz
best_known: {stn135: 103, stn405: 335, hs001: 52786, hs067: 75806}
seeds: 3
budget: {seconds: 10}
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      variant: iga_plus,highs
