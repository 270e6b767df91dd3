"""The chosen columns as a heap, with the least loss on top, and the oldest among equals.

Each node has four children, whose keys lie side by side. On a large problem that halves the
visits to memory, which are most of a step's time.
"""

from typing import NamedTuple

import numpy as np

from iga.common.arrays import Indices, Integers
from iga.common.compiled import inner

Column = int | np.uint32
_AGE_MASK = (1 << 28) - 1  # It leaves a loss seven digits. When steps wrap, only ties are affected.
NO_KEY = np.iinfo(np.int64).max  # Beyond the heap's end.


class LossHeap(NamedTuple):
    """The heap, and for each column of the problem where it stands."""

    columns: Indices
    keys: Integers  # Beside the columns. A loss that has risen since is noticed only on top.
    places: Indices


def empty_heap(n_columns: int) -> LossHeap:
    """For a problem with so many columns."""
    columns = np.zeros(n_columns + 1, np.uint32)
    return LossHeap(columns, np.full(n_columns + 5, NO_KEY), np.zeros_like(columns))


@inner
def key_of(loss: float, moved_at: int) -> int:
    """The bits of a float that is not negative sort as the float does."""
    return int((np.float64(loss).view(np.int64) & ~_AGE_MASK) | (moved_at & _AGE_MASK))


@inner
def rise(heap: LossHeap, start: int, column: Column, key: int) -> None:
    """Sift a column up from the place `start`."""
    place = np.uint32(start)
    while place:
        above = np.uint32((place - 1) >> 2)
        if heap.keys[above] <= key:
            break
        _put(heap, place, heap.columns[above], heap.keys[above])
        place = above
    _put(heap, place, column, key)


@inner
def replace_top(heap: LossHeap, size: int, column: int, key: int) -> None:
    """Put a column on top, and sift it down."""
    keys, place = heap.keys, np.uint32(0)
    while 4 * place + 1 < size:
        first = np.uint32(4 * place + 1)
        # Without branches, since the processor could not predict them.
        left = np.uint32(first + (keys[np.uint32(first + 1)] < keys[first]))
        right = np.uint32(first + 2 + (keys[np.uint32(first + 3)] < keys[np.uint32(first + 2)]))
        least = np.uint32(left + (right - left) * (keys[right] < keys[left]))
        if key <= keys[least]:
            break
        _put(heap, place, heap.columns[least], keys[least])
        place = least
    _put(heap, place, column, key)


@inner
def _put(heap: LossHeap, place: np.uint32, column: Column, key: int) -> None:
    heap.columns[place], heap.keys[place], heap.places[column] = column, key, place
