"""A depth-first search for the cheapest partition of some rows."""

from typing import NamedTuple

import numpy as np

from iga.common.arrays import Flags, Floats, Integers
from iga.common.compiled import inner, kernel
from iga.methods.search.no_overlap import fits
from iga.problem.sparse import Lists, members


class _Tree(NamedTuple):
    rows_of: Lists
    costs: Floats
    free: Flags
    candidates: Integers  # Each depth keeps the columns that still fit at the front.
    n_fitting: Integers
    path: Integers
    spent: Floats


class Enumeration:
    """Partitions the free rows for less than `below`. No cost may be negative."""

    def __init__(self, rows_of: Lists, costs: Floats, free: Flags, below: float) -> None:
        per_depth = np.zeros(len(free) + 1, np.int64)
        by_depth = per_depth, per_depth.copy(), np.zeros(len(per_depth))
        self._tree = _Tree(rows_of, costs, free, np.arange(len(costs)), *by_depth)
        self.best, self.below, self.work, self._depth = per_depth[:0], float(below), 0, 0

    @property
    def is_complete(self) -> bool:
        """Then no partition costs less than `below`, which is the cost of `best` if it has any."""
        return self._depth < 0

    def advance(self, work: int) -> None:
        """Search on, for about this much work."""
        found, self.below, self._depth, done = _go_on(
            self._tree, self.below, self._depth, work, self.work == 0
        )
        self.best, self.work = found if len(found) else self.best, self.work + done


@kernel
def _go_on(
    tree: _Tree, below: float, depth: int, most_work: int, is_new: bool
) -> tuple[Integers, float, int, int]:
    rows_of, costs, free, candidates, n_fitting, path, spent = tree
    options, least, best, work = np.zeros_like(path), np.zeros(len(free)), path[:0].copy(), 0
    if is_new:
        n_fitting[0] = _keep_fitting(candidates, len(costs), rows_of, costs, free, below)
        work = 1 + len(costs)
    while depth >= 0 and work < most_work:
        fitting = candidates[: n_fitting[depth]]
        work += 10 * len(fitting) + len(free)
        row, least_to_come = _scarcest_row(fitting, rows_of, costs, free, options, least)
        promising = spent[depth] + least_to_come < below
        if promising and row >= 0:
            # Either the row's cheapest column is taken, or it is never tried again from here.
            column = path[depth] = _pop_cheapest(fitting, row, rows_of, costs)
            n_fitting[depth] -= 1
            _mark(rows_of, column, free, False)
            spent[depth + 1] = spent[depth] + costs[column]
            n_fitting[depth + 1] = _keep_fitting(
                candidates, n_fitting[depth], rows_of, costs, free, below - spent[depth + 1]
            )
            depth += 1
            continue
        if promising:
            best, below = path[:depth].copy(), spent[depth]
        depth -= 1
        if depth >= 0:
            _mark(rows_of, path[depth], free, True)
    return best, below, depth, work


@inner
def _keep_fitting(
    candidates: Integers, count: int, rows_of: Lists, costs: Floats, free: Flags, below: float
) -> int:
    kept = 0
    for place in range(count):
        column = candidates[place]
        if costs[column] < below and fits(rows_of, column, free):
            candidates[place], candidates[kept] = candidates[kept], column
            kept += 1
    return kept


@inner
def _scarcest_row(
    columns: Integers, rows_of: Lists, costs: Floats, free: Flags, options: Integers, least: Floats
) -> tuple[int, float]:
    """The free row with the fewest columns, or -1; and a bound on the cost of all free rows."""
    for row in range(len(free)):
        options[row], least[row] = 0, np.inf
    for column in columns:
        rows = members(rows_of, column)
        share = costs[column] / len(rows)
        for row in rows:
            options[row] += 1
            least[row] = min(least[row], share)
    scarcest, bound = -1, 0.0
    for row in range(len(free)):
        if free[row]:
            bound += least[row]
            if scarcest < 0 or options[row] < options[scarcest]:
                scarcest = row
    return scarcest, bound


@inner
def _pop_cheapest(columns: Integers, row: int, rows_of: Lists, costs: Floats) -> int:
    """Move the row's column of least cost for each row to the end, and give it."""
    best, least = 0, np.inf
    for place in range(len(columns)):
        rows = members(rows_of, columns[place])
        if costs[columns[place]] < least * len(rows):
            for other in rows:
                if other == row:
                    best, least = place, costs[columns[place]] / len(rows)
    columns[best], columns[-1] = columns[-1], columns[best]
    return int(columns[-1])


@inner
def _mark(rows_of: Lists, column: int, free: Flags, value: bool) -> None:
    for row in members(rows_of, column):
        free[row] = value
