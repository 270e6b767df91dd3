# @package _global_
# What each part of iga_plus (ours) adds, at equal budgets. One of each kind of large instance in `hard`.
instances: [scpcyc11, rail507, dsp008, hs001, hs030, hs067]
seeds: 5
budget: {seconds: 3}
design: one_at_a_time
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      variant: iga_plus
      variant.presolve: "null"
      variant.starts: 1
      variant.local_search: "null"
      variant.crossover: "null"
      variant.refinement: "null"
      variant.propagation: "null"
      variant.local_search.swap_share: 0
      variant.symmetry: "null"
      variant.branch_and_bound: "null"
      variant.sub_mip: "null"
