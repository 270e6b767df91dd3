# @package _global_
# The ranges that do best in `tune_weights`, on instances that did not choose them.
suite: held_out
variant:
  decoder:
    weights: {newly_covered: [0, 3164], size: [0, 42.1], already_covered: [0, 3.99]}
