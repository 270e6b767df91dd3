# @package _global_
# Open points of the decoder, one at a time, on the first two instances of each set.
suite: tuning
design: one_at_a_time
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      variant.decoder.scale: fixed
      variant.decoder.rank_ties: dense,mean,column
      variant.decoder.hill_climber_ties: later
      variant.decoder.weights.newly_covered: "[0,400]"
      # These readings each change several ranges together.
      variant.decoder: >-
        {weights:{size:[0,20],already_covered:[0,20]}},
        {weights:{size:[0,100],already_covered:[0,100]}},
        {scale:fixed,weights:{newly_covered:[0,100],size:[0,100],already_covered:[0,100]}}
