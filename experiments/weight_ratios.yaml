# @package _global_
# IGA with the scaled ratio of w2 to w1 held fixed, and with neither C3 nor C4a.
suite: [4, 5, 6]
seeds: 3
variant:
  decoder:
    weights: {cost: [1, 1], size: [0, 0], already_covered: [0, 0]}
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      variant.decoder.weights.newly_covered: "[2,2],[3,3],[4,4],[6,6],[8,8],[11,11],[15,15],[20,20]"
