"""Enumeration over ever more columns, taken by rising reduced cost. It ends in a proof."""

import math

import numpy as np

from iga.methods.engine.component import Component
from iga.methods.exact.branching import Branching
from iga.methods.exact.enumeration import Enumeration
from iga.problem.sparse import take
from iga.solver.bound import rounded_up


class Widening:
    """A partition costs at least the bound plus its columns' positive reduced costs."""

    def __init__(self, component: Component, params: Branching) -> None:
        self._params = params
        self._component, self._extras = (
            component,
            np.maximum(component.multipliers.reduced_costs, 0),
        )
        self._order = self._extras.argsort(kind="stable")
        self._count = params.first_columns_per_row * component.problem.n_rows
        self._search: Enumeration | None = None
        self.is_over = False

    def advance(self) -> int:
        """One turn. Gives its work."""
        best, bound = self._component.incumbent, self._component.multipliers.bound
        search = self._search = self._search or self._next_search()
        before = search.work
        search.advance(self._params.slice_work)
        if len(search.best):
            best.offer(self._order[search.best])
        if search.is_complete:
            least = bound + search.below * (1 - 1e-12)
            best.raise_bound(
                rounded_up(least, best.granularity) if least < math.inf else least, math.inf
            )
            self.is_over = len(search.best) > 0 or self._count >= len(self._order)
            self._search, self._count = None, 2 * self._count
        return search.work - before

    def _next_search(self) -> Enumeration:
        problem, columns = self._component.problem, self._order[: self._count]
        first_out = self._extras[self._order[self._count :][:1]].min(initial=math.inf)
        to_the_best = (self._component.incumbent.cost - self._component.multipliers.bound) * (
            1 + 1e-9
        )
        free, below = np.ones(problem.n_rows, np.bool_), min(first_out, to_the_best)
        return Enumeration(take(problem.rows_of, columns), self._extras[columns], free, below)
