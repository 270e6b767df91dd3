"""Public names of the parts for set partitioning. The code is in iga/methods."""

from iga.methods.partition.closing import Branching
from iga.methods.partition.decoder import NoOverlap
from iga.methods.partition.hill_climber import Repartition
from iga.methods.partition.linear_prices import LinearPrices

__all__ = ["Branching", "LinearPrices", "NoOverlap", "Repartition"]
