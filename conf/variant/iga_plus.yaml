# Ours, not the paper's. `iga run variant=iga_plus --cfg job` lists its settings.
author: ours
defaults: [part/genetic@_here_, part/short_evolution@_here_, _self_]

_target_: iga.solver.IgaPlus
# The genetic algorithm helps nowhere, so it runs only with starts: 1 or more. Null means 0, unless
# you change genetic or decoder, or leave out local_search.
starts: null
