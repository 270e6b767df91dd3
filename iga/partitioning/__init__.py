"""Set partitioning: a decoder and a hill-climber for the unchanged genetic algorithm."""

from iga.partitioning.decoder import NoOverlap
from iga.partitioning.hill_climber import Repartition

__all__ = ["NoOverlap", "Repartition"]
