# @package _global_
# The paper's own ablation: IGA, and IGA without each criterion and without the hill-climber.
suite: paper
design: one_at_a_time
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      variant.decoder.without: C1a,C1b,C2,C3,C4a
      variant.decoder.hill_climber: false
