# The paper's genetic algorithm. docs/algorithm.md explains each setting.
genetic:
  _target_: iga.genetic.GeneticAlgorithm
  population: 200
  replacement:
    _target_: iga.genetic.Replacement
    scheme: generational      # or steady_state
    elite_share: 0.2
    first_in_ties: children   # or survivors
    duplicates: kept          # or same_order, same_cost: such repeats are ranked last
  crossover: pux              # one of those below, or gene
  crossovers:
    one_point: {_target_: iga.genetic.OnePoint}
    pux: {_target_: iga.genetic.Pux, keep: 0.66}
    pmx: {_target_: iga.genetic.Pmx}
  mutation:
    _target_: iga.genetic.Mutation
    rate: 0.015
    per: position             # or child
    partner: any              # or early, which is not the paper's
  redraw_rate: ${.mutation.rate}  # of each weight, and of the crossover gene
  stop:
    _target_: iga.genetic.NoImprovement
    generations: 50
