# @package _global_
# Basic and IGA under the plainer reading, to set against the paper's study.
suite: paper
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      variant: basic_plain,iga_plain
