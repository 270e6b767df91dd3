# @package _global_
# Open points of the genetic algorithm, one at a time, on the first two instances of each set.
suite: tuning
design: one_at_a_time
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      variant.genetic.mutation.per: child
      variant.genetic.replacement.first_in_ties: survivors
      variant.genetic.replacement.duplicates: same_order,same_cost
