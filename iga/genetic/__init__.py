"""The genetic algorithm. It evolves orders and weights, and knows no particular problem."""

from iga.genetic.algorithm import Evolution, GeneticAlgorithm
from iga.genetic.crossover import Crossover, OnePoint, Pmx, Pux
from iga.genetic.decoder import Decoder
from iga.genetic.mutation import Mutation
from iga.genetic.population import Replacement
from iga.genetic.stopping import NoImprovement, StoppingRule

__all__ = [
    "Crossover",
    "Decoder",
    "Evolution",
    "GeneticAlgorithm",
    "Mutation",
    "NoImprovement",
    "OnePoint",
    "Pmx",
    "Pux",
    "Replacement",
    "StoppingRule",
]
