defaults:
  - _self_
  - variant: iga
  - experiment: null          # a study of experiments/
  - override hydra/job_logging: none
  - override hydra/hydra_logging: none

suite: paper                  # demo, small, tuning, held_out, a set (4 ... H, rail, ...), or a list
instances: null               # catalogue names, files, folders or globs, instead of a suite
format: null                  # of your own files, if their content does not tell
headings: null                # of your own tables: {name: camera, covers: zones, cost: price}
transpose: false              # each line of your own files is an element to cover: a hitting set
partition: false              # treat the instances as set partitioning problems
best_known: null              # reference costs: a CSV file of names and costs, or {NAME: COST}
seeds: 10                     # seeds 0 to 9; or a list, such as [3, 7]
seed: null                    # one seed, instead of those
reading: null                 # a number, from which all the paper's open points are drawn
design: grid                  # of a sweep; or one_at_a_time, or paired
with_default: false           # also run each variant without the changes to its settings
rerun: false                  # repeat runs that are on record

budget:
  seconds: null               # CPU seconds for each run, child processes included
  evaluations: null           # evaluated solutions for each run
  grace: null                 # CPU seconds more, for handing over: 2% of the budget, or 10 ms
  idle_seconds: null          # without using the CPU, until a run hangs: 60, or 4 with `seconds`

workers: null                 # processes for each job; all cores by default
split: null                   # set or instance: one job for each, for a launcher
part: null                    # which of those jobs this is; `split` sweeps over it

tracking:
  experiment: null            # by default the study's name, or iga
  tags: {}                    # tracking.tags.NAME=TEXT tags the configurations in MLflow
  note: null                  # their description there

decstation:
  mflops: 5.3                 # assumed LINPACK n=100 speed of the DECstation 5000/240
  factor: null                # DECstation seconds for one CPU second; measured by default

hydra:
  output_subdir: null         # the store holds the settings
  job:
    name: iga
    chdir: false
  run:
    dir: .
  sweep:
    dir: outputs/${now:%Y-%m-%d_%H-%M-%S}
    subdir: .
