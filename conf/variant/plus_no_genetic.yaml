# Part of iga_plus (ours): prices and local search alone, each walk starting from no columns.
defaults: [iga_plus, _self_]

genetic: null
