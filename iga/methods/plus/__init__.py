"""iga_plus, which is ours: reductions, prices and local search."""
