"""A run's improvements, as solvers note them and as the store keeps them, and which are in time."""

import math
from typing import NamedTuple

# For handing over, unless `budget.grace` says otherwise.
_GRACE_SHARE, _LEAST_GRACE_SECONDS = 0.02, 0.01
# The least on Windows, whose CPU clock ticks: one tick to see the end, and one to hand over.
TWO_TICKS_SECONDS = 0.032


class Improvement(NamedTuple):
    cpu_seconds: float
    evaluations: int | None  # None for a solver that counts none.
    cost: float


class Deadline(NamedTuple):
    """The most effort after which an offer is still scored. It is the same for every solver."""

    seconds: float = math.inf
    evaluations: float = math.inf

    @staticmethod
    def of(seconds: float | None, evaluations: int | None, grace: float | None) -> "Deadline":
        """From a budget's settings."""
        if seconds is not None:
            seconds += max(_GRACE_SHARE * seconds, _LEAST_GRACE_SECONDS) if grace is None else grace
        return Deadline(seconds or math.inf, evaluations or math.inf)

    def admits(self, step: Improvement) -> bool:
        return step.cpu_seconds <= self.seconds and (step.evaluations or 0) <= self.evaluations
