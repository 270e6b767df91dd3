# The paper's 4 Criteria: New Cost, plus w4*C4a.
author: Aickelin (2002)
defaults: [new_cost, _self_]

decoder:
  weights:
    already_covered: [0, 1]  # w4
