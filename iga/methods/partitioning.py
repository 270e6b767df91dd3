"""`partition`, our solver for set partitioning. docs/solvers.md has the same steps in words."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import count, repeat
from typing import Annotated

import numpy as np

from iga.common import checks
from iga.common.errors import InputError
from iga.common.parameters import Count, Parameters, Positive, Share
from iga.methods.bounds.linear import LinearRelaxation
from iga.methods.bounds.multipliers import Multipliers, multipliers_for
from iga.methods.bounds.volume import VolumeAlgorithm
from iga.methods.engine.component import Component
from iga.methods.engine.context import Search, Turns
from iga.methods.engine.deadline import PartitionReserves, SearchDeadline
from iga.methods.engine.scheduler import Assembly
from iga.methods.engine.stall import Stall
from iga.methods.exact.branch_and_bound import BranchAndBound
from iga.methods.exact.branching import Branching
from iga.methods.exact.diving import Diving
from iga.methods.exact.sub_mip import solve_sub_mip
from iga.methods.exact.widening import Widening
from iga.methods.parts import DecoderMaker, OptionalGenetic, check_block
from iga.methods.presolve.reductions import Presolved
from iga.methods.search.no_overlap import NoOverlap
from iga.methods.search.repartition import Repartition
from iga.methods.search.restarts import Restarts
from iga.methods.search.trajectory import Trajectory
from iga.problem.problem import Problem
from iga.solver.bound import TOLERANCE
from iga.solver.run import Run


@dataclass(frozen=True)
class Partition(Parameters):
    """The linear relaxation, then enumeration, diving and local search in turns.

    Parameters
    ----------
    solves
        The kind of problem.
    bound
        How the Lagrangian multipliers are found.
    bound_share, bound_checks
        Its most of the time left, and of its stretches of work between two looks at the clock.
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
    exact
        Enumeration, diving, branch and bound, and the sub-MIP; or None, for the local search alone.
    reserves
        Which steps are skipped when time is short.
    """

    solves: Annotated[str, partial(checks.one_of, choices=["partitioning"])] = "partitioning"
    bound: Annotated[Callable[..., Multipliers], check_block] = LinearRelaxation()
    bound_share: Share = 0.5
    bound_checks: Count = 1000
    core_per_row: Count = 25
    genetic: OptionalGenetic = None
    decoder: DecoderMaker = NoOverlap()
    starts: Count = 1
    local_search: Repartition | None = Repartition()
    restarts: Restarts = Restarts(work_per_entry=1000)
    exact: Branching | None = Branching()
    patience: Positive = 5_000_000
    stall: Stall = Stall()
    reserves: PartitionReserves = PartitionReserves()
    uses_workers = True

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.genetic is None and self.local_search is None:
            raise InputError("genetic and local_search cannot both be null")

    def __call__(self, problem: Problem, run: Run) -> None:
        """Offer partitions of `problem`, and lower bounds, to `run`."""
        deadline = SearchDeadline(run)
        deadline.unit_seconds = min(_seconds_for_a_pass(problem, run) for _ in range(2))
        is_affordable = deadline.affords(self.reserves.relaxation)
        bound = self.bound if is_affordable else VolumeAlgorithm()
        multipliers = bound(problem, deadline.share(self.bound_share, self.bound_checks))

        def begin(component: Component, rng: np.random.Generator, _: bool) -> tuple[Search, Turns]:
            search = Search(self, component, deadline, rng)
            return search, self._turns(search)

        Assembly(Presolved(problem), [Component(problem, multipliers)], deadline).search(begin)

    def _turns(self, search: Search) -> Turns:
        exact = self.exact and _exact_turns(search, self.exact, self.reserves)
        # Enumeration's margin for rounding leaves a gap, unless the granularity closes it.
        is_fine = search.incumbent.granularity < TOLERANCE * search.component.problem.costs.sum()
        needs_tree = self.exact and is_fine
        proving = BranchAndBound().turns(search) if needs_tree else repeat(None)
        for _ in self._rounds(search):
            next(proving)
            yield True
            while exact and not (search.incumbent.proven or search.deadline.expired()):
                if not (work := next(exact)):
                    break
                search.add_work(work)
                yield True

    def _rounds(self, search: Search) -> Turns:
        for number in count(1):
            if search.is_finished() or not search.deadline.affords(self.reserves.local_search):
                return
            per_row = search.begin_round(number)
            may_evolve = search.deadline.affords(self.reserves.evolution)
            for columns in search.starts(per_row, may_evolve):
                if self.local_search:
                    core = search.component.core(per_row)
                    trajectory = Trajectory(search, self.local_search.start, core, columns)
                    yield from trajectory.until_idle(self.restarts.idle_work(number, core))
            yield True


def _seconds_for_a_pass(problem: Problem, run: Run) -> float:
    began = run.clock.cpu_seconds
    multipliers_for(problem, np.zeros(problem.n_rows))
    return run.clock.cpu_seconds - began


def _exact_turns(search: Search, params: Branching, reserves: PartitionReserves) -> Iterator[int]:
    """Yields the work of each turn, or 0 when it is the local search's."""
    widening, diving = Widening(search.component, params), None
    widening_work = diving_work = 0
    problem = search.component.problem
    has_few_rows = problem.n_rows <= params.few_rows
    ratio = params.few_rows_ratio if has_few_rows else params.many_rows_ratio
    may_try_sub_mip, affords = search.deadline.is_timed, search.deadline.affords
    while True:
        is_dived_out = bool(diving and diving.is_over) or not affords(reserves.relaxation)
        own_work = widening_work + diving_work
        is_widening_due = is_dived_out or widening_work <= params.head_start + ratio * diving_work
        if may_try_sub_mip and (is_dived_out or search.has_stalled()):
            if affords(reserves.sub_mip * search.incumbent.n_unfixed / problem.n_columns):
                solve_sub_mip(search.component, search.deadline, params.sub_mip_share)
            may_try_sub_mip, work = False, 1
        elif search.work - own_work < params.local_search_ratio * own_work:
            work = 0
        elif is_widening_due and not widening.is_over and affords(reserves.enumeration):
            widening_work += (work := widening.advance())
        elif not is_dived_out:
            diving = diving or Diving(search, params)
            diving_work += (work := diving.advance())
        else:
            work = 0
        yield work
