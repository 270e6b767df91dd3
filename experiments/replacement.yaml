# @package _global_
# Claim 8: generational against steady-state replacement.
suite: small
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      variant.genetic.replacement.scheme: generational,steady_state
