# Part of iga_plus (ours): the paper's decoder in place of the priced one.
author: ours
defaults:
  - part/genetic@_here_
  - part/greedy@_here_
  - part/priced_search@_here_
  - part/row_weighting@_here_
  - _self_

decoder:
  cost_term: ranks
  weights:
    already_covered: [0, 1]
