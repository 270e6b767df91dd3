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
        its best individuals the local search starts. With 0 starts, it does not run.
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
