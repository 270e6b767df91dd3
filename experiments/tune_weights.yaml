# @package _global_
# Optuna searches the weight ranges for the lowest mean deviation. Needs the extra `optuna`.
defaults:
  - override /hydra/sweeper: optuna

suite: tuning
seeds: 1
hydra:
  mode: MULTIRUN
  sweeper:
    direction: minimize
    n_trials: 100
    n_jobs: 1
    sampler: {seed: 0}
    params:
      variant.decoder.weights.newly_covered.1: tag(log, interval(100, 20000))
      variant.decoder.weights.size.1: tag(log, interval(0.1, 100))
      variant.decoder.weights.already_covered.1: tag(log, interval(0.1, 100))
