"""The best solution so far, and what the prices prove about it."""

import math

import numpy as np

from iga.arrays import Flags, Integers
from iga.covering.hill_climber import trimmed
from iga.pricing.bound import affordable, cost_grain, next_target, rounded_up
from iga.pricing.prices import Prices
from iga.problem.cover import coverage
from iga.problem.problem import Problem
from iga.solver.clock import Clock


class Incumbent:
    def __init__(self, problem: Problem, prices: Prices, clock: Clock) -> None:
        self._problem, self._prices, self._clock = problem, prices, clock
        self._grain = cost_grain(problem.costs)
        self.columns: Integers | None = None
        self.cost = self.target = math.inf
        self.lower_bound = max(rounded_up(prices.bound, self._grain), 0.0)
        self.proven = False

    def offer(self, columns: Integers) -> bool:
        """Keep the columns if they are a solution and the best so far."""
        times_covered = coverage(self._problem, columns)
        if times_covered.min() == 0 or (self._problem.partition and times_covered.max() > 1):
            return False
        columns = trimmed(self._problem, columns)
        cost = math.fsum(self._problem.costs[columns])
        if cost >= self.cost:
            return False
        self.columns, self.cost, self.target = columns, cost, next_target(cost, self._grain)
        if self.lower_bound > self.target:
            self.declare_optimal()
        self._clock.progress(self.cost, self.lower_bound)
        return True

    def useful_columns(self) -> Flags:
        """Those that a better solution could hold."""
        return affordable(self._prices, self.target)

    def declare_optimal(self) -> None:
        self.proven, self.lower_bound = True, self.cost

    @property
    def size(self) -> int:
        """The number of columns, or of rows until there is a solution."""
        return self._problem.n_rows if self.columns is None else int(np.size(self.columns))
