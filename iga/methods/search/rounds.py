"""Rounds of local search: from new starts, or as descents from the incumbent."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from itertools import count
from typing import Any, Self

import numpy as np

from iga.common.arrays import Integers
from iga.methods.bounds.core import Core
from iga.methods.engine.context import Context, Search, Steps
from iga.methods.paper.timed_decoder import TimedDecoder
from iga.methods.parts import DecoderMaker, OptionalGenetic
from iga.methods.search.crossover import PartitionCrossover
from iga.methods.search.greedy import ThresholdGreedy
from iga.methods.search.restarts import Restarts, luby
from iga.methods.search.rwls import RowWeighting
from iga.methods.search.trajectory import LocalSearchSettings, Trajectory


@dataclass(frozen=True)
class Rounds:
    """Each round improves a start by local search. `IgaPlus` explains the fields."""

    core_per_row: int
    genetic: OptionalGenetic
    decoder: DecoderMaker
    starts: int
    local_search: LocalSearchSettings | None
    restarts: Restarts
    reserves: Any  # The `Reserves` or the `PartitionReserves`.
    crossover: PartitionCrossover | None = None
    greedy: ThresholdGreedy = ThresholdGreedy()  # noqa: RUF009 (it is frozen)
    large_cover: float = np.inf
    large_core_factor: int = 1

    @classmethod
    def of(cls, settings: Mapping[str, Any]) -> Self:
        """From those of a solver's settings that are fields here."""
        return cls(**{it.name: settings[it.name] for it in fields(cls) if it.name in settings})

    def is_large(self, context: Context) -> bool:
        """Whether the incumbent has so many columns that a new start would hardly catch up."""
        return context.incumbent.size > self.large_cover

    def search(self, context: Context, ratio: float = 1) -> Search:
        """Rounds from new starts. For a large cover, the descents get a head start."""

        def steps() -> Steps:
            while context.deadline.affords(self.reserves.local_search):
                yield from self.round(context, next(numbers))

        numbers = count(1)
        delay = self.restarts.head_start * bool(self.local_search and self.is_large(context))
        return Search(steps(), lambda: ratio, delay * context.component.entries)

    def round(self, context: Context, number: int) -> Steps:
        """The round of this number, from 1."""
        component, local_search = context.component, self.local_search
        per_row, starts, work = self._core_width(context, number), [np.empty(0, np.int64)], 0
        if isinstance(local_search, RowWeighting) and local_search.is_plateau(number, component):
            starts = [self.greedy(context.problem, context.deadline.expired)]
        elif self.genetic and self.starts and context.deadline.affords(self.reserves.evolution):
            starts, work = self._evolved(context, component.core(per_row))
            for columns in starts:
                context.incumbent.offer(columns)
        yield self.restarts.least_work + work
        if local_search is None:
            return
        for columns in starts:
            start, core = local_search.for_round(number, component), component.core(per_row)
            is_large = self.is_large(context)
            own = Trajectory(context, self.restarts, start, core, columns, self.crossover, is_large)
            # The descent of a large cover is long, and has long pauses.
            yield from own.until_idle(self.restarts.idle_work(number, core), is_large)

    def descents(self, rwls: RowWeighting, context: Context) -> Search | None:
        """Rounds that start from a large incumbent, and anew once they have fallen behind it."""
        best, restarts, component = context.incumbent, self.restarts, context.component

        def steps() -> Steps:
            number = 1
            while best.columns is not None and context.deadline.affords(self.reserves.local_search):
                per_row = self._core_width(context, number) * self.large_core_factor
                core, start = component.core(per_row), rwls.for_descent(number, component)
                own = Trajectory(context, restarts, start, core, best.columns, self.crossover)
                yield restarts.least_work
                idle_work = max(restarts.descent_share * restarts.idle_work(number, core), 1)
                for work in own.until_idle(idle_work, restarts.descent_wait):
                    yield work
                    if best.cost < (1 - restarts.most_lag) * own.reached:
                        break
                else:
                    number += 1

        return Search(steps()) if self.is_large(context) else None

    def _core_width(self, context: Context, number: int) -> int:
        """The columns of each row. Until there is a solution, they grow fast."""
        has_none = context.incumbent.columns is None
        growth = number if has_none else luby(number) ** self.restarts.core_growth
        return round(self.core_per_row * growth)

    def _evolved(self, context: Context, core: Core) -> tuple[list[Integers], int]:
        """The best individuals of a new evolution, and its work."""
        assert self.genetic is not None
        decoder, run = self.decoder(core), context.deadline.run
        timed = TimedDecoder(decoder, run)
        evolved = self.genetic.run(timed, context.rng, context.deadline.expired)
        run.generations += evolved.generations
        best = list(zip(evolved.final_orders, evolved.final_weights, strict=True))[: self.starts]
        work = timed.evaluations * self.restarts.decoding_work * core.n_rows
        return [core.originals[decoder.columns(*genes)] for genes in best], work
