# @package _global_
# Further work: the cost of the columns that a candidate makes redundant, in place of C4a.
suite: small
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      variant.decoder.exact_c4: false,true
