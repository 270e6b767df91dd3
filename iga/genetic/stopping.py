"""When the search ends."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

from iga.common import checks


class StoppingRule(Protocol):
    def __call__(self, best_costs: Sequence[float]) -> bool:
        """Given the best cost so far after each generation, the random start included."""


@dataclass(frozen=True)
class NoImprovement:
    generations: int

    def __post_init__(self) -> None:
        checks.whole("generations", self.generations, least=0)

    def __call__(self, best_costs: Sequence[float]) -> bool:
        waited = len(best_costs) > self.generations
        return waited and best_costs[-1] >= best_costs[-1 - self.generations]
