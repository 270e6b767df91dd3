"""Lagrangian multipliers by the volume algorithm."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, NamedTuple

import numpy as np

from iga.common.arrays import Floats
from iga.common.compiled import inner, kernel
from iga.common.parameters import Count, Parameters, Share, within
from iga.methods.bounds.core import core_columns
from iga.methods.bounds.multipliers import Multipliers, least_multiplier, multipliers_for
from iga.problem.problem import Problem
from iga.problem.sparse import Lists, least_of_each, members, sizes, take

_WORK_BETWEEN_CHECKS = 4_000_000


@dataclass(frozen=True)
class VolumeAlgorithm(Parameters):
    """The volume algorithm (Barahona and Anbil, 2000), which finds Lagrangian multipliers.

    It is subgradient ascent from the best multipliers so far, along a running mean of the
    subgradients. Unlike the published method, ours keeps no primal estimate, has a fixed
    deflection, and sizes a step by the multipliers' sum. It works on a core. After each round of
    steps it prices all columns, and adds those of lowest reduced cost to the core.

    Parameters
    ----------
    columns_per_row
        How many columns of each row one pricing may add to the core.
    steps_per_round
        The steps between two pricings.
    rounds
        The most rounds.
    tolerance, stall_rounds
        The ascent ends once `stall_rounds` rounds have raised the bound by less than the share
        `tolerance`.
    deflection
        The newest subgradient's share of the direction.
    first_step
        The gain that the first step aims for, as a share of the multipliers' sum.
    longest_step
        The largest such share.
    growth
        The step is multiplied by this after a gain, if the new subgradient agrees with the
        direction.
    shrinkage, failures
        The step is multiplied by `shrinkage` after `failures` steps in a row without a gain.
    """

    columns_per_row: Count = 5
    steps_per_round: Count = 100
    rounds: Count = 60
    tolerance: Share = 0.0003
    stall_rounds: Count = 3
    deflection: Share = 0.1
    first_step: Share = 0.01
    longest_step: Share = 0.1
    growth: Annotated[float, within(1, 10)] = 1.1
    shrinkage: Share = 0.66
    failures: Count = 20

    def __call__(
        self, problem: Problem, cut_short: Callable[[], bool] = lambda: False
    ) -> Multipliers:
        """The best multipliers that are found before the end, or before `cut_short` says so."""
        per_row_costs = problem.costs / np.maximum(sizes(problem.rows_of), 1)
        best = latest = multipliers_for(problem, least_of_each(problem.columns_of, per_row_costs))
        of_rows, direction = best.of_rows.copy(), np.zeros(problem.n_rows)
        step = float(self.first_step)
        rule = np.array([self.deflection, self.longest_step, self.growth, self.shrinkage], float)
        floor = least_multiplier(problem)
        in_core = np.zeros(problem.n_columns, np.bool_)
        bounds = [best.bound]
        # A bound above the cost of all columns shows that there is no partition, and has no end.
        is_over = cut_short()
        while len(bounds) <= self.rounds and best.bound <= problem.costs.sum() and not is_over:
            # No column leaves the core, or the multipliers would swing from round to round.
            in_core |= core_columns(problem, latest.reduced_costs, self.columns_per_row)
            columns = np.flatnonzero(in_core)
            core = take(problem.rows_of, columns), problem.costs[columns]
            ascent = _Ascent(
                *core, of_rows, direction, np.empty_like(of_rows), floor, rule, self.failures
            )
            core_bound, failures = -np.inf, 0
            chunk = 1 + _WORK_BETWEEN_CHECKS // (len(ascent.rows_of.items) + 4 * problem.n_rows)
            for left in range(self.steps_per_round, 0, -chunk):
                core_bound, step, failures = _ascend(
                    ascent, core_bound, step, failures, min(chunk, left)
                )
                if is_over := cut_short():
                    break
            latest = multipliers_for(problem, of_rows)
            best = max(best, latest, key=lambda multipliers: multipliers.bound)
            of_rows = best.of_rows.copy()
            bounds.append(best.bound)
            scale = np.abs(of_rows).sum() or 1.0
            overshoot = (core_bound - latest.bound) / scale
            gain = best.bound - bounds[-1 - self.stall_rounds :][0]
            if len(bounds) > self.stall_rounds and overshoot + gain / scale <= self.tolerance:
                break
            # Multipliers that only suited the core have some way to go again.
            step = min(max(step, overshoot), float(self.first_step))
        return best


class _Ascent(NamedTuple):
    rows_of: Lists
    costs: Floats
    best: Floats
    direction: Floats
    subgradient: Floats
    floor: float
    rule: Floats
    most_failures: int


@kernel
def _ascend(
    ascent: _Ascent, best_bound: float, step: float, failures: int, steps: int
) -> tuple[float, float, int]:
    """Step from the best multipliers along a running mean of subgradients."""
    rows_of, costs, best, direction, subgradient, floor, rule, most_failures = ascent
    deflection, longest_step, growth, shrinkage = rule
    trial = np.empty_like(best)
    if best_bound == -np.inf:
        best_bound = lagrangian(rows_of, costs, best, subgradient)
    for _ in range(steps):
        norm = scale = agreement = 0.0
        for row in range(len(best)):
            direction[row] += deflection * (subgradient[row] - direction[row])
            norm += direction[row] ** 2 if best[row] > floor or direction[row] > 0 else 0.0
            scale += abs(best[row])
        length = step * scale / max(norm, 1e-6)
        for row in range(len(best)):
            trial[row] = max(floor, best[row] + length * direction[row])
        bound = lagrangian(rows_of, costs, trial, subgradient)
        if bound > best_bound:
            for row in range(len(best)):
                best[row] = trial[row]
                agreement += direction[row] * subgradient[row]
            best_bound, failures = bound, 0
            step = min(step * growth, longest_step) if agreement >= 0 else step
        else:
            failures += 1
            step *= shrinkage if failures % most_failures == 0 else 1.0
    return best_bound, step, failures


@inner
def lagrangian(rows_of: Lists, costs: Floats, of_rows: Floats, subgradient: Floats) -> float:
    """The Lagrangian bound, with no margin for rounding. It also writes the subgradient."""
    bound = 0.0
    for row in range(len(of_rows)):
        bound += of_rows[row]
        subgradient[row] = 1.0
    for column in range(len(costs)):
        reduced_cost = costs[column]
        for row in members(rows_of, column):
            reduced_cost -= of_rows[row]
        if reduced_cost < 0:
            bound += reduced_cost
            for row in members(rows_of, column):
                subgradient[row] -= 1.0
    return bound
