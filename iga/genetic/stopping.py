"""When the search ends."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

from iga.common import checks


class StoppingRule(Protocol):
    """Anything that says when an evolution ends."""

    def __call__(self, best_costs: Sequence[float]) -> bool:
        """Ask whether to stop.

        Parameters
        ----------
        best_costs
            The best so far after each generation, the random start included.

        Returns
        -------
        bool
            Whether to stop.
        """


@dataclass(frozen=True)
class NoImprovement:
    """The paper's stopping rule.

    Parameters
    ----------
    generations
        The search stops after this many generations without a better cost.
    """

    generations: int

    def __post_init__(self) -> None:
        checks.whole("generations", self.generations, least=0)

    def __call__(self, best_costs: Sequence[float]) -> bool:
        """See `StoppingRule`."""
        waited = len(best_costs) > self.generations
        return waited and best_costs[-1] >= best_costs[-1 - self.generations]
