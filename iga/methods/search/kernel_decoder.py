"""The Python side of a decoder whose work is done by one kernel."""

from collections.abc import Callable
from typing import Any

import numpy as np

from iga.common.arrays import Floats, Indices, Integers
from iga.genetic.decoder import WeightRanges


class KernelDecoder:
    """A `ColumnDecoder` that calls `decode_all(orders, weights, *arguments)`.

    Parameters
    ----------
    order_length, weight_ranges
        As for any `Decoder`. The weights are in the order in which the kernel reads them.
    decode_all
        The kernel. It gives each individual's cost, and how many columns the last one has.
    arguments
        The kernel's tables and working arrays.
    chosen
        The working array at whose start the kernel leaves the last individual's columns.
    """

    def __init__(
        self,
        order_length: int,
        weight_ranges: WeightRanges,
        decode_all: Callable[..., tuple[Floats, int]],
        arguments: tuple[Any, ...],
        chosen: Indices | Integers,
    ) -> None:
        self.order_length, self.weight_ranges = order_length, weight_ranges
        self._decode_all, self._arguments, self._chosen = decode_all, arguments, chosen

    def costs(self, orders: Indices, weights: Floats) -> Floats:
        """Decode each individual, and give its cost."""
        return self._decode_all(orders, weights, *self._arguments)[0]

    def columns(self, order: Indices, weights: Floats) -> Integers:
        """Decode one individual, and give its columns."""
        _, count = self._decode_all(order[None], weights[None], *self._arguments)
        return self._chosen[:count].astype(np.int64)
