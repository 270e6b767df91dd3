# @package _global_
# iga_plus beside other people's solvers, at one CPU second each. Needs the extra `bench`.
suite: paper
seeds: 1
budget: {seconds: 1}
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      variant: iga,iga_plus,cft,highs,ortools
