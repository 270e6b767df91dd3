# @package _global_
# Open points of the decoder, one at a time, on the first two instances of each set.
suite: tuning
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      variant.decoder: >-
        {scale:instance},{scale:fixed},
        {weights:{newly_covered:[0,400]}},{weights:{size:[0,100],already_covered:[0,100]}},
        {scale:fixed,weights:{newly_covered:[0,100],size:[0,100],already_covered:[0,100]}},
        {weights:{size:[0,20],already_covered:[0,20]}},
        {rank_ties:dense},{rank_ties:mean},{rank_ties:column},{hill_climber_ties:later}
