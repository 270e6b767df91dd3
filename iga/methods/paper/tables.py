"""What the greedy decoder works out once for an instance: cost ranks and pruning bounds."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from iga.common.arrays import Floats, Indices, Integers, Words
from iga.common.compiled import kernel
from iga.methods.paper.bits import column_bits
from iga.problem.problem import Problem
from iga.problem.sparse import Lists, sizes, transpose

RANK_TIES = ("lowest", "dense", "mean", "column")
_LOWEST, _DENSE, _MEAN, _COLUMN = range(4)


class Tables(NamedTuple):
    """What the decoder works out once for a problem."""

    costs: Floats  # C1
    rows_of: Lists
    bits: Words
    double_ranks: Indices  # Beside `rows_of.items`. Doubled, so that shared means stay whole.
    mean_rank: Floats  # C1b
    least_cost_term: Floats  # Of a column: C1, or C1b plus its smallest rank.
    candidates: Lists  # Each row's columns, by rising `least_cost_term`.
    largest_to_come: Indices  # Beside `candidates.items`: the largest C3 from there on.


def prepare(problem: Problem, by_rank: bool, rank_ties: str) -> Tables:
    """Rank each row's columns, and order them for pruning."""
    rows_of, column_sizes = problem.rows_of, sizes(problem.rows_of)
    cheapest_first = problem.costs.argsort(kind="stable")
    double_ranks = np.empty(len(rows_of.items), np.uint32)
    ties = RANK_TIES.index(rank_ties)
    _rank(rows_of, problem.costs, cheapest_first, problem.n_rows, ties, double_ranks)

    used = column_sizes > 0
    firsts = rows_of.starts[:-1][used]
    mean_rank = np.zeros(problem.n_columns)
    mean_rank[used] = np.add.reduceat(double_ranks, firsts, dtype=np.int64) / 2 / column_sizes[used]
    least_term = mean_rank + _least_ranks(rows_of, double_ranks) if by_rank else problem.costs
    return Tables(
        problem.costs,
        rows_of,
        column_bits(problem),
        double_ranks,
        mean_rank,
        least_term,
        *_pruning_order(rows_of, problem.n_rows, least_term),
    )


def without_ranks(tables: Tables, n_rows: int, left_out: Collection[str]) -> Tables:
    """Give tables in which C1a, C1b or both are 0, if they are among the criteria left out."""
    if "C1a" not in left_out and "C1b" not in left_out:
        return tables
    if "C1a" in left_out:
        tables = tables._replace(double_ranks=np.zeros_like(tables.double_ranks))
    if "C1b" in left_out:
        tables = tables._replace(mean_rank=np.zeros_like(tables.mean_rank))
    least_term = tables.mean_rank + _least_ranks(tables.rows_of, tables.double_ranks)
    candidates, largest = _pruning_order(tables.rows_of, n_rows, least_term)
    return tables._replace(
        least_cost_term=least_term, candidates=candidates, largest_to_come=largest
    )


def _least_ranks(rows_of: Lists, double_ranks: Indices) -> Floats:
    """Find each column's smallest rank, below which its C1a cannot fall."""
    least, used = np.zeros(len(rows_of.starts) - 1), sizes(rows_of) > 0
    least[used] = np.minimum.reduceat(double_ranks, rows_of.starts[:-1][used]) / 2
    return least


def _pruning_order(rows_of: Lists, n_rows: int, least_term: Floats) -> tuple[Lists, Indices]:
    """Sort each row's columns by their least cost term, and note the largest C3 still to come."""
    candidates = transpose(rows_of, n_rows, least_term.argsort(kind="stable"))
    return candidates, _largest_to_come(candidates, sizes(rows_of))


@kernel
def _rank(
    rows_of: Lists, costs: Floats, cheapest_first: Integers, n_rows: int, ties: int, ranks: Indices
) -> None:
    """Visit groups of equally dear columns, counting for each row the places already taken."""
    taken, equals = np.zeros(n_rows, np.uint32), np.zeros(n_rows, np.uint32)
    start = 0
    while start < len(costs):
        cost, end = costs[cheapest_first[start]], start + 1
        while ties != _COLUMN and end < len(costs) and costs[cheapest_first[end]] == cost:
            end += 1
        for column in cheapest_first[start:end]:
            for entry in range(rows_of.starts[column], rows_of.starts[column + 1]):
                equals[rows_of.items[entry]] += 1
        for column in cheapest_first[start:end]:
            for entry in range(rows_of.starts[column], rows_of.starts[column + 1]):
                row = rows_of.items[entry]
                ranks[entry] = 2 * taken[row] + 1 + (equals[row] if ties == _MEAN else 1)
        for column in cheapest_first[start:end]:
            for entry in range(rows_of.starts[column], rows_of.starts[column + 1]):
                row = rows_of.items[entry]
                taken[row] += (equals[row] > 0) if ties == _DENSE else equals[row]
                equals[row] = 0
        start = end


@kernel
def _largest_to_come(candidates: Lists, column_sizes: Integers) -> Indices:
    result = np.empty_like(candidates.items)
    for row in range(len(candidates.starts) - 1):
        largest = 0
        for entry in range(candidates.starts[row + 1] - 1, candidates.starts[row] - 1, -1):
            largest = max(largest, column_sizes[candidates.items[entry]])
            result[entry] = largest
    return result
