"""One worker's search of one component: its work, its stop, and where each round starts."""

from collections.abc import Iterator
from itertools import islice
from typing import TYPE_CHECKING

import numpy as np

from iga.common.arrays import Integers
from iga.methods.bounds.core import Core
from iga.methods.engine.component import Component
from iga.methods.engine.deadline import SearchDeadline
from iga.methods.paper.timed_decoder import TimedDecoder
from iga.methods.search.restarts import luby

if TYPE_CHECKING:
    from iga.methods.covering import IgaPlus
    from iga.methods.partitioning import Partition

# A search yields after each slice of work, so that components can take turns.
Turns = Iterator[bool]


class Search:
    """Work is counted in matrix entries read, so that a seed fixes the result on any machine."""

    def __init__(
        self,
        solver: "IgaPlus | Partition",
        component: Component,
        deadline: SearchDeadline,
        rng: np.random.Generator,
    ) -> None:
        self.solver, self.component, self.deadline, self.rng = solver, component, deadline, rng
        self.incumbent, self._cost = component.incumbent, component.incumbent.cost
        self.work = self.improved_at = 0

    def add_work(self, work: int) -> None:
        """Count work, and note whether the incumbent has improved meanwhile."""
        self.work += work
        if self.incumbent.cost < self._cost:
            self._cost, self.improved_at = self.incumbent.cost, self.work

    def has_stalled(self) -> bool:
        """By the solver's stall criterion."""
        most = self.solver.stall.most_idle_work(
            self.incumbent, self.solver.patience, self.improved_at
        )
        return self.work - self.improved_at >= most

    def is_finished(self) -> bool:
        """At a proof, at the deadline, or on stalling if there is no budget."""
        if self.incumbent.proven or self.deadline.expired():
            return True
        return not self.deadline.run.is_limited and self.has_stalled()

    def begin_round(self, number: int) -> int:
        """Gives the columns of each row in its core. Until there is a solution, they grow fast."""
        restarts = self.solver.restarts
        self.add_work(restarts.least_work)
        growth = number if self.incumbent.columns is None else luby(number) ** restarts.core_growth
        return round(self.solver.core_per_row * growth)

    def starts(self, per_row: int, may_evolve: bool = True) -> Iterator[Integers]:
        """The best individuals of a new evolution. Without one, a start from no columns."""
        starts = [np.empty(0, np.int64)]
        if self.solver.genetic is not None and may_evolve:
            starts = self._evolved(self.component.core(per_row))
        for start in starts:
            self.incumbent.offer(start)
            self.add_work(0)
            if not self.is_finished():
                yield start

    def _evolved(self, core: Core) -> list[Integers]:
        assert self.solver.genetic is not None
        decoder, run = self.solver.decoder(core), self.deadline.run
        timed = TimedDecoder(decoder, run)
        evolution = self.solver.genetic.run(timed, self.rng, self.deadline.expired)
        run.generations += evolution.generations
        self.add_work(timed.evaluations * self.solver.restarts.decoding_work * core.n_rows)
        best = zip(evolution.final_orders, evolution.final_weights, strict=True)
        return [
            core.originals[decoder.columns(*genes)] for genes in islice(best, self.solver.starts)
        ]
