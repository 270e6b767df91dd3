"""Python sets and matrices as sparse columns."""

import reprlib
import warnings
from array import array
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from iga.common.arrays import Integers
from iga.common.errors import InputError
from iga.problem.limits import check_size
from iga.problem.sparse import Lists, lists_from

_NOT_COVERED = ("0", "false", "nan", "<na>")


class Incidence(NamedTuple):
    n_rows: int
    rows_of: Lists
    column_names: tuple[str, ...] | None = None
    row_names: tuple[str, ...] | None = None
    row_numbers: Integers | None = None  # As a file has them, if not from 1 without a gap.


def sets_incidence(
    sets: Iterable[Iterable[Hashable]] | Mapping[Any, Iterable[Hashable]],
) -> Incidence:
    _check_collection(sets)
    numbers: dict[Any, int] = {}
    lengths, items, gaps = array("I"), array("I"), 0
    for elements in sets.values() if isinstance(sets, Mapping) else sets:
        what = f"set {len(lengths) + 1}"
        if isinstance(elements, str | bytes):
            raise InputError(f"{what} is the text {elements[:40]!r}; split it into its elements")
        if not isinstance(elements, Iterable) or hasattr(elements, "columns"):
            raise InputError(f"{what} is {reprlib.repr(elements)}, not a collection of elements")
        if isinstance(elements, Mapping) and _holds_flags(elements):
            raise InputError(
                f"{what} is a dict of 0 and 1, of which every key would count as covered. Keep the "
                "keys that have a 1, or use from_matrix(pandas.DataFrame(sets).fillna(0))"
            )
        before = len(items)
        try:
            for element in elements:
                if element in numbers or not _is_gap(element):
                    items.append(numbers.setdefault(element, len(numbers)))
                else:
                    gaps += 1
        except TypeError as error:
            raise InputError(f"{what} holds something that cannot be an element: {error}") from None
        lengths.append(len(items) - before)
        check_size(len(numbers), len(lengths), len(items))
    if _are_flags(list(numbers), lengths, items):
        raise InputError(
            "the sets look like lines of a 0/1 matrix; use from_matrix, which takes a line for "
            "each element. If each line is a set, give it numpy.transpose(lines)"
        )
    if gaps:
        warnings.warn(f"{gaps} missing values, such as NaN, cannot be elements", stacklevel=3)
    # Python's sets have no fixed order, so rows are numbered in sorted order.
    try:
        rows = sorted(numbers)
    except TypeError:
        rows = sorted(numbers, key=repr)
    renumbered = np.argsort([numbers[row] for row in rows])
    return Incidence(
        len(rows),
        lists_from(lengths, renumbered[np.asarray(items)]),
        _names(sets),
        tuple(map(str, rows)),
    )


def _are_flags(elements: list[Any], lengths: Sequence[int], items: Sequence[int]) -> bool:
    """Sets of the elements 0 and 1 have at most two, and do not repeat or reverse them."""
    if not set(elements) <= {0, 1}:
        return False
    values = [elements[item] for item in items]
    return max(lengths, default=0) > 2 or (set(lengths) == {2} and values != [0, 1] * len(lengths))


def _holds_flags(elements: Mapping[Any, Any]) -> bool:
    """Whether its values say which keys count, and some do not. pandas leaves NaN for a 0."""
    words = {str(value).lower().removesuffix(".0") for value in elements.values()}
    return words <= {"1", "true", *_NOT_COVERED} and not words.isdisjoint(_NOT_COVERED)


def _names(sets: Any) -> tuple[str, ...] | None:
    """A Series has names unless its index only numbers it."""
    if isinstance(sets, Mapping):
        return tuple(map(str, sets))
    index = sets.keys() if hasattr(sets, "iloc") else None
    if index is None or (index.name is None and index.inferred_type == "integer"):
        return None
    return tuple(map(str, index))


def _check_collection(sets: Any) -> None:
    if hasattr(sets, "columns"):
        raise InputError(
            "the sets are a table; give its column of lists, as in from_sets(frame['covers'], "
            "frame['cost']), or use from_matrix for a 0/1 matrix"
        )
    is_grid = isinstance(sets, np.ndarray) and sets.ndim == 2 and sets.dtype.kind in "biuf"
    if hasattr(sets, "nnz") or (is_grid and sets.shape[1] > 2 and np.isin(sets, (0, 1)).all()):
        raise InputError("the sets look like a 0/1 matrix; use from_matrix")
    if isinstance(sets, str | bytes) or not isinstance(sets, Iterable):
        raise InputError(f"the sets are {reprlib.repr(sets)}, not a list or dict of collections")


def _is_gap(element: Any) -> bool:
    """As pandas pads a short line. NaN, NaT and NA are not plainly equal to themselves."""
    same = element == element
    return element is None or not (isinstance(same, bool | np.bool_) and same)


def matrix_incidence(matrix: Any) -> Incidence:
    from scipy import sparse  # Not needed to solve a file, and slow to import.

    if hasattr(matrix, "columns"):
        return _frame_incidence(matrix)
    try:
        matrix = matrix if sparse.issparse(matrix) else np.asarray(matrix)
    except ValueError:
        raise InputError("the rows of the matrix differ in length") from None
    if matrix.ndim != 2 or matrix.dtype.kind not in "biuf":
        raise InputError("the matrix must have two dimensions and hold the numbers 0 and 1")
    n_rows, n_columns = matrix.shape
    n_entries = matrix.nnz if sparse.issparse(matrix) else int(np.count_nonzero(matrix))
    check_size(n_rows, n_columns, n_entries)
    # SciPy has no half precision.
    dtype = np.float32 if matrix.dtype == np.float16 else None
    columns = sparse.csc_array(matrix, dtype=dtype, copy=True)
    columns.eliminate_zeros()
    for entry in np.flatnonzero(columns.data != 1)[:1]:
        column = np.searchsorted(columns.indptr, entry, "right")
        raise _not_binary(columns.indices[entry] + 1, column, columns.data[entry])
    return Incidence(n_rows, lists_from(np.diff(columns.indptr), columns.indices))


def _frame_incidence(frame: Any) -> Incidence:
    check_size(*frame.shape)
    columns, entries = [np.empty(0, np.int64)], 0
    for name, series in frame.items():
        rows, values = _stored_entries(series.array)
        for entry in np.flatnonzero((values != 0) & (values != 1))[:1]:
            raise _not_binary(repr(frame.index[rows[entry]]), repr(name), values[entry])
        columns.append(rows[values == 1])
        entries += len(columns[-1])
        check_size(entries=entries)
    rows_of = lists_from([len(rows) for rows in columns[1:]], np.concatenate(columns))
    return Incidence(
        len(frame), rows_of, tuple(map(str, frame.columns)), tuple(map(str, frame.index))
    )


def _stored_entries(column: Any) -> tuple[Any, Any]:
    # pandas fills a sparse column of floats with NaN where SciPy had no entry.
    if hasattr(column, "sp_index") and str(column.fill_value) in ("0", "0.0", "False", "nan"):
        return column.sp_index.to_int_index().indices, column.sp_values
    try:
        return np.arange(len(column)), np.asarray(column, np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"the table must hold the numbers 0 and 1: {error}") from None


def _not_binary(row: object, column: object, value: object) -> InputError:
    return InputError(f"row {row}, column {column} holds {value}, where 0 or 1 is expected")
