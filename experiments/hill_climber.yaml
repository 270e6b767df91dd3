# @package _global_
# Claim 3: the decoder with and without the hill-climber.
suite: small
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      variant.decoder.hill_climber: true,false
