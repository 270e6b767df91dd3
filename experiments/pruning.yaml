# @package _global_
# The time of the four variants when every candidate is scored, as in the paper.
instances: [scp41, scp51, scp61, scpa1, scpb1, scpc1, scpd1, scpnre1, scpnrf1, scpnrg1, scpnrh1]
seeds: 1
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      variant: basic,new_cost,four_criteria,iga
      variant.decoder.pruning: true,false
