"""The two OR-Library layouts: row by row, and column by column."""

import numpy as np

from iga.common.arrays import Floats, Indices, Integers
from iga.common.compiled import kernel
from iga.common.errors import InputError
from iga.problem.convert import Incidence
from iga.problem.limits import check_size
from iga.problem.problem import Problem, bad_costs, cost_fault
from iga.problem.readers.fit import MisfitError
from iga.problem.readers.tokens import Tokens
from iga.problem.sparse import Lists, transpose


def read(tokens: Tokens, by_row: bool, partition: bool) -> tuple[Problem, bool]:
    """Also gives whether the file's line breaks agree with this reading."""
    values = tokens.values
    if len(values) < 2 or not np.all((values[:2] >= 1) & (values[:2] == np.floor(values[:2]))):
        fault = "the numbers of rows and columns must come first, both whole and at least 1"
        raise MisfitError(fault, 0, 0)
    try:
        check_size(*values[:2])
    except InputError as error:
        raise MisfitError(str(error), 0) from None
    n_rows, n_columns = int(values[0]), int(values[1])
    if by_row and len(values) < 2 + n_columns:
        message = f"the file ends early, after {len(values) - 2} of its {n_columns} costs"
        raise MisfitError(message, len(values), len(values))
    lists, counts_at = _read_lists(values, by_row, n_rows, n_columns)
    costs_at = np.arange(2, 2 + n_columns) if by_row else counts_at - 1
    reach = 3 * len(values)
    for column in bad_costs(values[costs_at])[:1]:
        index = int(costs_at[column])
        raise MisfitError(cost_fault(column + 1, values[index]), reach, index)
    try:
        rows_of = transpose(lists, n_columns) if by_row else lists
        problem = Problem(Incidence(n_rows, rows_of), values[costs_at], partition)
    except InputError as error:
        raise MisfitError(str(error), reach) from None
    lines = tokens.line_starts
    firsts = counts_at if by_row else costs_at
    is_wrapped = len(np.unique(np.diff(lines)[1:-1])) <= 1 and len(lines) != 4
    return problem, is_wrapped or bool((lines[lines.searchsorted(firsts)] == firsts).all())


def _read_lists(
    values: Floats, by_row: bool, n_rows: int, n_columns: int
) -> tuple[Lists, Integers]:
    """The counted lists, and where each one's count stands."""
    owner, item = ("row", "column") if by_row else ("column", "row")
    n_lists, n_items = (n_rows, n_columns) if by_row else (n_columns, n_rows)
    counts_at = np.zeros(min(n_lists, len(values)), np.int64)
    starts = np.zeros(len(counts_at) + 1, np.uint32)
    items = np.empty(len(values), np.uint32)
    first = 2 + n_columns * by_row
    done, end, stray = _walk(values, first, int(not by_row), n_items, counts_at, starts, items)
    fits = done == n_lists and end == len(values)
    if stray >= 0:
        number, holder = values[stray], counts_at[: done + 1].tolist()
        place = sum(0 < index < stray for index in holder)
        hint = ", not from 0" if number == 0 else f" to {n_items}"
        message = f"{owner} {place} names {item} {number:.15g}, but {item}s are numbered from 1"
        raise MisfitError(message + hint, 2 * len(values) if fits else stray, stray)
    if end >= len(values) and not fits:
        message = f"the file ends early, in {owner} {done + 1} of {n_lists}"
        # Several whole lists are no chance, so this outweighs another layout's misfit.
        raise MisfitError(message, end + 4 * (done >= 3), end)
    if done < n_lists:
        message = f"{owner} {done + 1} has {values[end]:.15g} as its number of {item}s"
        raise MisfitError(message, end, end)
    if not fits:
        raise MisfitError(f"numbers go on after the last of the {n_lists} {owner}s", end, end)
    return Lists(starts, items[: starts[-1]]), counts_at


@kernel
def _walk(
    values: Floats,
    position: int,
    before_count: int,
    n_items: int,
    counts_at: Integers,
    starts: Indices,
    items: Indices,
) -> tuple[int, int, int]:
    """Gives the number of whole lists, where reading stopped, and the first item out of range."""
    stray, filled = -1, 0
    for done in range(len(counts_at)):
        position += before_count
        if position >= len(values):
            return done, len(values), stray
        count = values[position]
        if not (count >= 0 and count == np.floor(count) and count < 2.0**32):
            return done, position, stray
        counts_at[done] = position
        for index in range(position + 1, min(position + 1 + int(count), len(values))):
            if 1 <= values[index] <= n_items and values[index] == np.floor(values[index]):
                items[filled] = values[index] - 1
            elif stray < 0:
                stray = index
            filled += 1
        position += 1 + int(count)
        if position > len(values):
            return done, len(values), stray
        starts[done + 1] = filled
    return len(counts_at), position, stray
