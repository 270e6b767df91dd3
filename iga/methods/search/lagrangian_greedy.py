"""A decoder that weighs a column's cost against the multipliers of the rows that it would cover."""

from dataclasses import dataclass, field
from functools import partial
from typing import Annotated

import numpy as np

from iga.common import checks
from iga.common.arrays import Floats, Indices
from iga.common.compiled import inner, kernel
from iga.common.parameters import Count, Parameters
from iga.genetic.decoder import WeightRanges
from iga.methods.bounds.core import Core
from iga.methods.paper.hill_climber import total_cost, trim
from iga.methods.paper.partial import PartialCover, add, clear, empty_cover
from iga.methods.parts import ColumnDecoder
from iga.methods.search.kernel_decoder import KernelDecoder
from iga.problem.sparse import Lists, members, transpose

_WEIGHTS = {"new_rows": (1, 2), "covered_rows": (0, 0.5)}


@dataclass(frozen=True)
class LagrangianGreedy(Parameters):
    """A decoder like the paper's, which scores a column by the multipliers of its rows.

    Score = w1 * multipliers of its new rows + w2 * those of its covered rows - cost.

    Parameters
    ----------
    weights
        The ranges of w1 and w2, under the names `new_rows` and `covered_rows`.
    candidates
        How many columns of a row are scored: those of lowest reduced cost.
    """

    weights: Annotated[WeightRanges, partial(checks.ranges, keys=list(_WEIGHTS))] = field(
        default_factory=_WEIGHTS.copy
    )
    candidates: Count = 12

    def __call__(self, core: Core) -> ColumnDecoder:
        """A decoder for this core."""
        order = core.multipliers.reduced_costs.argsort(kind="stable")
        cover = empty_cover(core.n_rows, core.n_rows)
        candidates = transpose(core.rows_of, core.n_rows, order), self.candidates
        arguments = cover, *candidates, core.rows_of, core.costs, core.multipliers.of_rows
        ranges = {name: self.weights[name] for name in _WEIGHTS}
        return KernelDecoder(core.n_rows, ranges, _decode_all, arguments, cover.chosen)


@kernel
def _decode_all(
    orders: Indices,
    weights: Floats,
    cover: PartialCover,
    candidates: Lists,
    n_candidates: int,
    rows_of: Lists,
    costs: Floats,
    multipliers: Floats,
) -> tuple[Floats, int]:
    totals, worth = np.empty(len(orders)), np.empty_like(multipliers)
    spare, count = np.empty_like(cover.chosen), 0
    for individual in range(len(orders)):
        clear(cover)
        count = 0
        for row in range(len(multipliers)):
            worth[row] = weights[individual, 0] * multipliers[row]
        for row in orders[individual]:
            if cover.times_covered[row] == 0:
                column = _best_scored(
                    members(candidates, row)[:n_candidates], worth, rows_of, costs
                )
                add(cover, count, column, rows_of)
                count += 1
                for covered in members(rows_of, column):
                    worth[covered] = weights[individual, 1] * multipliers[covered]
        count = trim(cover, count, rows_of, costs, False, spare)
        totals[individual] = total_cost(cover, count, costs)
    return totals, count


@inner
def _best_scored(columns: Indices, worth: Floats, rows_of: Lists, costs: Floats) -> int:
    best, best_score = columns[0], -np.inf
    for column in columns:
        score = -costs[column]
        for row in members(rows_of, column):
            score += worth[row]
        if score > best_score:
            best, best_score = column, score
    return int(best)
