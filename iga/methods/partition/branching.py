"""A bounded depth-first search for the cheapest partition of some rows."""

import numpy as np

from iga.common.arrays import Flags, Floats, Integers
from iga.common.compiled import inner, kernel
from iga.methods.partition.decoder import fits
from iga.problem.sparse import Lists, members


@kernel
def cheapest_partition(
    rows_of: Lists, costs: Floats, free: Flags, below: float, most_work: int
) -> tuple[Integers, int]:
    """Partition the free rows for less than `below`. No cost may be negative.

    Gives the best columns found, or none, and the work done. `free` is used up.
    """
    candidates = np.arange(len(costs))
    # Each depth keeps the columns that still fit at the front of `candidates`.
    n_fitting, path = np.zeros(len(free) + 1, np.int64), np.zeros(len(free) + 1, np.int64)
    spent, options, least = np.zeros(len(free) + 1), np.zeros_like(path), np.zeros(len(free))
    n_fitting[0] = _keep_fitting(candidates, len(costs), rows_of, costs, free, below)
    best, depth, work = path[:0].copy(), 0, len(costs)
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
    return best, work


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
