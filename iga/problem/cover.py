"""A solution, and its verification."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from iga.common.arrays import Integers
from iga.common.errors import IgaError
from iga.problem.problem import Problem
from iga.problem.sparse import take


@dataclass(frozen=True)
class Cover:
    cost: float
    columns: list[int]  # From 0, sorted.


def coverage(problem: Problem, columns: Integers) -> Integers:
    """How many of the columns cover each row."""
    return np.bincount(take(problem.rows_of, columns).items, minlength=problem.n_rows)


def verified(problem: Problem, columns: ArrayLike) -> Cover:
    """Check columns against the problem alone, and add up their cost."""
    chosen = np.sort(np.asarray(columns, np.int64))
    if np.any(np.diff(chosen) == 0) or np.any((chosen < 0) | (chosen >= problem.n_columns)):
        raise IgaError("the solver gave a column twice, or one that does not exist")
    times_covered = coverage(problem, chosen)
    if times_covered.min() == 0:
        raise IgaError(f"the solver left row {times_covered.argmin() + 1} uncovered")
    if problem.partition and times_covered.max() > 1:
        raise IgaError(f"the solver covered row {times_covered.argmax() + 1} more than once")
    return Cover(math.fsum(problem.costs[chosen]), chosen.tolist())
