# Ours, not the paper's: the priced search, with a decoder that uses the prices.
author: ours
defaults: [part/genetic@_here_, part/priced_search@_here_, part/row_weighting@_here_, _self_]

decoder:
  _target_: iga.covering.Priced
  weights:
    new_prices: [1, 2]
    covered_prices: [0, 0.5]
  candidates: 12
