"""One run of the priced search."""

from collections.abc import Callable
from itertools import count, islice
from typing import TYPE_CHECKING

import numpy as np

from iga.common.arrays import Integers
from iga.methods.paper.timed_decoder import TimedDecoder
from iga.methods.parts import Outcome, Walk
from iga.methods.plus.core import Core
from iga.methods.plus.cores import Cores
from iga.methods.plus.incumbent import Incumbent
from iga.methods.plus.refinement import Refinement
from iga.problem.problem import Problem
from iga.solver.clock import Clock, OnProgress

if TYPE_CHECKING:
    from iga.methods.plus.search import PricedSearch

_WORK_BETWEEN_CHECKS = 2_000_000  # Some milliseconds.
_RIVALS_PER_COLUMN, _MOST_RIVALS = 4, 10_000
# Refinement needs a bound within 5% of the cost, and four times a core's columns still useful.
_CLOSE, _WIDE = 0.95, 4
_REFINING_SHARE = 0.8
# Rough costs of what is not counted as it happens.
_DECODING_WORK_PER_ROW = 20
_PRICING_WORK_PER_ENTRY = 100
_ROUND_WORK = 500_000


class Rounds:
    def __init__(
        self,
        search: "PricedSearch",
        problem: Problem,
        rng: np.random.Generator,
        clock: Clock,
        progress: OnProgress,
    ) -> None:
        self.search, self.problem, self.rng, self.clock = search, problem, rng, clock
        self.prices = search.pricing(problem, clock.expired)
        self.best = Incumbent(problem, self.prices, progress)
        self.cores = Cores(problem, self.prices, self.best)
        self.work = self.improved_at = self.refining_work = self.generations = self.evaluations = 0

    def play(self) -> Outcome:
        best_costs: list[float] = []
        for number in count(1):
            self._round(number)
            while self.search.refinement and self._refinement_is_due():
                self._refine(self.search.refinement)
            best_costs += [self.best.cost] * max(1, self.generations + 1 - len(best_costs))
            if self._finished():
                break
        return Outcome(
            self.best.columns,
            self.best.lower_bound,
            self.best.proven,
            self.generations,
            self.evaluations,
            {"best_cost": best_costs},
        )

    def _round(self, number: int) -> None:
        # Longer rounds look at more columns. So do all while the cores have held no partition.
        length = _luby(number)
        widening = length**0.25 if self.best.columns is not None else number
        per_row = round(self.search.core_per_row * widening)
        self.work += _ROUND_WORK
        for start in self._starts(self.cores.of(per_row)):
            self._offer(start)
            if self.search.local_search is not None and not self._finished():
                self._walk(self.search.local_search, self.cores.of(per_row), start, length)

    def _refinement_is_due(self) -> bool:
        """It pays where the bound is close, yet leaves far more columns than a core holds."""
        is_close = self.best.lower_bound >= _CLOSE * self.best.cost
        is_wide = self.best.n_useful > _WIDE * len(self.cores.columns(self.search.core_per_row))
        has_turn = self.refining_work < _REFINING_SHARE * self.work
        return is_close and is_wide and has_turn and not self._finished()

    def _refine(self, refinement: Refinement) -> None:
        assert self.best.columns is not None
        offered = self.cores.columns(refinement.columns_per_row)
        kept, rest, originals = refinement(
            self.problem, self.prices, self.best.columns, offered, self.rng
        )
        inner = Rounds(self.search, rest, self.rng, self.clock, lambda _cost, _bound: None)
        inner._round(1)
        work = inner.work + _PRICING_WORK_PER_ENTRY * len(rest.rows_of.items)
        self.work += work
        self.refining_work += work
        self.generations += inner.generations
        self.evaluations += inner.evaluations
        self._offer(np.concatenate([kept, originals[inner.best.columns]]))

    def _needs_a_cover(self) -> bool:
        """Unlike a partition, a first cover is never far, so nothing stops the search before it."""
        return self.best.columns is None and not self.problem.partition

    def _finished(self) -> bool:
        if self._needs_a_cover():
            return False
        if self.best.proven or self.clock.expired():
            return True
        # The fewer columns the bound leaves as rivals to the chosen ones, the less there is to try.
        size = self.best.size
        rivals = min(max(self.best.n_useful - size, size), _RIVALS_PER_COLUMN * size, _MOST_RIVALS)
        idle_work = self.work - self.improved_at
        return self.clock.time_limit is None and idle_work >= self.search.patience * rivals

    def _starts(self, core: Core) -> list[Integers]:
        """The best individuals of a new evolution; with no genetic algorithm, no columns at all."""
        if self.search.genetic is None:
            return [np.empty(0, np.int64)]
        decoder = self.search.decoder(core)
        timed = TimedDecoder(decoder, self.clock, show_progress=False)
        evolution = self.search.genetic.run(timed, self.rng, self.clock.expired)
        self.generations += evolution.generations
        self.evaluations += timed.evaluations
        self.work += timed.evaluations * _DECODING_WORK_PER_ROW * core.n_rows
        fittest = zip(evolution.final_orders, evolution.final_weights, strict=True)
        return [
            core.originals[decoder.columns(order, weights)]
            for order, weights in islice(fittest, self.search.walks)
        ]

    def _walk(self, begin: Callable[..., Walk], core: Core, start: Integers, length: int) -> None:
        walk = begin(core, np.flatnonzero(np.isin(core.originals, start)), self.rng)
        shortest = max(int(self.search.walk_work * len(core.rows_of.items)), _ROUND_WORK)
        allowance = deadline = length * shortest
        while (walk.work < deadline or self._needs_a_cover()) and not self._finished():
            before = walk.work
            found = walk.advance(self.best.target, min(_WORK_BETWEEN_CHECKS, allowance // 4))
            self.work += walk.work - before
            if found is not None:
                if not self._offer(core.originals[found]):
                    return  # Better only by rounding.
                deadline = walk.work + allowance

    def _offer(self, columns: Integers) -> bool:
        improved = self.best.offer(columns)
        if improved:
            self.improved_at = self.work
        return improved


def _luby(index: int) -> int:
    """1, 1, 2, 1, 1, 2, 4, ...: restart lengths for when the right length is unknown."""
    while index & (index + 1):
        index -= (1 << (index.bit_length() - 1)) - 1
    return (index + 1) // 2
