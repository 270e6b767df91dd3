# Ours, not the paper's: set partitioning. Only the decoder and the hill-climber are new.
defaults: [part/genetic@_here_, part/priced_search@_here_, _self_]

solves: partitioning
core_per_row: 25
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
patience: 5_000_000
