"""A validated set covering or set partitioning problem."""

import hashlib
from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from iga.common.arrays import Floats, Integers
from iga.common.checks import LARGEST_NUMBER, between
from iga.common.errors import InputError
from iga.problem.convert import Incidence, matrix_incidence, sets_incidence
from iga.problem.limits import check_size
from iga.problem.named_costs import aligned
from iga.problem.sparse import Lists, sizes, take, transpose

_MOST_NAMED = 5


class Problem:
    """Choose columns, at least total cost, so that each row has a 1 in a chosen column.

    With `partition`, each row must have exactly one. Make one with `iga.read`, `from_sets` or
    `from_matrix`. Every problem is validated when it is made.
    """

    def __init__(
        self,
        incidence: Incidence,
        costs: ArrayLike | None,
        partition: bool = False,
        constant: float = 0.0,
        *,
        skip_uncoverable: bool = False,
    ) -> None:
        between("the objective's constant", constant, -LARGEST_NUMBER, LARGEST_NUMBER)
        self.constant = float(constant)  # A model's. Results include it; solvers never see it.
        self.layout: str | None = None  # Of the file that it was read from.
        self.n_rows = incidence.n_rows
        self.n_columns = len(incidence.rows_of.starts) - 1
        self.column_names = incidence.column_names
        self.row_names, self._row_numbers = incidence.row_names, incidence.row_numbers
        self.partition = partition
        check_size(self.n_rows, self.n_columns, len(incidence.rows_of.items))
        if self.n_rows == 0:
            raise InputError("there are no rows to cover")
        if incidence.rows_of.items.max(initial=0) >= self.n_rows:
            raise InputError(f"a column names a row beyond the {self.n_rows} rows")
        self.costs = self._checked_costs(costs)
        # Transposing twice sorts each list and drops repeated entries.
        self.columns_of: Lists = transpose(incidence.rows_of, self.n_rows)
        has_column = sizes(self.columns_of) > 0
        self.skipped = self.row_labels(np.flatnonzero(~has_column))
        if len(self.skipped):
            if not (skip_uncoverable and has_column.any()):
                raise InputError(uncoverable_fault(self.skipped, self.n_rows))
            self._keep_rows(np.flatnonzero(has_column))
        self.rows_of: Lists = transpose(self.columns_of, self.n_columns)

    @staticmethod
    def from_sets(
        sets: Iterable[Iterable[Hashable]] | Mapping[Any, Iterable[Hashable]],
        costs: ArrayLike | Mapping[Any, float] | None = None,
        *,
        partition: bool = False,
    ) -> "Problem":
        """Make a problem with a column for each set, and a row for each element of their union.

        Parameters
        ----------
        sets
            A list, dict or pandas Series of sets. Keys and labels become the columns' names.
        costs
            One for each set, in order or by key. By default each is 1.
        partition
            Whether each row is to be covered exactly once.

        Returns
        -------
        Problem
            The validated problem.

        Raises
        ------
        InputError
            If a cost is negative or not a number, the sizes disagree, or a row has no column.
        """
        incidence = sets_incidence(sets)
        if isinstance(sets, set | frozenset) and costs is not None and not hasattr(costs, "keys"):
            raise InputError("a set of sets has no order to match the costs to; give a list")
        keys = list(sets.keys()) if hasattr(sets, "keys") else None
        return Problem(incidence, aligned(costs, keys), partition)

    @staticmethod
    def from_matrix(
        matrix: Any,
        costs: ArrayLike | None = None,
        *,
        partition: bool = False,
        skip_uncoverable: bool = False,
    ) -> "Problem":
        """Make a problem from a matrix with a line for each row.

        Parameters
        ----------
        matrix
            A NumPy array, SciPy sparse matrix or pandas DataFrame of 0 and 1.
        costs
            One for each column. By default each is 1.
        partition
            Whether each row is to be covered exactly once.
        skip_uncoverable
            Whether to leave out rows that no column covers. A result lists them.

        Returns
        -------
        Problem
            The validated problem.

        Raises
        ------
        InputError
            If a cost is negative or not a number, the sizes disagree, or a row has no column.
        """
        incidence = matrix_incidence(matrix)
        keys = list(matrix.columns) if hasattr(matrix, "columns") else None
        costs = aligned(costs, keys)
        return Problem(incidence, costs, partition, skip_uncoverable=skip_uncoverable)

    @cached_property
    def digest(self) -> str:
        """Identifies the matrix and costs, whatever the file's name, layout or spelling."""
        content = hashlib.sha256(f"{self.n_rows} {self.n_columns}".encode())
        content.update(self.costs.astype("<f8").tobytes())
        for array in self.rows_of:
            content.update(array.astype("<u4").tobytes())
        if self.constant:
            content.update(repr(self.constant).encode())
        return content.hexdigest()[:16]

    @property
    def row_limit(self) -> float:
        """How often a solution may cover a row: once in a partition, and else without limit."""
        return 1.0 if self.partition else np.inf

    def rows(self, column: int) -> list[int]:
        """Look up what a column covers.

        Parameters
        ----------
        column
            Its number, from 0.

        Returns
        -------
        list of int
            The rows, from 0 and ascending.
        """
        return _as_list(self.rows_of, column)

    def columns(self, row: int) -> list[int]:
        """Look up what covers a row.

        Parameters
        ----------
        row
            Its number, from 0.

        Returns
        -------
        list of int
            The columns, from 0 and ascending.
        """
        return _as_list(self.columns_of, row)

    def row_labels(self, rows: Integers) -> np.ndarray:
        """Look up what messages call some rows.

        Parameters
        ----------
        rows
            Their numbers, from 0.

        Returns
        -------
        ndarray
            Their names, or else their numbers as the file has them, or from 1.
        """
        if self.row_names:
            return np.array([self.row_names[row] for row in rows], object)
        return rows + 1 if self._row_numbers is None else self._row_numbers[rows]

    def __repr__(self) -> str:
        kind = "partitioning" if self.partition else "covering"
        return f"<Problem: {kind}, {self.n_rows} rows, {self.n_columns} columns>"

    def _keep_rows(self, kept: Integers) -> None:
        if self.row_names:
            self.row_names = tuple(self.row_labels(kept))
        else:
            self._row_numbers = self.row_labels(kept)
        self.n_rows, self.columns_of = len(kept), take(self.columns_of, kept)

    def _checked_costs(self, given: ArrayLike | None) -> Floats:
        try:
            costs = np.ones(self.n_columns) if given is None else np.array(given, np.float64)
        except (TypeError, ValueError, OverflowError) as error:
            raise InputError(f"costs must be numbers: {error}") from None
        if costs.shape != (self.n_columns,):
            raise InputError(f"{self.n_columns} columns need as many costs, not {costs.shape}")
        for column in bad_costs(costs)[:1]:
            raise InputError(cost_fault(_name(self.column_names, column), costs[column]))
        return costs + 0.0  # Turns -0.0 into 0.0, for the digest.


def bad_costs(given: ArrayLike) -> list[int]:
    """The places of costs that are negative, too large or no number."""
    costs = np.asarray(given)
    return np.flatnonzero(~((costs >= 0) & (costs <= LARGEST_NUMBER))).tolist()


def cost_fault(column: object, cost: float) -> str:
    """The message for one of those."""
    if cost < 0:
        return f"column {column} has the negative cost {cost:g}"
    return f"column {column} has the cost {cost:g}, not a number from 0 to {LARGEST_NUMBER:g}"


def uncoverable_fault(labels: np.ndarray, n_rows: int, what: str = "column") -> str:
    """The message for the rows with these labels, which nothing covers."""
    first = ", ".join(map(repr, labels[:_MOST_NAMED].tolist()))
    first += " and others" * (len(labels) > _MOST_NAMED)
    named = f"row {first} is" if len(labels) == 1 else f"rows {first} are"
    advice = ". To cover the rest, give --skip-uncoverable, or skip_uncoverable=True"
    count = f"{len(labels):,} of {n_rows:,} rows"
    return f"{named} covered by no {what} ({count})" + advice * (len(labels) < n_rows)


def _name(names: Sequence[str] | None, index: int | np.integer) -> str:
    return repr(names[int(index)]) if names else str(index + 1)


def _as_list(lists: Lists, index: int) -> list[int]:
    items: list[int] = lists.items[lists.starts[index] : lists.starts[index + 1]].tolist()
    return items
