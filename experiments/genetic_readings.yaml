# @package _global_
# Open points of the genetic algorithm, one at a time, on the first two instances of each set.
suite: tuning
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      variant.genetic: >-
        {mutation:{per:position}},{mutation:{per:child}},{replacement:{first_in_ties:survivors}},
        {replacement:{duplicates:same_order}},{replacement:{duplicates:same_cost}}
