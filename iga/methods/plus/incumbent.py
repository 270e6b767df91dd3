"""The best solution so far, and what the prices prove about it."""

import math

import numpy as np

from iga.common.arrays import Flags, Floats, Integers
from iga.methods.paper.hill_climber import trimmed
from iga.methods.plus.prices import Prices
from iga.problem.cover import coverage
from iga.problem.problem import Problem
from iga.problem.sparse import least_of_each
from iga.solver.bound import affordable, cost_grain, next_target, rounded_up
from iga.solver.clock import OnProgress


class Incumbent:
    def __init__(self, problem: Problem, prices: Prices, progress: OnProgress) -> None:
        self._problem, self._prices, self._progress = problem, prices, progress
        self._grain = cost_grain(problem.costs)
        self._least_of_rows = least_of_each(problem.columns_of, prices.reduced_costs)
        self.columns: Integers | None = None
        self.cost = self.target = math.inf
        self.lower_bound = max(rounded_up(prices.bound, self._grain), 0.0)
        self.proven = False
        self.n_useful = problem.n_columns  # Those that a better solution could hold.

    def offer(self, columns: Integers) -> bool:
        """Keep the columns if they are a solution and no worse. Gives whether they are better."""
        times_covered = coverage(self._problem, columns)
        if times_covered.min() == 0 or (self._problem.partition and times_covered.max() > 1):
            return False
        columns = trimmed(self._problem, columns)
        cost = math.fsum(self._problem.costs[columns])
        if cost == self.cost:
            self.columns = columns  # Drifting among equals gives refinement new places to start.
        if cost >= self.cost:
            return False
        self.columns, self.cost, self.target = columns, cost, next_target(cost, self._grain)
        self.n_useful = int(self._affordable(self._prices.reduced_costs).sum())
        # A better solution would need an affordable column in every row.
        if self.lower_bound > self.target or not self._affordable(self._least_of_rows).all():
            self.proven, self.lower_bound = True, cost
        self._progress(self.cost, self.lower_bound)
        return True

    def _affordable(self, reduced_costs: Floats) -> Flags:
        return affordable(reduced_costs, self._prices.bound, self.target)

    @property
    def size(self) -> int:
        """The number of columns, or of rows until there is a solution."""
        return self._problem.n_rows if self.columns is None else int(np.size(self.columns))
