"""The local search of `partition`."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from iga.common.arrays import Integers
from iga.common.parameters import Count, Parameters, Positive
from iga.methods.bounds.core import Core
from iga.methods.bounds.shifted_costs import shifted_costs
from iga.methods.engine.component import Component
from iga.methods.exact.enumeration import Enumeration
from iga.methods.search.trajectory import Start
from iga.problem.sparse import lists_from, sizes, take


@dataclass(frozen=True)
class Repartition(Parameters):
    """Large neighbourhood search: free the rows of some random columns, and partition them anew.

    An uncovered row holds an artificial column, which grows dearer for as long as it is used. The
    number of freed columns adapts, so that the enumeration can just finish within a step.

    Parameters
    ----------
    work_per_step
        The most work of one enumeration.
    overhead
        The work that is counted for a step on top of that.
    first_freed
        How many columns the first step frees.
    penalty_growth
        The factor by which an artificial column's cost grows in each step.
    most_penalty
        The largest factor by which that cost may grow in all.
    """

    work_per_step: Count = 300_000
    overhead: Count = 20_000
    first_freed: Count = 2
    penalty_growth: Positive = 1.1
    most_penalty: Positive = 1e6

    def for_round(self, number: int, component: Component) -> Start:
        """Every round begins at columns of the core that do not overlap."""
        return partial(_Search, self)


class _Search:
    def __init__(
        self, params: Repartition, core: Core, start: Integers, rng: np.random.Generator
    ) -> None:
        self._params, self._core, self._rng = params, core, rng
        self._work_per_step = params.work_per_step + core.n_columns
        rows = np.arange(core.n_rows)
        self._rows_of = lists_from(
            np.concatenate([sizes(core.rows_of), np.ones_like(rows)]),
            np.concatenate([core.rows_of.items, rows]),
        )
        extra = shifted_costs(core)
        self._penalty = float(extra.max() or 1.0)
        self._costs = np.concatenate([extra, np.full(core.n_rows, self._penalty)])
        uncovered = np.setdiff1d(rows, take(core.rows_of, start).items)
        self._chosen = np.concatenate([start, core.n_columns + uncovered])
        self._columns_to_free = params.first_freed
        self.work = self.steps = 0

    def advance(self, cutoff: float, work: int) -> Integers | None:
        until, self.steps = self.work + work, self.steps + 1
        while self.work < until:
            is_artificial = self._chosen >= self._core.n_columns
            if not is_artificial.any() and self._core.costs[self._chosen].sum() <= cutoff:
                return self._chosen
            columns = self._rng.permutation(self._chosen[~is_artificial])
            self._step(self._chosen[is_artificial], columns)
        return None

    def position(self) -> Integers:
        return self._chosen[self._chosen < self._core.n_columns]

    def _step(self, artificial: Integers, columns: Integers) -> None:
        raised = self._params.penalty_growth * self._costs[artificial]
        self._costs[artificial] = np.minimum(raised, self._params.most_penalty * self._penalty)
        freed = np.concatenate([artificial, columns[: self._columns_to_free]])
        free = np.zeros(self._core.n_rows, np.bool_)
        free[take(self._rows_of, freed).items] = True
        to_beat = self._costs[freed].sum() * (1 - 1e-9)
        search = Enumeration(self._rows_of, self._costs, free, to_beat)
        search.advance(self._work_per_step)
        better, work = search.best, search.work
        if len(better):
            self._chosen = np.concatenate([better, columns[self._columns_to_free :]])
        # Free as many columns as the search can just get through.
        change = 1 if work < self._work_per_step else -1
        self._columns_to_free = max(1, min(self._columns_to_free + change, len(columns)))
        self.work += work + self._params.overhead
