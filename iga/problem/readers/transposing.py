"""Hitting sets: a file whose lines are the elements to cover, and list the sets that cover them."""

import numpy as np

from iga.common.errors import InputError
from iga.problem.convert import Incidence
from iga.problem.problem import Problem
from iga.problem.readers.source import Advice, Options, Source


def suits(layout: str) -> bool:
    """Whether a layout has no costs, and would otherwise take its lines for sets."""
    is_list = layout.endswith("lines") and "cost" not in layout and layout != "row-lines"
    return is_list or layout in ("json", "csv", "pairs", "set-matrix", "mtx")


def assume_sets(source: Source, what: str, others: Advice | None = None) -> None:
    """Note that each `what` is taken for a set, or under --transpose for an element to cover."""
    if source.options.transpose:
        source.assume(f"each {what} is an element, and names the sets that cover it", others or {})
    else:
        source.assume(
            f"each {what} is a set", as_hitting_set(str(source.layout)) | {**(others or {})}
        )


def as_hitting_set(layout: str) -> dict[Options, str]:
    """The advice to transpose, if that suits the layout."""
    remark = "as a hitting set, with the lists as the things to hit"
    return {Options(layout, transpose=True): remark} if suits(layout) else {}


def transposed(problem: Problem, layout: str) -> Problem:
    """The sets bear the names or numbers that they have in the file."""
    if layout == "matrix":
        raise InputError("--transpose does not suit a matrix: give --format matrix or set-matrix")
    if not suits(layout):
        raise InputError(
            f"--transpose does not suit the layout {layout}, which already says what the sets are"
        )
    if (problem.costs != 1).any():
        raise InputError("--transpose makes the lines elements, but these lines have costs")
    labels = tuple(map(str, problem.row_labels(np.arange(problem.n_rows))))
    names = None if labels == tuple(map(str, range(1, len(labels) + 1))) else labels
    incidence = Incidence(problem.n_columns, problem.columns_of, names, problem.column_names)
    return Problem(incidence, None, skip_uncoverable=True)
