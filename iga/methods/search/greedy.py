"""A greedy cover, in time that grows with the matrix alone."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from iga.common.arrays import Flags, Floats, Indices, Integers
from iga.common.compiled import kernel
from iga.common.parameters import Parameters, Share
from iga.problem.problem import Problem
from iga.problem.sparse import Lists, members


@dataclass(frozen=True)
class ThresholdGreedy(Parameters):
    """Chvátal's (1979) greedy rule, which prefers columns with many new rows for their cost.

    Chvátal takes the one best column at a time. We sweep over the columns in order, and take all
    that are nearly as good. That is quicker, and keeps the pattern of a regular problem.

    Parameters
    ----------
    threshold
        A sweep takes the columns whose ratio is at least this share of the best.
    """

    threshold: Share = 0.95

    def __call__(self, problem: Problem, cut_short: Callable[[], bool]) -> Integers:
        """A cover. Once `cut_short` says so, any column will do."""
        gains, is_covered = np.diff(problem.rows_of.starts), np.zeros(problem.n_rows, np.bool_)
        waiting, is_chosen = np.arange(problem.n_columns), np.zeros(problem.n_columns, np.bool_)
        matrix = problem.rows_of, problem.columns_of, 1 / np.maximum(problem.costs, 1e-200)
        least = np.inf
        while len(waiting):
            count, best = _sweep(*matrix, waiting, least, gains, is_covered, is_chosen)
            waiting, least = waiting[:count], 0.0 if cut_short() else self.threshold * best
        return np.flatnonzero(is_chosen)


@kernel
def _sweep(
    rows_of: Lists,
    columns_of: Lists,
    worth: Floats,
    waiting: Integers,
    least: float,
    gains: Indices,
    is_covered: Flags,
    is_chosen: Flags,
) -> tuple[int, float]:
    """Gives how many columns still wait, at the front, and the best of their ratios."""
    count, best = 0, 0.0
    for column in waiting:
        ratio = gains[column] * worth[column]
        if ratio >= least and gains[column]:
            is_chosen[column] = True
            for row in members(rows_of, column):
                if not is_covered[row]:
                    is_covered[row] = True
                    for other in members(columns_of, row):
                        gains[other] -= 1
        else:
            waiting[count], best = column, max(best, ratio)
            count += gains[column] > 0
    return count, best
