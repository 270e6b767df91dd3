"""A line to a row: its columns, as in Steiner triples, or its flags in a bare 0/1 matrix."""

import numpy as np

from iga.problem.convert import Incidence
from iga.problem.problem import Problem
from iga.problem.readers.evidence import MOST_COUNTED, ODD, MisfitError, Reading, check_header
from iga.problem.readers.lines import Lines
from iga.problem.readers.tokens import Tokens
from iga.problem.sparse import Lists, lists_from, sizes, transpose

STEINER_SYSTEM_BITS = 1e9


def read_rows(tokens: Tokens, layout: str) -> Reading:
    lines, is_steiner = Lines(tokens, has_header=True), layout == "steiner"
    fault = "two sizes are expected, and then " + ("triples" if is_steiner else "rows")
    lines.require(((lines.lengths == 3) | (not is_steiner)) & (lines.shift == 2), fault)
    n_columns, n_rows = lines.header if is_steiner else lines.header[::-1]
    if n_rows != len(lines.starts):
        fault = f"the header announces {n_rows} rows, but {len(lines.starts)} follow"
        raise MisfitError(fault, lines.reach * (len(lines.starts) > 3))
    check_header(n_rows, n_columns)
    columns, lowest = lines.numbers(np.arange(len(lines.values)), n_columns, "column")
    lists = lists_from(lines.lengths, columns - lowest)
    problem = lines.problem(Incidence(n_rows, transpose(lists, n_columns)), None)
    bits = lines.header_bits(columns.max() + 1 - lowest)
    if not is_steiner:  # The same numbers are far more often `sized-lines`.
        return Reading(problem, bits - MOST_COUNTED + 1, lists)
    return Reading(problem, bits + 1 + STEINER_SYSTEM_BITS * _is_steiner_system(problem), lists)


def _is_steiner_system(problem: Problem) -> bool:
    """No two triples share a pair. In 7 or more, that is no chance."""
    if not 7 <= problem.n_columns <= problem.n_rows or (sizes(problem.columns_of) != 3).any():
        return False
    triples = problem.columns_of.items.reshape(-1, 3).astype(np.int64)
    pairs = triples[:, [0, 0, 1]] * problem.n_columns + triples[:, [1, 2, 2]]
    return len(np.unique(pairs)) == pairs.size


def read_flags(tokens: Tokens, layout: str) -> Reading:
    """Perhaps below its sizes and then a line of costs, or below the numbers that pandas writes."""
    lengths, first = tokens.line_lengths, tokens.values[:2]
    is_split = len(lengths) > 2 and lengths[:2].max() == 1 < lengths[2]
    has_header = is_split or (lengths[0] == 2 and not np.isin(first, (0, 1)).all())
    lines = Lines(tokens, has_header, is_split)
    lines.require(lines.lengths == lines.lengths[0], "the line differs in length from the first")
    grid, costs = lines.values.reshape(len(lines.starts), -1), None
    is_headed = not lines.header and grid[0, 0] in (0, 1) and grid[0, -1] > 1
    is_headed = is_headed and (np.diff(grid[0]) == 1).all()
    labels = tuple(f"{label:.0f}" for label in grid[0]) if is_headed else None
    grid = grid[1:] if is_headed and len(grid) > 1 else grid
    if layout == "matrix" and sorted(lines.header) == sorted([len(grid) - 1, grid.shape[1]]):
        grid, costs = grid[1:], grid[0]
    elif lines.header and sorted(lines.header) != sorted(grid.shape):
        raise MisfitError(f"the header does not agree with the matrix of {grid.shape}", 0, 0)
    are_flags = np.ones(len(lines.starts), bool)
    are_flags[-len(grid) :] = np.count_nonzero(grid * (grid - 1), axis=1) == 0
    lines.require(are_flags, "only 0 and 1 are expected")
    names = (labels, None) if layout == "matrix" else (None, labels)
    grid = grid.T if layout == "matrix" else grid
    rows_of: Lists = lists_from(grid.sum(axis=1), grid.nonzero()[1])
    bits = float(min(grid.size - ODD, MOST_COUNTED))
    bits += lines.header_bits(grid.shape[0]) if lines.header else 0
    return Reading(lines.problem(Incidence(grid.shape[1], rows_of, *names), costs), bits, None)
