# @package _global_
# What each part of iga_plus (ours) adds.
suite: paper
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      variant: iga_plus,plus_no_local_search,plus_no_genetic,plus_paper_decoder
