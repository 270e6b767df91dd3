# The paper's Basic: score = w2*C2 + w3*C3 - w1*C1.
author: Aickelin (2002)
defaults: [part/genetic@_here_, part/greedy@_here_, _self_]

_target_: iga.solver.IndirectSearch
solves: covering
fixed_weights: false
