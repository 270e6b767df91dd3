# @package _global_
# Claim 4: each crossover alone against the gene.
suite: small
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      variant.genetic.crossover: gene,one_point,pux,pmx
