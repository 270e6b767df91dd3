# @package _global_
# Further work: the cost of the columns that a candidate makes redundant, in place of C4a.
suite: small
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      variant.decoder: >-
        {exact_c4:false},{exact_c4:true},{exact_c4:true,weights:{already_covered:[0,100]}}
