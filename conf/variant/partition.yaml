# Ours, not the paper's: set partitioning. docs/solvers.md has its steps.
author: ours
defaults: [part/genetic@_here_, part/priced_search@_here_, _self_]

solves: partitioning
pricing:
  _target_: iga.partitioning.LinearPrices
core_per_row: 25
walk_work: 1000
decoder:
  _target_: iga.partitioning.NoOverlap
  weights:
    surcharge: [0, 1]
    size: [0, 0.1]
  candidates: 5
  penalty: 1
local_search:
  _target_: iga.partitioning.Repartition
  work_per_step: 300_000
closing:
  _target_: iga.partitioning.Branching
  few_rows: 100
  pairs: 8
  failures: 10
patience: 5_000_000
