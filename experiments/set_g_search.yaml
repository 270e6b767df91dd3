# @package _global_
# Or is the search too short? The first line of `set_g_range`, with a later stop or more individuals.
suite: G
seeds: [100, 101]
variant:
  decoder: {exact_c4: true, weights: {already_covered: [0, 200]}}
design: one_at_a_time
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      variant: four_criteria
      variant.genetic.stop.generations: 150
      variant.genetic.population: 600
