"""`iga_plus`, our solver for set covering. docs/solvers.md has the same steps in words."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Annotated

from iga.common import checks
from iga.common.errors import InputError
from iga.common.parameters import Amount, Count, Parameters, Positive, Share
from iga.methods.bounds.multipliers import Multipliers
from iga.methods.bounds.volume import VolumeAlgorithm
from iga.methods.engine.component import Component
from iga.methods.engine.context import Searches
from iga.methods.engine.deadline import Reserves, SearchDeadline
from iga.methods.engine.incumbent import without_redundant
from iga.methods.engine.scheduler import Scheduler
from iga.methods.engine.stall import Stall
from iga.methods.exact.branch_and_bound import BranchAndBound
from iga.methods.exact.sub_mip import SubMip
from iga.methods.parts import DecoderMaker, OptionalGenetic, check_block
from iga.methods.presolve.reductions import Presolve, Presolved
from iga.methods.search.crossover import PartitionCrossover
from iga.methods.search.greedy import ThresholdGreedy
from iga.methods.search.lagrangian_greedy import LagrangianGreedy
from iga.methods.search.own import OwnSearches, own_searches
from iga.methods.search.propagation import BeliefPropagation
from iga.methods.search.refinement import Refinement
from iga.methods.search.restarts import Restarts
from iga.methods.search.rounds import Rounds
from iga.methods.search.rwls import RowWeighting
from iga.methods.search.symmetry import Symmetry
from iga.problem.problem import Problem
from iga.solver.run import Run


@dataclass(frozen=True)
class IgaPlus(Parameters):
    """Our solver for set covering: local search and belief propagation on a Lagrangian core.

    docs/solvers.md describes the steps, and defines terms such as core, round, gap and work.

    Parameters
    ----------
    solves
        The kind of problem, `covering`.
    greedy
        The greedy rule that makes the first cover.
    presolve
        The reductions that come before the search, or None for none.
    bound
        The method that finds the Lagrangian multipliers, and with them the lower bound.
    bound_share
        The largest share of the remaining time that the bound may use.
    bound_checks
        The most checks of the clock that the bound may make, which limits it where there is no time
        limit. About four million units of work lie between two checks.
    core_per_row
        How many columns of each row the core has in the shortest round.
    narrow_ratio
        A problem with at most this many times as many columns as rows is searched whole, with no
        core.
    narrow_bound_share, narrow_bound_checks
        `bound_share` and `bound_checks` for a problem with no core. Its multipliers only set the
        first row weights, so they need less care.
    genetic
        The genetic algorithm that can begin each round, or None.
    decoder
        The decoder of that genetic algorithm.
    starts
        How many of the genetic algorithm's best individuals the local search starts from. With 0,
        the genetic algorithm does not run.
    local_search
        The local search of each round, or None for the genetic algorithm alone.
    restarts
        The lengths of the rounds.
    large_cover
        A cover with more columns than this is large. Rounds from new starts then take turns with
        descents, which start from the incumbent.
    large_core_factor
        For a large cover, descents and belief propagation get a core this many times as wide.
    crossover, refinement, propagation, symmetry, branch_and_bound, sub_mip
        The settings of each of these steps, or None to leave the step out.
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
    starts: Annotated[int, partial(checks.whole, least=0)] = 1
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
    searches: OwnSearches = field(default_factory=dict)
    uses_workers = True

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.local_search is None and not (self.genetic and self.starts):
            raise InputError("genetic and local_search cannot both be null, or starts be 0")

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
            components.append(self._bounded(part, deadline, len(part.rows_of.items) / entries))
            own = first if part.rows_of is problem.rows_of else self.greedy(part, deadline.expired)
            components[-1].incumbent.offer(own)
        searches = self._searches(deadline) | own_searches(self.searches)
        Scheduler(presolved, components, deadline).run(searches, self.stall, self.patience)

    def _searches(self, deadline: SearchDeadline) -> Searches:
        """Among equals, the first gets the next step."""
        rwls, rounds = self.local_search, Rounds.of(vars(self))
        bounded = partial(self._bounded, deadline=deadline, share=1)
        searches = {
            "propagation": self.propagation and partial(self.propagation.search, rounds),
            "descents": rwls and partial(rounds.descents, rwls),
            "rounds": rounds.search,
            "refinement": self.refinement and partial(self.refinement.search, rounds, bounded),
            "symmetry": rwls and self.symmetry and partial(self.symmetry.search, rounds, rwls),
            "branch_and_bound": self.branch_and_bound and self.branch_and_bound.search,
            "sub_mip": self.sub_mip and self.sub_mip.search,
        }
        return {name: search for name, search in searches.items() if callable(search)}

    def _bounded(self, problem: Problem, deadline: SearchDeadline, share: float) -> Component:
        is_wide = problem.n_columns > self.narrow_ratio * problem.n_rows
        if has_cores := is_wide and deadline.affords(self.reserves.cores):
            cut_short = deadline.share(self.bound_share * share, self.bound_checks)
        else:
            cut_short = deadline.share(self.narrow_bound_share * share, self.narrow_bound_checks)
        return Component(problem, self.bound(problem, cut_short), share, has_cores)
