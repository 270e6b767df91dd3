"""Our search, not the paper's: price the rows, then evolve and hill-climb on a core."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from iga import checks
from iga.arrays import Flags, Integers
from iga.errors import InputError
from iga.genetic.algorithm import GeneticAlgorithm
from iga.pricing.core import Core, promising
from iga.pricing.prices import Prices
from iga.problem.cover import coverage
from iga.problem.problem import Problem
from iga.solver.clock import Clock
from iga.solver.incumbent import Incumbent
from iga.solver.search import KINDS, ColumnDecoder, Outcome, Walk, check_block
from iga.solver.timed_decoder import TimedDecoder

_WORK_BETWEEN_CHECKS = 2_000_000  # Some milliseconds.
_DECODING_WORK_PER_ROW = 20
_ROUND_WORK = 200_000  # What a round costs outside its kernels.


@dataclass(frozen=True)
class PricedSearch:
    """Each round evolves a new population, and walks on from its best individuals.

    Work is counted in matrix entries read, so that a seed fixes the result on any machine.
    """

    solves: str
    pricing: Callable[[Problem, Callable[[], bool]], Prices]
    core_per_row: int
    genetic: GeneticAlgorithm | None
    decoder: Callable[[Core], ColumnDecoder]
    local_search: Callable[[Core, Integers, np.random.Generator], Walk] | None
    walks: int  # In each round.
    walk_work: float  # Without improvement, for each entry of the core, in the shortest walks.
    patience: float  # Work without improvement that ends the search, for each chosen column.

    def __post_init__(self) -> None:
        checks.one_of("solves", self.solves, KINDS)
        checks.whole("core_per_row", self.core_per_row)
        checks.whole("walks", self.walks)
        checks.positive("walk_work", self.walk_work)
        checks.positive("patience", self.patience)
        check_block("pricing", self.pricing)
        check_block("decoder", self.decoder)
        if self.genetic is None and self.local_search is None:
            raise InputError("genetic and local_search cannot both be null")
        if self.genetic is not None:
            check_block("genetic", self.genetic, "run")
        if self.local_search is not None:
            check_block("local_search", self.local_search)

    def run(self, problem: Problem, rng: np.random.Generator, clock: Clock) -> Outcome:
        return _Rounds(self, problem, rng, clock).play()


class _Rounds:
    def __init__(
        self, search: PricedSearch, problem: Problem, rng: np.random.Generator, clock: Clock
    ) -> None:
        self.search, self.problem, self.rng, self.clock = search, problem, rng, clock
        self.prices = search.pricing(problem, clock.expired)
        self.best = Incumbent(problem, self.prices, clock)
        self.per_row = search.core_per_row
        self.promising = promising(problem, self.prices.reduced_costs, self.per_row)
        self.idle_work = self.generations = self.evaluations = 0
        self.core_target = np.inf
        self.core = self._core_of(self.promising)

    def play(self) -> Outcome:
        best_costs: list[float] = []
        rounds = 0
        while rounds == 0 or not self._finished():
            rounds += 1
            self.idle_work += _ROUND_WORK
            for start in self._starts():
                self._offer(start)
                self._narrow_core()
                if self.search.local_search is not None and not self._finished():
                    self._walk(self.search.local_search, start, _luby(rounds))
            self._narrow_core()
            best_costs += [self.best.cost] * max(1, self.generations + 1 - len(best_costs))
            if self.best.columns is None:
                self._widen_core()
        return Outcome(
            self.best.columns,
            self.best.lower_bound,
            self.best.proven,
            self.generations,
            self.evaluations,
            {"best_cost": best_costs},
        )

    def _finished(self) -> bool:
        if self.best.columns is None and not self.problem.partition:
            return False  # A first cover is never far.
        if self.best.proven or self.clock.expired():
            return True
        unlimited = self.clock.time_limit is None
        return unlimited and self.idle_work >= self.search.patience * self.best.size

    def _starts(self) -> list[Integers]:
        """The best individuals of a new evolution; with no genetic algorithm, no columns at all."""
        if self.search.genetic is None:
            return [np.empty(0, np.int64)]
        decoder = self.search.decoder(self.core)
        timed = TimedDecoder(decoder, self.clock, show_progress=False)
        evolution = self.search.genetic.run(timed, self.rng, self.clock.expired)
        self.generations += evolution.generations
        self.evaluations += timed.evaluations
        self.idle_work += timed.evaluations * _DECODING_WORK_PER_ROW * self.problem.n_rows
        fittest = zip(evolution.final_orders, evolution.final_weights, strict=True)
        return [
            self.core.originals[decoder.columns(order, weights)]
            for order, weights in list(fittest)[: self.search.walks]
        ]

    def _walk(self, begin: Callable[..., Walk], start: Integers, length: int) -> None:
        core = self.core
        walk = begin(core, np.flatnonzero(np.isin(core.originals, start)), self.rng)
        allowance = int(length * self.search.walk_work * len(core.rows_of.items)) + 1
        deadline = allowance
        while walk.work < deadline and not self._finished():
            before = walk.work
            found = walk.advance(self.best.target, min(_WORK_BETWEEN_CHECKS, deadline - before))
            self.idle_work += walk.work - before
            if found is not None:
                if not self._offer(core.originals[found]):
                    return  # Better only by rounding.
                deadline = walk.work + allowance

    def _offer(self, columns: Integers) -> bool:
        improved = self.best.offer(columns)
        if improved:
            self.idle_work = 0
        return improved

    def _narrow_core(self) -> None:
        """Drop the columns that the bound rules out. If a row has none left, that is a proof."""
        if self.best.proven or self.best.target >= self.core_target or self.clock.expired():
            return
        self.core_target = self.best.target
        # Each row's column of lowest reduced cost is in the core, so the core speaks for all.
        useful = self.promising & self.best.useful_columns()
        if coverage(self.problem, np.flatnonzero(useful)).min() == 0:
            self.best.declare_optimal()
        elif useful.sum() < self.core.n_columns:
            self.core = self._core_of(useful)

    def _widen_core(self) -> None:
        """A core always holds a cover, but it may hold no partition."""
        if self.per_row < self.problem.n_columns:
            self.per_row *= 2
            self.promising = promising(self.problem, self.prices.reduced_costs, self.per_row)
            self.core = self._core_of(self.promising)

    def _core_of(self, columns: Flags) -> Core:
        return Core(self.problem, np.flatnonzero(columns), self.prices)


def _luby(index: int) -> int:
    """1, 1, 2, 1, 1, 2, 4, ...: restart lengths for when the right length is unknown."""
    while index & (index + 1):
        index -= (1 << (index.bit_length() - 1)) - 1
    return (index + 1) // 2
