"""The search among symmetric covers: those that an automorphism maps onto themselves."""

from dataclasses import dataclass
from itertools import chain

import numpy as np

from iga.common.arrays import Integers
from iga.common.compiled import kernel
from iga.common.parameters import Amount, Count, Parameters, Share
from iga.methods.bounds.multipliers import multipliers_for
from iga.methods.engine.component import Component
from iga.methods.engine.context import Context, Search, Steps
from iga.methods.presolve.subproblem import Subproblem
from iga.methods.search.automorphisms import Automorphisms, hashed
from iga.methods.search.greedy import ThresholdGreedy
from iga.methods.search.inner_round import offering_covers
from iga.methods.search.rounds import Rounds
from iga.methods.search.rwls import RowWeighting
from iga.methods.search.trajectory import Trajectory
from iga.problem.problem import Problem

_FACTORS = 5  # Of a product of automorphisms, which makes a new random one.
_QUOTIENT_WORK = 3  # For each entry of the problem.


@dataclass(frozen=True)
class Symmetry(Parameters):
    """A search among covers with a prescribed automorphism: the Kramer-Mesner method for designs.

    Such a cover holds all the columns of an orbit or none, so it is a cover of a smaller problem
    with one column for each orbit. Designs and codes often have their best covers among these. In
    the published method the group is chosen beforehand. We draw a new automorphism for each round,
    and give the smaller problem a short local search. That gives no lower bound.

    Parameters
    ----------
    most_colours
        The search ends at once if colour refinement gives more colours than this share of the
        columns, since there is then little symmetry.
    generators
        How many automorphisms to look for. Each round uses a random product of these.
    finding_per_entry, most_finding
        The work that looking for them may take: for each entry of the matrix, and at most.
    work_per_entry
        The work that a round may do without improvement, for each entry of the smaller problem.
    patience
        The search leads from when it has found automorphisms until it has done this much work for
        each entry without improving the incumbent.
    leading_ratio, trailing_ratio
        Its work for each unit of the other rounds' work, while it leads and while it does not.
    """

    most_colours: Share = 0.25
    generators: Count = 6
    finding_per_entry: Count = 5000
    most_finding: Count = 300_000_000
    work_per_entry: Count = 200
    patience: Amount = 8000
    leading_ratio: Amount = 8
    trailing_ratio: Amount = 0.5

    def search(self, rounds: Rounds, rwls: RowWeighting, context: Context) -> Search:
        """Rounds under random automorphisms, while there are any and there is time for one."""
        problem, entries = context.problem, context.component.entries
        group, reserve = Automorphisms(problem), rounds.reserves.symmetry

        def steps() -> Steps:
            most_work = min(self.finding_per_entry * entries, self.most_finding)
            sweeps = group.find(self.generators, self.most_colours * problem.n_columns, context.rng)
            while context.deadline.affords(reserve) and search.work <= most_work:
                if (work := next(sweeps, None)) is None:
                    break
                yield work
            images = np.arange(problem.n_columns)
            while group.found and context.deadline.affords(reserve):
                for place in context.rng.integers(len(group.found), size=_FACTORS):
                    images = group.found[place][images]
                yield from self._round(context, rwls, rounds, orbits_of(images))

        def ratio() -> float:
            is_leading = group.found and search.idle_work < self.patience * entries
            return self.leading_ratio if is_leading else self.trailing_ratio

        search: Search = Search(steps(), ratio, rounds.restarts.head_start * entries)
        return search

    def _round(self, outer: Context, rwls: RowWeighting, rounds: Rounds, orbits: Integers) -> Steps:
        smaller, restarts = quotient(outer.problem, orbits), rounds.restarts
        multipliers = multipliers_for(smaller, np.zeros(smaller.n_rows))
        component = Component(smaller, multipliers, has_cores=False)
        inner = Context(component, outer.deadline, outer.rng)
        inner.incumbent.offer(first := ThresholdGreedy()(smaller, outer.deadline.expired))
        own = Trajectory(inner, restarts, rwls.for_round(1, component), component.core(0), first)
        setting_up = restarts.least_work + _QUOTIENT_WORK * outer.component.entries
        steps = own.until_idle(self.work_per_entry * component.entries)

        def offer(chosen_orbits: Integers) -> None:
            outer.incumbent.offer(np.flatnonzero(np.isin(orbits, chosen_orbits)))

        yield from offering_covers(chain([setting_up], steps), inner, outer, offer)


def quotient(problem: Problem, orbits: Integers) -> Problem:
    """The problem with one column for each orbit, and one row of all those that become alike."""
    is_kept = np.zeros(problem.n_rows, np.bool_)
    alike = hashed(problem.columns_of, orbits.astype(np.uint64))
    is_kept[np.unique(alike, return_index=True)[1]] = True
    merged = Subproblem(problem, np.arange(problem.n_columns), is_kept)
    merged.merge(orbits, np.bincount(orbits, problem.costs).astype(np.float64))
    return merged


@kernel
def orbits_of(images: Integers) -> Integers:
    """For each column, the number of its cycle in this permutation."""
    orbits, count = np.full(len(images), -1), 0
    for first in range(len(images)):
        column, is_new = first, orbits[first] < 0
        while orbits[column] < 0:
            orbits[column], column = count, images[column]
        count += is_new
    return orbits
