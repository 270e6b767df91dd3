# @package _global_
# Set partitioning on OR-Library's airline schedules. Five of the files are looked for as in `hard`.
instances:
  - sppnw41
  - sppnw42
  - ${oc.env:IGA_HARD_DIR,hard}/sppnw32.txt
  - ${oc.env:IGA_HARD_DIR,hard}/sppnw36.txt
  - ${oc.env:IGA_HARD_DIR,hard}/sppnw04.txt
  - ${oc.env:IGA_HARD_DIR,hard}/sppaa06.txt
  - ${oc.env:IGA_HARD_DIR,hard}/sppair04.txt
partition: true
best_known: {sppnw32: 14877, sppnw36: 7314, sppnw04: 16862, sppaa06: 27040, sppair04: 56137}
seeds: 3
budget: {seconds: 30}
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      variant: partition,highs
