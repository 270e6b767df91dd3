# @package _global_
# Claims 1, 5, 6 and 7 on sets 4 to D: the variants, and what their genes do over time.
suite: small
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      variant: basic,new_cost,four_criteria,iga
