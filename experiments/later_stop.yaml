# @package _global_
# Further work: wait four times as long for an improvement.
suite: small
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      variant.genetic.stop.generations: 50,200
