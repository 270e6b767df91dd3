# BeCh, the paper's rival, with its authors' settings. docs/algorithm.md has its steps.
author: Beasley and Chu (1996)
_target_: iga.methods.bech.search.BeasleyChu
population: 100
elite_columns: 5
elite_draw: per_row           # or union: the sources leave it open
final_flips: 10
half_flips_at: 200
flips_gradient: 0.8
children: 100_000
duplicates_per_child: 50      # our bound, for problems with few distinct covers
