"""Compressed sparse lists: the rows of each column, or the columns of each row."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from iga.common.arrays import Floats, Indices, Integers
from iga.common.compiled import inline, kernel


class Lists(NamedTuple):
    """List `i` is `items[starts[i]:starts[i + 1]]`."""

    starts: Indices
    items: Indices


@inline
def members(lists: Lists, index: int) -> Indices:
    return lists.items[lists.starts[index] : lists.starts[index + 1]]


def lists_from(lengths: ArrayLike, items: ArrayLike) -> Lists:
    starts = np.concatenate([[0], np.cumsum(lengths)])
    return Lists(starts.astype(np.uint32), np.ascontiguousarray(items, dtype=np.uint32))


def sizes(lists: Lists) -> Integers:
    return np.diff(lists.starts).astype(np.int64)


def take(lists: Lists, chosen: Integers) -> Lists:
    firsts = lists.starts[chosen].astype(np.int64)
    lengths = lists.starts[chosen + 1] - firsts
    shifts = np.repeat(firsts - (np.cumsum(lengths) - lengths), lengths)
    return lists_from(lengths, lists.items[shifts + np.arange(len(shifts))])


def transpose(lists: Lists, n_items: int, order: Integers | None = None) -> Lists:
    """For each item, the lists that hold it: once each, ascending or in the given order."""
    order = np.arange(len(lists.starts) - 1) if order is None else order
    lengths = np.zeros(n_items, np.int64)
    _count_holders(lists, lengths, np.full(n_items, -1))
    result = lists_from(lengths, np.empty(lengths.sum(), np.uint32))
    _fill_holders(lists, order, result, result.starts.copy())
    return result


@kernel
def least_of_each(lists: Lists, values: Floats) -> Floats:
    """For each list, the least value among its items."""
    least = np.full(len(lists.starts) - 1, np.inf)
    for index in range(len(least)):
        for item in members(lists, index):
            least[index] = min(least[index], values[item])
    return least


@kernel
def _count_holders(lists: Lists, lengths: Integers, last_holder: Integers) -> None:
    for holder in range(len(lists.starts) - 1):
        for item in members(lists, holder):
            lengths[item] += last_holder[item] != holder
            last_holder[item] = holder


@kernel
def _fill_holders(lists: Lists, order: Integers, result: Lists, ends: Indices) -> None:
    for holder in order:
        for item in members(lists, holder):
            end = ends[item]
            if end == result.starts[item] or result.items[end - 1] != holder:
                result.items[end] = holder
                ends[item] = end + 1
