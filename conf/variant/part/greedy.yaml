# The paper's decoder and hill-climber. docs/algorithm.md explains each setting.
decoder:
  _target_: iga.covering.Greedy
  weights:
    cost: [0, 100]            # w1
    newly_covered: [0, 4000]  # w2
    size: [0, 1]              # w3
  scale: instance             # w1 is divided by the typical cost term of a row; or fixed
  cost_term: cost             # or ranks
  rank_ties: lowest           # or dense, mean, column
  exact_c4: false
  without: null               # a criterion to leave out, such as C1a, or a list of them
  hill_climber: true
  hill_climber_ties: earlier  # or later
  pruning: null               # false scores every candidate: the same covers, more slowly
  rule: null                  # a scoring rule of your own: docs/extending.md
