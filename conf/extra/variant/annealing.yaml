# Ours, not the paper's: IGA's decoder, searched by simulated annealing.
author: ours
defaults: [part/greedy@_here_, _self_]

_target_: iga.methods.annealing.Annealing
decoder:
  cost_term: ranks
  weights:
    already_covered: [0, 1]
decodings: 300_000
first_temperature: 0.2        # as a share of the mean cost of a chosen column
last_temperature: 0.02
weight_share: 0.1             # of the moves
