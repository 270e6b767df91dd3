# @package _global_
# Claim 9, each under its own stop. `iga reproduce` makes these runs too.
suite: small
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      variant: iga,bech
