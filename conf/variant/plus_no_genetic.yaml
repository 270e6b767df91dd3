# Part of iga_plus (ours): no evolution and no recombination. Walks start from no columns.
author: ours
defaults: [iga_plus, _self_]

genetic: null
recombination: false
