# iga run experiment=paper split=set hydra/launcher=slurm hydra.launcher.partition=NAME
defaults: [submitit_slurm, _self_]

cpus_per_task: 4              # also the number of workers in each job
mem_gb: 4
timeout_min: 60
array_parallelism: 32
