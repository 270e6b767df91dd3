"""The one driver of a local search: it runs it in slices, and offers what it finds."""

from collections.abc import Callable
from typing import Protocol

import numpy as np

from iga.common.arrays import Integers
from iga.methods.bounds.core import Core
from iga.methods.engine.component import Component
from iga.methods.engine.context import Context, Steps
from iga.methods.engine.incumbent import Incumbent
from iga.methods.search.crossover import PartitionCrossover
from iga.methods.search.restarts import Restarts
from iga.methods.search.rwls_state import MOVE_WORK


class LocalSearch(Protocol):
    """A local search under way on a core. Its steps count as evaluations."""

    work: int
    steps: int

    def advance(self, cutoff: float, work: int) -> Integers | None:
        """Search for this much more work. Gives the best solution within the cutoff, if any."""

    def position(self) -> Integers:
        """The columns that it holds now, which need not be a solution."""


Start = Callable[[Core, Integers, np.random.Generator], LocalSearch]


class LocalSearchSettings(Protocol):
    """What the rounds ask of a solver's `local_search`."""

    def for_round(self, number: int, component: Component) -> Start:
        """How the round of this number, from 1, begins."""


class Trajectory:
    """A local search from some columns, which aims just below the incumbent.

    With `is_separate` it improves an incumbent of its own instead, as a second parent for the
    crossover. That is for large covers, where a fresh start would never catch up.
    """

    def __init__(
        self,
        context: Context,
        restarts: Restarts,
        start: Start,
        core: Core,
        columns: Integers,
        crossover: PartitionCrossover | None = None,
        is_separate: bool = False,
    ) -> None:
        self._context, self._restarts = context, restarts
        self._core, self._crossover = core, crossover
        self._state = start(core, core.places_of(columns), context.rng)
        self._own = Incumbent(core, core.multipliers) if crossover and is_separate else None
        most_pressure = crossover.most_pressure if crossover else 0
        self._pressure = most_pressure * context.rng.random() if self._own else 0
        self._crossed_at = self._improved_at = 0
        self._is_pressing = self._is_stuck = False
        self.reached = context.incumbent.cost  # The incumbent's cost at its last improvement.

    def until_idle(self, work: float, growth: float = 0) -> Steps:
        """Until it has not improved for this much work, and for `growth` times its work so far."""
        state, best, deadline = self._state, self._context.incumbent, self._context.deadline
        limit = state.work + work
        while state.work < limit and not (self._is_stuck or best.proven):
            before, began = state.work, deadline.run.clock.wall_seconds
            if self._advance():
                limit = max(limit, state.work + max(work, growth * state.work))
                self.reached = best.cost
            deadline.slice_seconds = deadline.run.clock.wall_seconds - began
            yield state.work - before

    def _advance(self) -> bool:
        """One slice of work. Gives whether it improved an incumbent."""
        state, run, restarts = self._state, self._context.deadline.run, self._restarts
        lines, steps = self._core.n_rows + self._core.n_columns, state.steps
        work = min(max(restarts.slice_per_line * lines, restarts.least_slice), restarts.most_slice)
        cutoff = (self._own or self._context.incumbent).target
        cutoff *= 1 - self._pressure * self._is_pressing
        found = state.advance(cutoff, int(min(work, MOVE_WORK * run.evaluations_left)))
        run.count(state.steps - steps)
        has_gained = found is not None and self._offer(found)
        # What it found was better only by rounding, unless another worker was quicker.
        self._is_stuck = found is not None and not has_gained and run.workers == 1
        if crossover := self._crossover:
            period = max(crossover.work_per_line * lines, crossover.least_work)
            if found is None and state.work >= self._crossed_at + period:
                self._crossed_at, has_gained = state.work, self._offer(state.position())
            self._is_pressing |= state.work - self._improved_at > crossover.idle_crossovers * period
        return has_gained

    def _offer(self, columns: Integers) -> bool:
        has_gained = self._own is not None and self._own.offer(columns, crossed=True)
        if has_gained:
            self._improved_at = self._state.work
        if self._own is not None and self._own.columns is not None:
            columns = self._own.columns
        crossed = self._crossover is not None
        return self._context.incumbent.offer(self._core.originals[columns], crossed) or has_gained
