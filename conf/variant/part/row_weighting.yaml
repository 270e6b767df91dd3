# Row-weighting local search, the hill-climber of iga_plus.
local_search:
  _target_: iga.covering.RowWeighting
  price_weight: 100
  tabu_steps: 4
