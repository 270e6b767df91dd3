# The paper's New Cost: Basic, with cost ranks (C1a + C1b) in place of the cost.
author: Aickelin (2002)
defaults: [basic, _self_]

decoder:
  cost_term: ranks
