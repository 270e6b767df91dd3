"""Individuals, their ranking and their replacement."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from iga.common import checks
from iga.common.arrays import Floats, Indices, Integers


class Genes(NamedTuple):
    """One line for each individual."""

    orders: Indices
    weights: Floats
    crossovers: Integers


@dataclass(frozen=True)
class Replacement:
    """Which individuals the children replace, and how survivors and children are ranked.

    Parameters
    ----------
    scheme
        `generational`, or `steady_state` for two children at a time.
    elite_share
        The share of the population that survives a generation.
    first_in_ties
        `children` or `survivors`: which rank first at equal cost.
    duplicates
        `kept`; or `same_order` or `same_cost`, to rank such repeats last.
    """

    scheme: str
    elite_share: float
    first_in_ties: str
    duplicates: str

    def __post_init__(self) -> None:
        checks.one_of("scheme", self.scheme, ("generational", "steady_state"))
        checks.between("elite_share", self.elite_share, 0, 0.99)
        checks.one_of("first_in_ties", self.first_in_ties, ("survivors", "children"))
        checks.one_of("duplicates", self.duplicates, ("kept", "same_order", "same_cost"))

    def broods(self, size: int) -> list[int]:
        """Split a generation into steps. Both schemes have the same number of children in all.

        Parameters
        ----------
        size
            The size of the population.

        Returns
        -------
        list of int
            How many children are born at each step.
        """
        children = max(1, size - round(size * self.elite_share))
        if self.scheme == "generational":
            return [children]
        return [2] * (children // 2) + [1] * (children % 2)


class Population:
    """Individuals stay in their slots, and `ranking` lists the slots, fittest first."""

    def __init__(self, genes: Genes, costs: Floats, replacement: Replacement) -> None:
        self.genes, self.costs, self._replacement = genes, costs, replacement
        self._roulette = np.cumsum(np.arange(len(costs), 0, -1))
        self.ranking = self._ranked(np.arange(len(costs)))

    def draw_parents(self, pairs: int, rng: np.random.Generator) -> tuple[Integers, Integers]:
        """Roulette on rank. Gives slots and ranks, each as two lines; the worst has rank 1."""
        spins = rng.random((2, pairs)) * self._roulette[-1]
        places = self._roulette.searchsorted(spins, "right")
        return self.ranking[places], len(self.costs) - places

    def replace_worst(self, children: Genes, costs: Floats) -> None:
        """Put children in the slots of the least fit."""
        survivors, slots = self.ranking[: -len(costs)], self.ranking[-len(costs) :]
        genes = self.genes
        genes.orders[slots], genes.weights[slots], genes.crossovers[slots] = children
        self.costs[slots] = costs
        survivors_first = self._replacement.first_in_ties == "survivors"
        self.ranking = self._ranked(
            self.ranking if survivors_first else np.concatenate([slots, survivors])
        )

    def _ranked(self, slots: Integers) -> Integers:
        """By cost, the earlier slot winning a tie. Duplicates go last unless they are kept."""
        ranking = slots[self.costs[slots].argsort(kind="stable")]
        if self._replacement.duplicates == "kept":
            return ranking
        traits = self.costs if self._replacement.duplicates == "same_cost" else self.genes.orders
        first_with: dict[bytes, int] = {}
        repeats = [first_with.setdefault(traits[slot].tobytes(), slot) != slot for slot in ranking]
        return ranking[np.argsort(repeats, kind="stable")]
