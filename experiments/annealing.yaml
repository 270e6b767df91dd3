# @package _global_
# Is the search the limit, or the decoder? IGA's decoder under simulated annealing, beside IGA.
suite: [4, 5, 6]
seeds: 1
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      variant: iga,annealing
