"""Public names of the parts for set partitioning. The code is in iga/methods."""

from iga.methods.partition.decoder import NoOverlap
from iga.methods.partition.hill_climber import Repartition

__all__ = ["NoOverlap", "Repartition"]
