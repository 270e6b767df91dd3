# @package _global_
# The two readings under which IGA does best in `readings`, on instances that did not choose them.
suite: held_out
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      reading: 61,18
