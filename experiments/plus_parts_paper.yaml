# @package _global_
# The same on the paper's instances, with so little time that not all reach the best known.
defaults: [plus_parts, _self_]

instances: null
best_known: null
suite: paper
seeds: 3
budget: {seconds: 0.1}
