"""Python sets and matrices as sparse columns."""

from array import array
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from iga.common.errors import InputError
from iga.problem.limits import check_size
from iga.problem.sparse import Lists, lists_from


class Incidence(NamedTuple):
    n_rows: int
    rows_of: Lists
    column_names: tuple[str, ...] | None = None
    row_names: tuple[str, ...] | None = None


def sets_incidence(
    sets: Iterable[Iterable[Hashable]] | Mapping[Any, Iterable[Hashable]],
) -> Incidence:
    numbers: dict[Any, int] = {}
    lengths, items = array("I"), array("I")
    for elements in sets.values() if isinstance(sets, Mapping) else sets:
        if not isinstance(elements, Iterable):
            raise InputError(f"set {len(lengths) + 1} is {elements!r}, not a collection")
        before = len(items)
        items.extend(numbers.setdefault(element, len(numbers)) for element in elements)
        lengths.append(len(items) - before)
        check_size(len(numbers), len(lengths), len(items))
    # Python's sets have no fixed order, so rows are numbered in sorted order.
    try:
        rows = sorted(numbers)
    except TypeError:
        rows = sorted(numbers, key=repr)
    renumbered = np.argsort([numbers[row] for row in rows])
    return Incidence(
        len(rows),
        lists_from(lengths, renumbered[np.asarray(items)]),
        tuple(map(str, sets)) if isinstance(sets, Mapping) else None,
        tuple(map(str, rows)),
    )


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
