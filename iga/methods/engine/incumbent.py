"""The incumbent: the best solution so far, with its lower bound. Workers share it."""

import math
import threading

import numpy as np

from iga.common.arrays import Integers
from iga.methods.bounds.multipliers import Multipliers
from iga.methods.paper.hill_climber import trimmed
from iga.methods.search.crossover import best_child
from iga.problem.cover import is_solution
from iga.problem.problem import Problem
from iga.problem.sparse import least_of_each
from iga.solver.bound import cutoff_below, granularity_of, least_gain, rounded_up


def without_redundant(problem: Problem, columns: Integers) -> Integers:
    """Drop redundant columns, dearest first."""
    # The hill-climber sorts by insertion, which is quick only if there is little left to sort.
    return trimmed(problem, columns[(-problem.costs[columns]).argsort(kind="stable")])


class Incumbent:
    """`cutoff` is the most that a better solution can cost, and `n_unfixed` its possible columns.

    A heuristic aims at `target`, which leaves out gains that could be rounding.
    `proven` says that it is optimal or, with no columns, that there is no solution.
    """

    def __init__(self, problem: Problem, multipliers: Multipliers) -> None:
        self._problem, self._multipliers, self._lock = problem, multipliers, threading.Lock()
        self.granularity = granularity_of(problem.costs)
        # Each row has a column with at most this reduced cost, and some row has none with less.
        self.needed = least_of_each(problem.columns_of, multipliers.reduced_costs).max()
        self.columns: Integers | None = None
        self.cost = self.cutoff = self.target = math.inf
        self.lower_bound = max(rounded_up(multipliers.bound, self.granularity), 0.0)
        self.proven, self.n_unfixed = False, problem.n_columns

    def offer(self, columns: Integers, crossed: bool = False) -> bool:
        """Keep the columns if they are a solution and no worse. Gives whether they are better.

        If `crossed`, it is their child with the incumbent that is offered.
        """
        if crossed and self.columns is not None:
            columns = best_child(self._problem, self.columns, columns)
        if not is_solution(self._problem, columns):
            return False
        columns = without_redundant(self._problem, columns)
        cost = math.fsum(self._problem.costs[columns].tolist())
        with self._lock:
            if cost <= self.cost:
                self.columns = columns  # Drifting among equals gives new places to start from.
            if cost >= self.cost:
                return False
            self.cost, self.cutoff = cost, cutoff_below(cost, self.granularity)
            self.target = min(self.cutoff, cost - least_gain(cost, self.granularity))
            self.n_unfixed = len(self.unfixed(self.cutoff))
            is_open = self._multipliers.survive(self.needed, self.cutoff)
            self._settle(self.lower_bound if is_open else math.inf)
        return True

    def raise_bound(self, lower_bound: float, up_to: float) -> None:
        """Take a bound that holds for the solutions that cost at most `up_to`."""
        with self._lock:
            if lower_bound > up_to:
                lower_bound = math.inf if up_to >= self.cutoff else up_to
            self._settle(lower_bound)

    def unfixed(self, cutoff: float) -> Integers:
        """The columns that reduced-cost fixing leaves for solutions of at most this cost."""
        return np.flatnonzero(self._multipliers.survive(self._multipliers.reduced_costs, cutoff))

    def has_gap_within(self, share: float) -> bool:
        """Whether the lower bound is within this share of the cost."""
        return self.lower_bound >= (1 - share) * self.cost

    @property
    def size(self) -> int:
        """The number of columns, or of rows until there is a solution."""
        return self._problem.n_rows if self.columns is None else len(self.columns)

    def _settle(self, lower_bound: float) -> None:
        self.lower_bound = max(self.lower_bound, lower_bound)
        if self.lower_bound > self.cutoff or self.lower_bound == math.inf:
            self.lower_bound, self.proven = self.cost, True
