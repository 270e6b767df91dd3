# @package _global_
# Claim 9 at equal CPU time: about what IGA takes under its own stop, and what BeCh takes.
suite: paper
seeds: 2
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      variant: iga,bech
      budget.seconds: 0.25,1
