"""BeCh's repair: cover what a child leaves, then drop what is redundant."""

import numpy as np

from iga.common.compiled import inner
from iga.methods.bech.state import State, count_coverage, drop_if_redundant, flip
from iga.problem.sparse import members


@inner
def repair(state: State, length: int) -> int:
    """Gives the child's new length."""
    uncovered, row = count_coverage(state, length), 0
    while uncovered:
        while state.times_covered[row]:
            row += 1
        column = _best_buy(state, row, uncovered)
        length = flip(state, length, column)
        for covered in members(state.rows_of, column):
            uncovered -= state.times_covered[covered] == 0
            state.times_covered[covered] += 1

    child, first = state.child, length
    for place in range(length - 1, -1, -1):
        if not drop_if_redundant(state, child[place]):
            first -= 1
            child[first] = child[place]
    for place in range(first, length):
        child[place - first] = child[place]
    return length - first


@inner
def _best_buy(state: State, row: int, uncovered: int) -> int:
    """The row's first column of least cost for each newly covered row."""
    best, least = 0, np.inf
    for column in members(state.columns_of, row):
        if state.costs[column] / uncovered >= least:
            break  # The rest are no cheaper, and cannot cover more than all that is left.
        new = 0
        for other in members(state.rows_of, column):
            new += state.times_covered[other] == 0
        if state.costs[column] / new < least:
            best, least = column, state.costs[column] / new
    return best
