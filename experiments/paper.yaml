# @package _global_
# The paper's study: four variants, 65 instances, ten seeds. It also tests claims 1, 5, 6 and 7.
suite: paper
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      variant: basic,new_cost,four_criteria,iga
