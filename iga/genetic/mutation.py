"""Mutation of orders."""

from dataclasses import dataclass

import numpy as np

from iga.common import checks
from iga.common.arrays import Indices, Integers
from iga.common.compiled import kernel


@dataclass(frozen=True)
class Mutation:
    """Swap mutation.

    Parameters
    ----------
    rate
        The probability of a swap.
    per
        Whether each `position` has that probability, or each `child`.
    partner
        `any` draws the other position of a swap uniformly. `early` draws it log-uniformly, which
        favours the start of the order, where a greedy decoder makes most choices. `early` is not in
        the paper.
    """

    rate: float
    per: str
    partner: str

    def __post_init__(self) -> None:
        checks.between("rate", self.rate, 0, 1)
        checks.one_of("per", self.per, ("position", "child"))
        checks.one_of("partner", self.partner, ("any", "early"))

    def __call__(self, orders: Indices, rng: np.random.Generator) -> None:
        """Change `orders`, which has a line for each child, in place."""
        children, length = orders.shape
        if self.per == "position":
            places = self._struck(orders.size, rng)
        else:
            places = self._struck(children, rng) * length
            places += rng.integers(length, size=len(places))
        uniform = rng.random(len(places))
        partners = uniform * length if self.partner == "any" else (length + 1) ** uniform - 1
        _swap(orders, places, np.minimum(partners.astype(np.int64), length - 1))

    def _struck(self, trials: int, rng: np.random.Generator) -> Integers:
        """The same law as a coin for each trial, with a draw only for each success."""
        return rng.choice(trials, rng.binomial(trials, self.rate), replace=False, shuffle=False)


@kernel
def _swap(orders: Indices, places: Integers, partners: Integers) -> None:
    for index in range(len(places)):
        child, position = divmod(places[index], orders.shape[1])
        moved = orders[child, position]
        orders[child, position] = orders[child, partners[index]]
        orders[child, partners[index]] = moved
