"""A run's improvements, as solvers note them and as the store keeps them."""

from typing import NamedTuple


class Improvement(NamedTuple):
    cpu_seconds: float
    evaluations: int | None  # None for a solver that counts none.
    cost: float
