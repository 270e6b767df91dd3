"""A decoder that never covers a row twice, and pays a penalty for each row that it leaves."""

from dataclasses import dataclass, field
from functools import partial
from typing import Annotated, NamedTuple

import numpy as np

from iga.common import checks
from iga.common.arrays import Flags, Floats, Indices, Integers
from iga.common.compiled import inner, kernel
from iga.common.parameters import Count, Parameters, Positive
from iga.genetic.decoder import WeightRanges
from iga.methods.bounds.core import Core
from iga.methods.bounds.shifted_costs import shifted_costs
from iga.methods.parts import ColumnDecoder
from iga.methods.search.kernel_decoder import KernelDecoder
from iga.problem.sparse import Lists, members, transpose

_WEIGHTS = {"reduced_cost": (0, 1), "size": (0, 0.1)}


@dataclass(frozen=True)
class NoOverlap(Parameters):
    """A decoder for partitions, which takes only columns that overlap none of those chosen so far.

    Score = w2 * the column's rows - w1 * its reduced cost / the mean multiplier.

    Parameters
    ----------
    weights
        The ranges of w1 and w2, under the names `reduced_cost` and `size`.
    candidates
        How many columns of a row are scored: the first that fit, by rising reduced cost.
    penalty
        The cost of each row that stays uncovered, in units of the dearest column's cost.
    """

    weights: Annotated[WeightRanges, partial(checks.ranges, keys=list(_WEIGHTS))] = field(
        default_factory=_WEIGHTS.copy
    )
    candidates: Count = 5
    penalty: Positive = 1

    def __call__(self, core: Core) -> ColumnDecoder:
        """A decoder for this core."""
        extra = shifted_costs(core) / (np.abs(core.multipliers.of_rows).mean() or 1.0)
        ranked = transpose(core.rows_of, core.n_rows, extra.argsort(kind="stable"))
        penalty = self.penalty * float(core.costs.max() or 1.0)
        tables = _Tables(core.rows_of, ranked, core.costs, extra, self.candidates, penalty)
        chosen = np.zeros(core.n_rows, np.int64)
        ranges = {name: self.weights[name] for name in _WEIGHTS}
        return KernelDecoder(core.n_rows, ranges, _decode_all, (tables, chosen), chosen)


class _Tables(NamedTuple):
    rows_of: Lists
    candidates: Lists
    costs: Floats
    reduced_costs: Floats
    n_candidates: int
    penalty: float


@kernel
def _decode_all(
    orders: Indices, weights: Floats, tables: _Tables, chosen: Integers
) -> tuple[Floats, int]:
    costs, free, count = np.zeros(len(orders)), np.empty(orders.shape[1], np.bool_), 0
    for individual in range(len(orders)):
        free[:], count = True, 0
        for row in orders[individual]:
            if not free[row]:
                continue
            column = _best_fit(row, weights[individual], tables, free)
            if column < 0:
                costs[individual] += tables.penalty
                continue
            for covered in members(tables.rows_of, column):
                free[covered] = False
            costs[individual] += tables.costs[column]
            chosen[count] = column
            count += 1
    return costs, count


@inner
def _best_fit(row: int, weights: Floats, tables: _Tables, free: Flags) -> int:
    best, best_score, seen = -1, -np.inf, 0
    for column in members(tables.candidates, row):
        if fits(tables.rows_of, column, free):
            size = len(members(tables.rows_of, column))
            score = weights[1] * size - weights[0] * tables.reduced_costs[column]
            if score > best_score:
                best, best_score = column, score
            seen += 1
            if seen == tables.n_candidates:
                break
    return best


@inner
def fits(rows_of: Lists, column: int, free: Flags) -> bool:
    """Whether all the column's rows are free."""
    for row in members(rows_of, column):  # noqa: SIM110 (Numba has no generators here)
        if not free[row]:
            return False
    return True
