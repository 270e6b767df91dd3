"""What a search is, and what it is given. Neither refers to a solver."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from iga.methods.engine.component import Component
from iga.methods.engine.deadline import SearchDeadline

# Each item is the work of one bounded step. Work is counted in matrix entries read, and stands in
# for time, so that a seed fixes the result on any machine.
Steps = Iterator[int]
URGENT = math.inf  # The ratio of a search that must run next, even if the others have stalled.


@dataclass
class Search:
    """One way of improving a component's incumbent, or of proving it optimal.

    Attributes
    ----------
    steps
        A generator. It need not test for the end of the run, since the scheduler stops calling it.
    ratio
        Its work beside that of the other searches, while none improves. With 0 it waits.
    idle_work
        Its work since it last improved the incumbent. A first value above 0 delays its start.
    counts_for_stall
        Whether its work brings the end of a run without a budget nearer. Work on a proof does not.
    work, improvements
        The scheduler counts these.
    """

    steps: Steps
    ratio: Callable[[], float] = lambda: 1
    idle_work: float = 0
    counts_for_stall: bool = True
    work: int = 0
    improvements: int = 0


@dataclass(eq=False)
class Context:
    """One worker's state on one component. Only the first worker tries for a proof."""

    component: Component
    deadline: SearchDeadline
    rng: np.random.Generator
    is_first: bool = False

    def __post_init__(self) -> None:
        self.problem, self.incumbent = self.component.problem, self.component.incumbent
        # The scheduler keeps the rest.
        self.searches: dict[str, Search] = {}  # Those that have not ended.
        self.work = self.improved_at = 0  # Of the searches that count for the stall criterion.
        self.cost, self.has_stalled = self.incumbent.cost, False


# By name. Each makes its search of one component, or None if it has nothing to do there.
Searches = dict[str, Callable[[Context], Search | None]]
