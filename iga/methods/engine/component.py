"""An independent component of the problem, with what all workers know about it."""

from functools import cached_property

import numpy as np

from iga.common.arrays import Integers
from iga.methods.bounds.core import Core, core_columns
from iga.methods.bounds.multipliers import Multipliers
from iga.methods.engine.incumbent import Incumbent
from iga.problem.problem import Problem
from iga.problem.sparse import sizes


class Component:
    """`share` is its part of the whole. Without `has_cores`, it is searched with all columns."""

    def __init__(
        self, problem: Problem, multipliers: Multipliers, share: float = 1, has_cores: bool = True
    ) -> None:
        self.problem, self.entries, self.share = problem, len(problem.rows_of.items), share
        self.multipliers, self.has_cores = multipliers, has_cores
        self.incumbent = Incumbent(problem, multipliers)
        self._lowest: dict[int, Integers] = {}
        self._cores: dict[int, Core] = {}

    @cached_property
    def is_regular(self) -> bool:
        """Whether nine in ten columns have the same size."""
        return bool(np.bincount(sizes(self.problem.rows_of)).max() >= 0.9 * self.problem.n_columns)

    def unfixed_entries(self, cutoff: float) -> int:
        """Of the columns that reduced-cost fixing leaves for solutions of at most this cost."""
        return int(sizes(self.problem.rows_of)[self.incumbent.unfixed(cutoff)].sum())

    def core_columns(self, per_row: int) -> Integers:
        """Each row's columns of lowest reduced cost, less those that reduced-cost fixing removes.

        Each row keeps its first, even if another worker has just found a proof.
        """
        reduced_costs, best = self.multipliers.reduced_costs, self.incumbent
        if per_row not in self._lowest:
            is_lowest = core_columns(self.problem, reduced_costs, per_row)
            self._lowest[per_row] = np.flatnonzero(is_lowest)
        own = reduced_costs[self._lowest[per_row]]
        is_kept = self.multipliers.survive(own, best.cutoff) | (own <= best.needed)
        return np.compress(is_kept, self._lowest[per_row])

    def core(self, per_row: int) -> Core:
        """Those columns as a problem. It shrinks as the incumbent improves."""
        per_row *= self.has_cores
        columns = self.core_columns(per_row) if per_row else np.arange(self.problem.n_columns)
        if per_row not in self._cores or self._cores[per_row].n_columns != len(columns):
            self._cores[per_row] = Core(self.problem, columns, self.multipliers)
        return self._cores[per_row]
