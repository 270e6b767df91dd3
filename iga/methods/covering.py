"""`iga_plus`, our solver for set covering. docs/solvers.md has the same steps in words."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import count, repeat, takewhile
from typing import Annotated

import numpy as np

from iga.common import checks
from iga.common.errors import InputError
from iga.common.parameters import Amount, Count, Parameters, Positive, Share
from iga.methods.bounds.multipliers import Multipliers
from iga.methods.bounds.volume import VolumeAlgorithm
from iga.methods.engine.component import Component
from iga.methods.engine.context import Search, Turns
from iga.methods.engine.deadline import Reserves, SearchDeadline
from iga.methods.engine.incumbent import without_redundant
from iga.methods.engine.scheduler import Assembly
from iga.methods.engine.stall import Stall
from iga.methods.exact.branch_and_bound import BranchAndBound
from iga.methods.exact.sub_mip import SubMip
from iga.methods.parts import DecoderMaker, OptionalGenetic, check_block
from iga.methods.presolve.reductions import Presolve, Presolved
from iga.methods.search.crossover import PartitionCrossover
from iga.methods.search.greedy import ThresholdGreedy
from iga.methods.search.lagrangian_greedy import LagrangianGreedy
from iga.methods.search.propagation import BeliefPropagation
from iga.methods.search.refinement import Refinement
from iga.methods.search.restarts import Restarts
from iga.methods.search.rwls import RowWeighting
from iga.methods.search.strands import Strand, interleaved
from iga.methods.search.symmetry import Symmetry
from iga.methods.search.trajectory import Trajectory
from iga.problem.problem import Problem
from iga.solver.run import Run


@dataclass(frozen=True)
class IgaPlus(Parameters):
    """Presolve and a Lagrangian core, then belief propagation and row-weighting local search.

    Parameters
    ----------
    solves
        The kind of problem.
    bound
        How the Lagrangian multipliers are found.
    bound_share, bound_checks
        Its most of the time left, and of its stretches of about four million units of work.
    core_per_row
        The columns of each row in the core of the shortest round.
    genetic, decoder, starts
        The genetic algorithm that begins each round, or None; its decoder; and from how many of
        its best individuals the local search starts.
    local_search
        Or None, for the genetic algorithm alone.
    restarts
        The lengths of the rounds.
    patience, stall
        When a search without a budget ends.
    greedy
        The first cover.
    presolve, propagation, symmetry, crossover, refinement, branch_and_bound, sub_mip
        Each of these steps is left out if it is None.
    narrow_ratio
        A problem with at most so many columns for each row gets no core.
    narrow_bound_share, narrow_bound_checks
        The limits of the bound there, where the multipliers only start the row weights.
    large_cover
        A cover of more columns is large. Each round then improves a cover of its own, and they
        take turns with descents, which are rounds that start from the incumbent.
    large_core_factor
        Those, and belief propagation, then get so many times the columns of each row.
    reserves
        Which steps are skipped when time is short.
    """

    solves: Annotated[str, partial(checks.one_of, choices=["covering"])] = "covering"
    greedy: ThresholdGreedy = ThresholdGreedy()
    presolve: Presolve | None = Presolve()
    bound: Annotated[Callable[..., Multipliers], check_block] = VolumeAlgorithm(tolerance=0.001)
    bound_share: Share = 0.3
    bound_checks: Count = 1000
    core_per_row: Count = 10
    narrow_ratio: Amount = 2
    narrow_bound_share: Share = 0.05
    narrow_bound_checks: Count = 60
    genetic: OptionalGenetic = None
    decoder: DecoderMaker = LagrangianGreedy()
    starts: Count = 1
    local_search: RowWeighting | None = RowWeighting()
    restarts: Restarts = Restarts()
    large_cover: Count = 200
    large_core_factor: Count = 6
    crossover: PartitionCrossover | None = PartitionCrossover()
    refinement: Refinement | None = Refinement()
    sub_mip: SubMip | None = SubMip()
    patience: Positive = 350_000
    stall: Stall = Stall(counted_share=0.16, least_ratio=0.6)
    reserves: Reserves = Reserves()
    branch_and_bound: BranchAndBound | None = BranchAndBound()
    propagation: BeliefPropagation | None = BeliefPropagation()
    symmetry: Symmetry | None = Symmetry()
    uses_workers = True

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.genetic is None and self.local_search is None:
            raise InputError("genetic and local_search cannot both be null")

    def __call__(self, problem: Problem, run: Run) -> None:
        """Offer covers of `problem`, and lower bounds, to `run`."""
        deadline, began = SearchDeadline(run), run.clock.wall_seconds
        first = without_redundant(problem, self.greedy(problem, run.expired))
        run.offer(first)
        deadline.unit_seconds = run.clock.wall_seconds - began

        presolved, components = Presolved(problem), []
        if self.presolve and deadline.affords(self.reserves.presolve):
            presolved.reduce(self.presolve, deadline.share(self.presolve.time_share))
        entries = sum(len(part.rows_of.items) for part in presolved.components)
        for part in presolved.components if deadline.affords(self.reserves.bound) else ():
            components.append(_bounded(self, part, deadline, len(part.rows_of.items) / entries))
            is_whole = part.rows_of is problem.rows_of
            components[-1].incumbent.offer(
                first if is_whole else self.greedy(part, deadline.expired)
            )

        def begin(
            component: Component, rng: np.random.Generator, is_first: bool
        ) -> tuple[Search, Turns]:
            search = _CoveringSearch(self, component, deadline, rng)
            return search, search.turns(is_first)

        Assembly(presolved, components, deadline).search(begin)


def _bounded(
    solver: IgaPlus, problem: Problem, deadline: SearchDeadline, share: float
) -> Component:
    is_wide = problem.n_columns > solver.narrow_ratio * problem.n_rows
    if has_cores := is_wide and deadline.affords(solver.reserves.cores):
        cut_short = deadline.share(solver.bound_share * share, solver.bound_checks)
    else:
        cut_short = deadline.share(solver.narrow_bound_share * share, solver.narrow_bound_checks)
    return Component(problem, solver.bound(problem, cut_short), share, has_cores)


class _CoveringSearch(Search):
    solver: IgaPlus
    _refining_work = 0

    def turns(self, is_first: bool) -> Turns:
        """Only the first worker tries for a proof."""
        solver = self.solver
        proof = solver.branch_and_bound if is_first else None
        proving = proof.turns(self) if proof else repeat(None)
        sub_mip = solver.sub_mip if is_first and self.deadline.is_timed else None
        strands = [rounds := Strand(self._rounds(lambda: rounds.work))]
        if (rwls := solver.local_search) and self._is_large:
            rounds.idle_work = solver.restarts.head_start * self.component.entries
            strands.insert(0, Strand(self._descents(rwls)))
        if solver.propagation and self.deadline.affords(solver.reserves.propagation):
            per_row = solver.core_per_row * (solver.large_core_factor if self._is_large else 1)
            crossed = solver.crossover is not None
            strands.insert(0, solver.propagation.strand(self, per_row, crossed, self._is_large))
        if solver.symmetry and rwls:
            strands.append(solver.symmetry.strand(self, rwls, solver.reserves.symmetry))
        for _ in interleaved(self, strands):
            next(proving)
            yield True
            if sub_mip and self.has_stalled() and not self.is_finished():
                sub_mip(self.component, self.deadline)
                sub_mip = None

    @property
    def _is_large(self) -> bool:
        return self.incumbent.size > self.solver.large_cover

    def _numbers(self) -> Iterator[int]:
        """Of rounds, while there is time to begin one. Setting one up may itself end the search."""
        reserve = self.solver.reserves.local_search
        return takewhile(
            lambda _: self.deadline.affords(reserve) and not self.is_finished(), count(1)
        )

    def _rounds(self, own_work: Callable[[], int]) -> Turns:
        for number in self._numbers():
            yield from self._round(number)
            yield from self._refinements(own_work)

    def _round(self, number: int) -> Turns:
        solver, per_row = self.solver, self.begin_round(number)
        starts = self.starts(per_row, self.deadline.affords(solver.reserves.evolution))
        if solver.local_search and solver.local_search.is_plateau(number, self.component):
            starts = iter([solver.greedy(self.component.problem, self.deadline.expired)])
        for columns in starts:
            if solver.local_search:
                start = solver.local_search.for_round(number, self.component)
                core, is_large = self.component.core(per_row), self._is_large
                trajectory = Trajectory(self, start, core, columns, solver.crossover, is_large)
                # The descent of a large cover is long, and has long pauses.
                yield from trajectory.until_idle(solver.restarts.idle_work(number, core), is_large)
        yield True

    def _descents(self, rwls: RowWeighting) -> Turns:
        """Rounds that start from the incumbent, and anew once they have fallen behind it."""
        solver, best = self.solver, self.incumbent
        restarts, number = solver.restarts, 1
        for _ in self._numbers():
            assert best.columns is not None
            core = self.component.core(self.begin_round(number) * solver.large_core_factor)
            start = rwls.for_descent(number, self.component)
            trajectory = Trajectory(self, start, core, best.columns, solver.crossover)
            for _ in trajectory.until_idle(restarts.idle_work(number, core), restarts.descent_wait):
                yield True
                if best.cost < (1 - restarts.most_lag) * trajectory.reached:
                    break
            else:
                number += 1

    def _refinements(self, own_work: Callable[[], int]) -> Turns:
        solver, refinement = self.solver, self.solver.refinement
        while (
            refinement
            and self._refining_work < refinement.work_share * own_work()
            and self.deadline.affords(solver.reserves.evolution)
            and refinement.suits(self.component, solver.core_per_row)
        ):
            fixed, rest = refinement.fix(self.component, self.rng)
            inner = _CoveringSearch(
                solver, _bounded(solver, rest, self.deadline, 1), self.deadline, self.rng
            )
            for _ in inner._round(refinement.round):
                pass
            if inner.incumbent.columns is not None:
                found = np.concatenate([fixed, rest.originals[inner.incumbent.columns]])
                self.incumbent.offer(found, crossed=solver.crossover is not None)
            work = inner.work + refinement.bound_work * inner.component.entries
            self._refining_work += work
            self.add_work(work)
            yield True
