# @package _global_
# What `iga reproduce` runs: the paper's study, and our iga_plus beside it.
defaults: [paper, _self_]

hydra:
  sweeper:
    params:
      variant: basic,new_cost,four_criteria,iga,iga_plus
