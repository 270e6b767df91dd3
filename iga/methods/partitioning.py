"""`partition`, our solver for set partitioning. docs/solvers.md has the same steps in words."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Annotated

import numpy as np

from iga.common import checks
from iga.common.errors import InputError
from iga.common.parameters import Count, Parameters, Positive, Share
from iga.methods.bounds.linear import LinearRelaxation
from iga.methods.bounds.multipliers import Multipliers, multipliers_for
from iga.methods.bounds.volume import VolumeAlgorithm
from iga.methods.engine.component import Component
from iga.methods.engine.context import Context, Search, Searches
from iga.methods.engine.deadline import PartitionReserves, SearchDeadline
from iga.methods.engine.scheduler import Scheduler
from iga.methods.engine.stall import Stall
from iga.methods.exact.branch_and_bound import BranchAndBound
from iga.methods.exact.branching import Branching
from iga.methods.exact.diving import diving
from iga.methods.exact.sub_mip import sub_mip_search
from iga.methods.exact.widening import widening
from iga.methods.parts import DecoderMaker, OptionalGenetic, check_block
from iga.methods.presolve.reductions import Presolved
from iga.methods.search.no_overlap import NoOverlap
from iga.methods.search.own import OwnSearches, own_searches
from iga.methods.search.repartition import Repartition
from iga.methods.search.restarts import Restarts
from iga.methods.search.rounds import Rounds
from iga.problem.problem import Problem
from iga.solver.bound import TOLERANCE
from iga.solver.run import Run


@dataclass(frozen=True)
class Partition(Parameters):
    """Our solver for set partitioning: enumeration, diving and local search, in turns.

    docs/solvers.md describes the steps, and defines terms such as core, round, gap and work.

    Parameters
    ----------
    solves
        The kind of problem, `partitioning`.
    bound
        The method that finds the Lagrangian multipliers, and with them the lower bound.
    bound_share
        The largest share of the remaining time that the bound may use.
    bound_checks
        The most checks of the clock that the bound may make, which limits it where there is no time
        limit.
    core_per_row
        How many columns of each row the core has in the shortest round.
    genetic
        The genetic algorithm that begins each round, or None.
    decoder
        The decoder of that genetic algorithm.
    starts
        How many of the genetic algorithm's best individuals the local search starts from.
    local_search
        The local search of each round, or None for the genetic algorithm alone.
    restarts
        The lengths of the rounds.
    exact
        The settings of enumeration, diving and the sub-MIP. None leaves out these and branch and
        bound, which has no settings here.
    patience
        Without a budget, the solver stops after this much work without improvement, for each
        alternative column that `stall` counts.
    stall
        How those columns are counted.
    reserves
        How much time must be left for each step to begin.
    searches
        Further searches of your own, by name. docs/extending.md has an example.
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
    searches: OwnSearches = field(default_factory=dict)
    uses_workers = True

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.genetic is None and self.local_search is None:
            raise InputError("genetic and local_search cannot both be null")

    def __call__(self, problem: Problem, run: Run) -> None:
        """Offer partitions of `problem`, and lower bounds, to `run`."""
        deadline = SearchDeadline(run)
        one_pass = partial(multipliers_for, problem, np.zeros(problem.n_rows))
        deadline.unit_seconds = min(run.clock.seconds_for(one_pass) for _ in range(2))
        is_affordable = deadline.affords(self.reserves.relaxation)
        bound = self.bound if is_affordable else VolumeAlgorithm()
        multipliers = bound(problem, deadline.share(self.bound_share, self.bound_checks))
        scheduler = Scheduler(Presolved(problem), [Component(problem, multipliers)], deadline)
        scheduler.run(self._searches() | own_searches(self.searches), self.stall, self.patience)

    def _searches(self) -> Searches:
        rounds = Rounds.of(vars(self))
        if (exact := self.exact) is None:
            return {"rounds": rounds.search}
        return {
            "rounds": partial(rounds.search, ratio=max(exact.local_search_ratio, 1e-9)),
            "enumeration": partial(_enumeration, exact, self.reserves),
            "diving": partial(_diving, exact, self.reserves),
            "branch_and_bound": _branch_and_bound,
            "sub_mip": partial(_sub_mip, exact, self.reserves),
        }


def _enumeration(params: Branching, reserves: PartitionReserves, context: Context) -> Search:
    def ratio() -> float:
        share = params.enumeration_share(context.problem) if "diving" in context.searches else 1
        return share * context.deadline.affords(reserves.enumeration)

    return Search(widening(context, params), ratio)


def _diving(params: Branching, reserves: PartitionReserves, context: Context) -> Search | None:
    share = params.enumeration_share(context.problem)
    search = Search(
        diving(context, params, reserves.relaxation),
        lambda: 1 - share * ("enumeration" in context.searches),
        idle_work=params.head_start * (1 - share) / share,
    )
    return search if context.deadline.affords(reserves.relaxation) else None


def _branch_and_bound(context: Context) -> Search | None:
    """Enumeration's margin for rounding leaves a gap, unless the granularity closes it."""
    is_fine = context.incumbent.granularity < TOLERANCE * context.problem.costs.sum()
    return BranchAndBound().search(context) if is_fine else None


def _sub_mip(params: Branching, reserves: PartitionReserves, context: Context) -> Search | None:
    best, reserve = context.incumbent, reserves.sub_mip / context.problem.n_columns
    return sub_mip_search(
        context,
        params.sub_mip_share,
        lambda: context.has_stalled or "diving" not in context.searches,
        lambda: context.deadline.affords(reserve * best.n_unfixed),
    )
