"""The local search's state: a partial cover, row weights, and what each move would change.

A tick is a step at which the weight of each uncovered row rises by 1.
Nothing is written for that: such a row stores its weight less the number of ticks, and each
column counts its uncovered rows.
"""

from typing import Any, NamedTuple

import numpy as np

from iga.common.arrays import Flags, Floats, Indices, Integers
from iga.common.compiled import inner, kernel
from iga.methods.search.loss_heap import NO_KEY, LossHeap, empty_heap, key_of, replace_top, rise
from iga.problem.limits import MAX_ROWS
from iga.problem.problem import Problem
from iga.problem.sparse import Lists, members

# A score's low bits count uncovered rows, so one addition updates both that and the weight.
_COUNT_BITS = MAX_ROWS.bit_length()
MOVE_WORK = 30  # This defines the unit of work: a move counts so much, and each entry read 1.
_COUNTS = ["in_heap", "newest", "uncovered", "changed", "steps", "ticks", "work", "random"]
_NOW = np.dtype([*((name, np.int64) for name in _COUNTS), ("cost", np.float64)], align=True)


class RwlsState(NamedTuple):
    """The arrays that the moves work on."""

    rows_of: Lists
    columns_of: Lists
    costs: Floats
    inverse_costs: Floats
    is_chosen: Flags
    moved_at: Integers  # The step at which each column last moved.
    heap: LossHeap  # All the chosen columns but the newest, which is not to be dropped at once.
    uncovered: Indices
    place_in_uncovered: Indices
    times_covered: Indices
    owner: Indices  # The XOR of a row's chosen columns: that column, if there is only one.
    row_weights: Integers
    # The weight of rows that a column would cover if added, or uncover if dropped.
    scores: Integers
    noted_rows: Indices  # Room for one move's notes.
    noted_owners: Indices
    shared: Integers  # Likewise, by column. All 0 between uses.
    is_saved: Flags  # The last cover that was saved,
    changed: Indices  # and the columns that have moved since.
    has_changed: Flags
    now: Any  # A record of `_NOW`.


def empty_state(problem: Problem, row_weights: Integers, seed: int) -> RwlsState:
    """With no column chosen."""
    rows, n_columns = np.arange(problem.n_rows, dtype=np.uint32), problem.n_columns
    now = np.zeros(1, _NOW).view(np.recarray)[0]
    now.newest, now.uncovered, now.random = -1, problem.n_rows, seed
    return RwlsState(
        problem.rows_of,
        problem.columns_of,
        problem.costs,
        inverse_costs=1 / np.maximum(problem.costs, 1e-200),
        is_chosen=np.zeros(n_columns, np.bool_),
        moved_at=np.arange(n_columns) - 2**32,
        heap=empty_heap(n_columns),
        uncovered=rows,
        place_in_uncovered=rows.copy(),
        times_covered=np.zeros_like(rows),
        owner=np.zeros_like(rows),
        row_weights=row_weights,
        scores=_first_scores(problem.rows_of, row_weights),
        noted_rows=np.zeros_like(rows),
        noted_owners=np.zeros_like(rows),
        shared=np.zeros(n_columns, np.int64),
        is_saved=np.zeros(n_columns, np.bool_),
        changed=np.zeros(n_columns + 1, np.uint32),
        has_changed=np.zeros(n_columns, np.bool_),
        now=now,
    )


@kernel
def _first_scores(rows_of: Lists, row_weights: Integers) -> Integers:
    scores = np.zeros(len(rows_of.starts) - 1, np.int64)
    for column in range(len(scores)):
        for row in members(rows_of, column):
            scores[column] += (row_weights[row] << _COUNT_BITS) + 1
    return scores


@inner
def gain(cover: RwlsState, column: int) -> int:
    """The weight of the uncovered rows that adding the column would cover."""
    score, ticks = int(cover.scores[column]), int(cover.now.ticks)
    return (score >> _COUNT_BITS) + (score & ((1 << _COUNT_BITS) - 1)) * ticks


@inner
def add_column(cover: RwlsState, column: int) -> None:
    """Choose a column, and update the scores."""
    _admit_newest(cover)
    # The first loop has no branches, since the processor could not predict them.
    n_rows = n_owners = 0
    for row in members(cover.rows_of, column):
        cover.noted_rows[n_rows] = cover.noted_owners[n_owners] = row
        n_rows += cover.times_covered[row] == 0
        n_owners += cover.times_covered[row] == 1
        cover.times_covered[row] += 1
        cover.owner[row] ^= column
    for row in cover.noted_owners[:n_owners]:
        owner = np.uint32(cover.owner[row] ^ column)
        cover.scores[owner] -= cover.row_weights[row] << _COUNT_BITS
        key = _key(cover, owner)
        if key < cover.heap.keys[cover.heap.places[owner]]:
            rise(cover.heap, cover.heap.places[owner], owner, key)
    for row in cover.noted_rows[:n_rows]:
        _shift_scores(cover, row, -1)
        cover.row_weights[row] += cover.now.ticks
        cover.scores[column] += cover.row_weights[row] << _COUNT_BITS
        cover.now.uncovered -= 1
        last = cover.uncovered[cover.now.uncovered]
        cover.uncovered[cover.place_in_uncovered[row]] = last
        cover.place_in_uncovered[last] = cover.place_in_uncovered[row]
    cover.now.newest = column
    cover.now.cost += cover.costs[column]
    _note_move(cover, column, True)


@inner
def remove_least_loss(cover: RwlsState) -> None:
    """Remove the column that uncovers the least weight for its cost."""
    column, n_rows = _pop(cover), 0
    for row in members(cover.rows_of, column):
        cover.times_covered[row] -= 1
        cover.owner[row] ^= column
        alone = cover.times_covered[row] == 1
        cover.scores[cover.owner[row] * alone] += (cover.row_weights[row] * alone) << _COUNT_BITS
        cover.noted_rows[n_rows] = row
        n_rows += cover.times_covered[row] == 0
    cover.scores[column] = 0
    for row in cover.noted_rows[:n_rows]:
        cover.row_weights[row] -= cover.now.ticks
        _shift_scores(cover, row, 1)
        cover.uncovered[cover.now.uncovered] = row
        cover.place_in_uncovered[row] = cover.now.uncovered
        cover.now.uncovered += 1
    cover.now.cost -= cover.costs[column]
    _note_move(cover, column, False)


@inner
def raise_weight(cover: RwlsState, row: int) -> None:
    """Of one uncovered row, by 1."""
    cover.row_weights[row] += 1
    for column in members(cover.columns_of, row):
        cover.scores[column] += 1 << _COUNT_BITS


@inner
def least_loss(cover: RwlsState) -> float:
    """The least weight that removing a column would uncover, for each unit of its cost."""
    _admit_newest(cover)
    if cover.now.in_heap == 0:
        return 0.0
    _refresh_top(cover)
    return float(_loss(cover, cover.heap.columns[0]) / (1 << _COUNT_BITS))


@inner
def relief(cover: RwlsState, column: int, rate: float) -> float:
    """By how much adding a column would bring others' losses below `rate`, the least loss."""
    n_rows, total = 0, 0.0
    for row in members(cover.rows_of, column):
        cover.noted_rows[n_rows] = row
        n_rows += cover.times_covered[row] == 1
    for row in cover.noted_rows[:n_rows]:
        cover.shared[cover.owner[row]] += cover.row_weights[row]
    for row in cover.noted_rows[:n_rows]:
        owner = cover.owner[row]
        loss = (cover.scores[owner] >> _COUNT_BITS) - cover.shared[owner]
        total += max(rate * cover.costs[owner] - loss, 0.0)
        cover.shared[owner] = 0
    cover.now.work += len(members(cover.rows_of, column))
    return total


@inner
def save(cover: RwlsState) -> None:
    """Bring `is_saved` up to date, in time that grows with the moves since the last save."""
    for column in cover.changed[: cover.now.changed]:
        cover.is_saved[column], cover.has_changed[column] = cover.is_chosen[column], False
    cover.now.changed = 0


@inner
def _pop(cover: RwlsState) -> int:
    heap = cover.heap
    if cover.now.in_heap == 0:
        _admit_newest(cover)
    _refresh_top(cover)
    column = heap.columns[0]
    cover.now.in_heap -= 1
    last = cover.now.in_heap
    key, heap.keys[last] = heap.keys[last], NO_KEY
    if last:
        replace_top(heap, last, heap.columns[last], key)
    return int(column)


@inner
def _refresh_top(cover: RwlsState) -> None:
    heap = cover.heap
    while _key(cover, heap.columns[0]) > heap.keys[0]:
        replace_top(heap, cover.now.in_heap, heap.columns[0], _key(cover, heap.columns[0]))


@inner
def _admit_newest(cover: RwlsState) -> None:
    if cover.now.newest >= 0:
        column = np.uint32(cover.now.newest)
        rise(cover.heap, cover.now.in_heap, column, _key(cover, column))
        cover.now.in_heap += 1
        cover.now.newest = -1


@inner
def _loss(cover: RwlsState, column: Any) -> float:
    return float(cover.scores[column] * cover.inverse_costs[column])


@inner
def _key(cover: RwlsState, column: Any) -> int:
    return key_of(_loss(cover, column), cover.moved_at[column])


@inner
def _shift_scores(cover: RwlsState, row: int, sign: int) -> None:
    change = sign * ((cover.row_weights[row] << _COUNT_BITS) + 1)
    columns = members(cover.columns_of, row)
    for column in columns:
        cover.scores[column] += change
    cover.now.work += len(columns)


@inner
def _note_move(cover: RwlsState, column: int, is_chosen: bool) -> None:
    cover.is_chosen[column], cover.moved_at[column] = is_chosen, cover.now.steps
    cover.changed[cover.now.changed] = column
    cover.now.changed += not cover.has_changed[column]
    cover.has_changed[column] = True
    cover.now.work += len(members(cover.rows_of, column)) + MOVE_WORK
