# Ours, not the paper's: prices, a core, short evolutions and a stronger hill-climber.
_target_: iga.solver.PricedSearch
solves: covering
pricing:
  _target_: iga.pricing.Subgradient
  columns_per_row: 5
  steps_per_round: 100
  rounds: 60
  tolerance: 0.0003
core_per_row: 10
genetic:
  population: 10
  crossover: gene
  stop: {generations: 1}
refinement: null
walks: 1
walk_work: 300
patience: 350_000
