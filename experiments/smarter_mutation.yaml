# @package _global_
# Further work: swap rows towards the start of the order, where the decoder decides most.
suite: small
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      variant.genetic.mutation.partner: any,early
