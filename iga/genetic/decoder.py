"""All that the genetic algorithm knows of a problem."""

from collections.abc import Mapping, Sequence
from typing import Protocol

from iga.common.arrays import Floats, Indices

WeightRanges = Mapping[str, Sequence[float]]


def as_ranges(weights: Mapping[str, Sequence[float] | float]) -> dict[str, Sequence[float]]:
    """Give each weight its range. One that is a single number has that number at both ends."""
    return {
        name: given if isinstance(given, Sequence) else [given, given]
        for name, given in weights.items()
    }


class Decoder(Protocol):
    """Turns individuals into costs."""

    @property
    def order_length(self) -> int:
        """An order is a permutation of 0 to `order_length - 1`."""

    @property
    def weight_ranges(self) -> WeightRanges:
        """The name and [low, high] of each weight gene. It may be empty."""

    def costs(self, orders: Indices, weights: Floats) -> Floats:
        """Evaluate individuals.

        Parameters
        ----------
        orders, weights
            Arrays with a line for each individual.

        Returns
        -------
        array of float
            The cost of each. Lower is fitter.
        """
