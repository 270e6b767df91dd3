"""Row-weighting local search: a hill-climber that makes neglected rows ever more urgent."""

from dataclasses import dataclass

import numpy as np

from iga.common import checks
from iga.common.arrays import Indices, Integers
from iga.common.compiled import inner, kernel
from iga.methods.plus.core import Core
from iga.methods.plus.weighted_cover import (
    CHOSEN,
    RANDOM,
    STEP,
    UNCOVERED,
    WORK,
    WeightedCover,
    add_column,
    drop_column,
    empty_weighted_cover,
    gain,
)
from iga.problem.sparse import members


@dataclass(frozen=True)
class RowWeighting:
    """The local search's settings. Calling them starts a walk from a cover of a core."""

    # A row starts at a weight in proportion to its price. The mean is drawn for each walk,
    # log-uniformly up to this: a high one trusts the prices for long, a low one soon learns.
    price_weight: float
    tabu_steps: int  # A dropped column stays out for up to this many steps.

    def __post_init__(self) -> None:
        checks.between("price_weight", self.price_weight, 1, 1e6)
        checks.whole("tabu_steps", self.tabu_steps, most=1000)

    def __call__(self, core: Core, start: Integers, rng: np.random.Generator) -> "RowWeightingWalk":
        relative_prices = core.prices.of_rows / (core.prices.of_rows.mean() or 1.0)
        weights = 1 + (self.price_weight ** rng.random() * relative_prices).astype(np.int64)
        cover = empty_weighted_cover(core, weights, int(rng.integers(2**62)))
        _add_all(cover, start)
        return RowWeightingWalk(cover, self.tabu_steps)


class RowWeightingWalk:
    """Keeps its cost within a target, and tries to leave no row uncovered."""

    def __init__(self, cover: WeightedCover, tabu_steps: int) -> None:
        self._cover, self._tabu_steps = cover, tabu_steps

    @property
    def work(self) -> int:
        """Roughly, the matrix entries read so far."""
        return int(self._cover.counts[WORK])

    def advance(self, target: float, work: int) -> Integers | None:
        """Search for up to this much more work. Gives a cover within the target, if one is met."""
        cover = self._cover
        if _search(cover, target, self.work + work, self._tabu_steps):
            return cover.chosen[: cover.counts[CHOSEN]].astype(np.int64)
        return None


@kernel
def _add_all(cover: WeightedCover, columns: Integers) -> None:
    for column in columns:
        add_column(cover, column)


@kernel
def _search(cover: WeightedCover, target: float, until: int, tabu_steps: int) -> bool:
    cost = 0.0
    for column in cover.chosen[: cover.counts[CHOSEN]]:
        cost += cover.costs[column]
    while cover.counts[WORK] < until:
        while cost > target and cover.counts[CHOSEN]:
            place = _least_missed(cover)
            cost -= cover.costs[cover.chosen[place]]
            drop_column(cover, place)
        if cover.counts[UNCOVERED] == 0:
            return True
        cover.counts[STEP] += 1
        row = cover.uncovered[_random_below(cover, cover.counts[UNCOVERED])]
        column = _most_wanted(cover, row, tabu_steps)
        cost += cover.costs[column]
        add_column(cover, column)
    return False


@inner
def _least_missed(cover: WeightedCover) -> int:
    """The place of the column with the least loss for its cost, the oldest among equals."""
    best, least_loss, oldest = 0, np.inf, 0
    for place in range(cover.counts[CHOSEN]):
        column = cover.chosen[place]
        loss = cover.stakes[column] * cover.inverse_costs[column]
        if loss <= least_loss:
            moved_at = cover.moved_at[column]
            if moved_at < cover.counts[STEP] and (loss < least_loss or moved_at < oldest):
                best, least_loss, oldest = place, loss, moved_at
    cover.counts[WORK] += cover.counts[CHOSEN] + 1
    return best


@inner
def _most_wanted(cover: WeightedCover, row: int, tabu_steps: int) -> int:
    """The row's column with the most gain for its cost, unless it was dropped just now."""
    columns: Indices = members(cover.columns_of, row)
    best, most_worth, oldest = columns[0], -1.0, 0
    lately = cover.counts[STEP] - 1 - _random_below(cover, tabu_steps)
    for column in columns:
        worth = gain(cover, column) * cover.inverse_costs[column]
        if worth >= most_worth:
            moved_at = cover.moved_at[column]
            if moved_at < lately and (worth > most_worth or moved_at < oldest):
                best, most_worth, oldest = column, worth, moved_at
    cover.counts[WORK] += len(columns)
    return int(best)


@inner
def _random_below(cover: WeightedCover, limit: int) -> int:
    """Knuth's 64-bit linear congruential generator, of which only the high bits are used."""
    cover.counts[RANDOM] = cover.counts[RANDOM] * 6364136223846793005 + 1442695040888963407
    return (int(cover.counts[RANDOM] >> 33) & 0x7FFFFFFF) * limit >> 31
