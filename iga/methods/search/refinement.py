"""Refinement: fix the part of a cover that the multipliers favour, and solve the rest anew."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Annotated

import numpy as np

from iga.common.arrays import Integers
from iga.common.parameters import Amount, Count, Parameters, Share, within
from iga.methods.engine.component import Component
from iga.methods.engine.context import Context, Search, Steps
from iga.methods.presolve.subproblem import Subproblem
from iga.methods.search.inner_round import offering_covers
from iga.methods.search.rounds import Rounds
from iga.problem.cover import coverage
from iga.problem.problem import Problem
from iga.problem.sparse import take


@dataclass(frozen=True)
class Refinement(Parameters):
    """The refining procedure of Caprara, Fischetti and Toth (1999).

    It fixes the incumbent's columns that add least to the gap. The rows that they leave form a
    smaller problem, with its own multipliers and core. The authors fix a growing share of the rows,
    and solve the rest in full. We fix a constant share of the columns, chosen with noise, and give
    the rest one round.

    Parameters
    ----------
    kept_share
        The share of the incumbent's columns that is fixed.
    columns_per_row
        How many columns of each row the smaller problem has, besides the incumbent's.
    noise
        Each column's part of the gap is raised by a random amount, up to this multiple of the mean
        part.
    widest_gap
        Refinement runs only while the gap is at most this share of the cost.
    least_excess
        Refinement runs only while reduced-cost fixing leaves more than this many times the columns
        of a core.
    work_share
        The largest share of all work that refinement may get.
    round
        The smaller problem gets the length and the core of the round with this number.
    bound_work
        The work that is counted for the new multipliers, for each entry of the smaller problem.
    """

    kept_share: Annotated[float, within(0, 0.99)] = 0.3
    columns_per_row: Count = 80
    noise: Amount = 4
    widest_gap: Share = 0.05
    least_excess: Amount = 4
    work_share: Annotated[float, within(0, 0.99)] = 0.8
    round: Count = 2
    bound_work: Count = 100

    def search(
        self, rounds: Rounds, bounded: Callable[[Problem], Component], context: Context
    ) -> Search:
        """`bounded` finds the multipliers of the rest."""
        best, deadline = context.incumbent, context.deadline
        suits = lru_cache(1)(lambda _: self.suits(context.component, rounds.core_per_row))

        def steps() -> Steps:
            while deadline.affords(rounds.reserves.evolution):
                yield from self._round(rounds, bounded, context)

        ratio = self.work_share / (1 - self.work_share)
        return Search(steps(), lambda: ratio * suits(best.cost))

    def _round(
        self, rounds: Rounds, bounded: Callable[[Problem], Component], outer: Context
    ) -> Steps:
        fixed, rest = self.fix(outer.component, outer.rng)
        inner = Context(bounded(rest), outer.deadline, outer.rng)
        fixed_cost = outer.problem.costs[fixed].sum()

        def offer(columns: Integers) -> None:
            whole = np.concatenate([fixed, rest.originals[columns]])
            outer.incumbent.offer(whole, crossed=rounds.crossover is not None)

        yield self.bound_work * inner.component.entries
        yield from offering_covers(rounds.round(inner, self.round), inner, outer, offer, fixed_cost)

    def suits(self, component: Component, core_per_row: int) -> bool:
        """Whether the bound is close, and yet leaves far more columns than a core holds."""
        best = component.incumbent
        if not (component.has_cores and best.has_gap_within(self.widest_gap)):
            return False
        return best.n_unfixed > self.least_excess * len(component.core_columns(core_per_row))

    def fix(self, component: Component, rng: np.random.Generator) -> tuple[Integers, Subproblem]:
        """The columns that are fixed, and the problem of the rows that they leave."""
        problem, multipliers = component.problem, component.multipliers
        cover = component.incumbent.columns  # It has no redundant column, so some row remains.
        assert cover is not None
        # A column's part in the gap: its reduced cost, and multipliers that are paid twice.
        own = take(problem.rows_of, cover)
        overpaid = multipliers.of_rows * (1 - 1 / coverage(problem, cover))
        parts = np.add.reduceat(overpaid[own.items], own.starts[:-1].astype(np.int64))
        parts += np.maximum(multipliers.reduced_costs[cover], 0)
        parts += rng.random(len(cover)) * self.noise * parts.mean()
        fixed = cover[parts.argsort(kind="stable")[: int(self.kept_share * len(cover))]]

        is_left = coverage(problem, fixed) == 0
        columns = np.union1d(component.core_columns(self.columns_per_row), cover)
        own = take(problem.rows_of, columns)
        is_used = np.logical_or.reduceat(is_left[own.items], own.starts[:-1].astype(np.int64))
        return fixed, Subproblem(problem, columns[is_used], is_left)
