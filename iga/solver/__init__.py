"""Variants: the genetic algorithm, a decoder and perhaps prices, joined into one search."""

from iga.solver.indirect import IndirectSearch
from iga.solver.priced import PricedSearch

__all__ = ["IndirectSearch", "PricedSearch"]
