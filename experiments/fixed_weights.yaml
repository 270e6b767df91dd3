# @package _global_
# Claim 2: evolving weights against those of the same seed's best final individual.
suite: small
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      variant.fixed_weights: false,true
