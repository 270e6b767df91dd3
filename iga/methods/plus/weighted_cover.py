"""The local search's state: a partial cover, row weights, and what each move would change.

An uncovered row's weight rises by 1 with each step. Nothing is written for that: such a row
stores its weight less the step number, and each column counts its uncovered rows.
"""

from typing import NamedTuple

import numpy as np

from iga.common.arrays import Floats, Indices, Integers
from iga.common.compiled import inner
from iga.problem.limits import MAX_ROWS
from iga.problem.problem import Problem
from iga.problem.sparse import Lists, members, sizes

# Places in `WeightedCover.counts`.
CHOSEN, UNCOVERED, STEP, WORK, RANDOM = range(5)
# A stake's low bits count uncovered rows, so one addition updates both that and the weight.
_COUNT_BITS = MAX_ROWS.bit_length()


class WeightedCover(NamedTuple):
    rows_of: Lists
    columns_of: Lists
    costs: Floats
    inverse_costs: Floats
    chosen: Indices
    uncovered: Indices
    place_in_uncovered: Indices
    times_covered: Indices
    owner: Indices  # The XOR of a row's chosen columns: that column, if there is only one.
    row_weights: Integers
    # The weight of rows that a column would cover if added, or uncover if dropped.
    stakes: Integers
    moved_at: Integers
    changed_rows: Indices  # Room for one move's notes.
    counts: Integers


def empty_weighted_cover(problem: Problem, row_weights: Integers, seed: int) -> WeightedCover:
    rows = np.arange(problem.n_rows, dtype=np.uint32)
    running_sum = np.append(0, row_weights[problem.rows_of.items].cumsum())
    weights = np.diff(running_sum[problem.rows_of.starts])
    return WeightedCover(
        problem.rows_of,
        problem.columns_of,
        problem.costs,
        inverse_costs=1 / np.maximum(problem.costs, 1e-200),
        chosen=np.zeros(problem.n_columns, np.uint32),
        uncovered=rows,
        place_in_uncovered=rows.copy(),
        times_covered=np.zeros_like(rows),
        owner=np.zeros_like(rows),
        row_weights=row_weights,
        stakes=(weights << _COUNT_BITS) + sizes(problem.rows_of),
        moved_at=np.full(problem.n_columns, -(2**32)),
        changed_rows=np.zeros_like(rows),
        counts=np.array([0, problem.n_rows, 0, 0, seed]),
    )


@inner
def gain(cover: WeightedCover, column: int) -> int:
    stake, step = int(cover.stakes[column]), int(cover.counts[STEP])
    return (stake >> _COUNT_BITS) + (stake & ((1 << _COUNT_BITS) - 1)) * step


@inner
def add_column(cover: WeightedCover, column: int) -> None:
    # The first loop has no branches, since the processor could not predict them.
    changed = 0
    for row in members(cover.rows_of, column):
        shared = cover.times_covered[row] == 1
        cover.stakes[cover.owner[row] * shared] -= (cover.row_weights[row] * shared) << _COUNT_BITS
        cover.changed_rows[changed] = row
        changed += cover.times_covered[row] == 0
        cover.times_covered[row] += 1
        cover.owner[row] ^= column
    for row in cover.changed_rows[:changed]:
        _shift_stakes(cover, row, -1)
        cover.row_weights[row] += cover.counts[STEP]
        cover.stakes[column] += cover.row_weights[row] << _COUNT_BITS
        cover.counts[UNCOVERED] -= 1
        last = cover.uncovered[cover.counts[UNCOVERED]]
        cover.uncovered[cover.place_in_uncovered[row]] = last
        cover.place_in_uncovered[last] = cover.place_in_uncovered[row]
    cover.chosen[cover.counts[CHOSEN]] = column
    cover.counts[CHOSEN] += 1
    _note_move(cover, column)


@inner
def drop_column(cover: WeightedCover, place: int) -> None:
    column, changed = cover.chosen[place], 0
    for row in members(cover.rows_of, column):
        cover.times_covered[row] -= 1
        cover.owner[row] ^= column
        alone = cover.times_covered[row] == 1
        cover.stakes[cover.owner[row] * alone] += (cover.row_weights[row] * alone) << _COUNT_BITS
        cover.changed_rows[changed] = row
        changed += cover.times_covered[row] == 0
    cover.stakes[column] = 0
    for row in cover.changed_rows[:changed]:
        cover.row_weights[row] -= cover.counts[STEP]
        _shift_stakes(cover, row, 1)
        cover.uncovered[cover.counts[UNCOVERED]] = row
        cover.place_in_uncovered[row] = cover.counts[UNCOVERED]
        cover.counts[UNCOVERED] += 1
    cover.counts[CHOSEN] -= 1
    cover.chosen[place] = cover.chosen[cover.counts[CHOSEN]]
    _note_move(cover, column)


@inner
def _shift_stakes(cover: WeightedCover, row: int, sign: int) -> None:
    change = sign * ((cover.row_weights[row] << _COUNT_BITS) + 1)
    columns = members(cover.columns_of, row)
    for column in columns:
        cover.stakes[column] += change
    cover.counts[WORK] += len(columns)


@inner
def _note_move(cover: WeightedCover, column: int) -> None:
    cover.moved_at[column] = cover.counts[STEP]
    cover.counts[WORK] += len(members(cover.rows_of, column))
