# @package _global_
# What each part of iga_plus (ours) adds, at equal budgets on the instances of `hard`.
defaults: [hard, _self_]

hydra:
  sweeper:
    params:
      variant: iga_plus,plus_no_local_search,plus_no_genetic,plus_paper_decoder
