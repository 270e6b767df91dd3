"""A solution, and its verification."""

import math
import reprlib
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from iga.common.arrays import Integers
from iga.common.compiled import kernel
from iga.common.errors import IgaError
from iga.problem.problem import Problem
from iga.problem.sparse import Lists, members


@dataclass(frozen=True)
class Cover:
    """A verified solution: its cost, and its columns."""

    cost: float
    columns: list[int]  # From 0, sorted.


def coverage(problem: Problem, columns: Integers) -> Integers:
    """How many of the columns cover each row."""
    return _coverage(problem.rows_of, problem.n_rows, columns)


def is_solution(problem: Problem, columns: Integers) -> bool:
    """Whether the columns cover each row, and none too often."""
    times_covered = coverage(problem, columns)
    return bool(times_covered.min() >= 1 and times_covered.max() <= problem.row_limit)


def verified(problem: Problem, columns: Iterable[int]) -> Cover:
    """Check columns against the problem alone, and add up their cost."""
    chosen = checked_columns(problem, columns)
    return Cover(math.fsum(problem.costs[chosen]) + problem.constant, chosen.tolist())


def checked_columns(problem: Problem, columns: Iterable[int]) -> Integers:
    """A sorted copy, if they are a solution."""
    chosen = _as_numbers(columns, problem.n_columns)
    chosen.sort()
    if len(chosen) and (chosen[0] < 0 or chosen[-1] >= problem.n_columns):
        raise IgaError(
            f"the solver gave a column that does not exist among the {problem.n_columns}"
        )
    if (chosen[1:] == chosen[:-1]).any():
        raise IgaError("the solver gave a column twice")
    times_covered = coverage(problem, chosen)
    if not times_covered.all():
        raise IgaError(f"the solver left row {times_covered.argmin() + 1} uncovered")
    if times_covered.max() > problem.row_limit:
        raise IgaError(f"the solver covered row {times_covered.argmax() + 1} more than once")
    return chosen


def _as_numbers(columns: Iterable[int], n_columns: int) -> Integers:
    """Flags or fractions would turn into other columns than were meant."""
    try:
        given = np.asarray(columns if isinstance(columns, np.ndarray) else list(columns))
        if _is_indicator(given, n_columns):
            raise IgaError(
                f"the solver gave what looks like a 0/1 vector, with a flag for each of the "
                f"{n_columns:,} columns. Pass the numbers of the chosen columns instead, as in "
                "np.flatnonzero(vector)"
            )
        is_whole = given.dtype.kind in "iu" or (given.dtype.kind == "f" and not (given % 1).any())
        if given.ndim == 1 and is_whole:
            return given.astype(np.int64)
    except (TypeError, ValueError):
        pass
    raise IgaError(f"the solver gave {reprlib.repr(columns)}, not a list of column numbers")


def _is_indicator(given: np.ndarray, n_columns: int) -> bool:
    """Tell whether these are flags. With one or two columns, 0 and 1 are also their numbers."""
    if given.shape != (n_columns,):
        return False
    return given.dtype.kind == "b" or (n_columns > 2 and bool(np.isin(given, (0, 1)).all()))


@kernel
def _coverage(rows_of: Lists, n_rows: int, columns: Integers) -> Integers:
    times_covered = np.zeros(n_rows, np.int64)
    for column in columns:
        for row in members(rows_of, column):
            times_covered[row] += 1
    return times_covered
