"""Running a search, and its verified result."""

import math
from dataclasses import dataclass, field

import numpy as np

from iga.common.errors import InputError
from iga.methods.parts import Search
from iga.problem.cover import Cover, verified
from iga.problem.problem import Problem
from iga.solver.clock import Clock


@dataclass(frozen=True, kw_only=True)
class Result:
    """If no partition was found, `feasible` is false, the cost infinite and `columns` empty."""

    cost: float
    columns: list[int]  # From 0, sorted.
    names: list[str] | None  # Of those columns, if the problem has names.
    lower_bound: float | None  # The paper's variants have none.
    proven_optimal: bool
    cpu_seconds: float
    wall_seconds: float
    generations: int
    evaluations: int  # Decoder calls.
    history: dict[str, list[float]] = field(repr=False)

    @property
    def feasible(self) -> bool:
        return math.isfinite(self.cost)

    @property
    def gap_pct(self) -> float | None:
        """How much of the cost a better solution could save at most."""
        if self.lower_bound is None or not self.feasible:
            return None
        return 100 * (self.cost - self.lower_bound) / self.cost if self.cost else 0.0


def check_suits(search: Search, problem: Problem) -> None:
    if (search.solves == "partitioning") != problem.partition:
        kind, fix = ("partitioning", "partition") if problem.partition else ("covering", "iga_plus")
        raise InputError(
            f"this is a set {kind} problem, but the variant solves set {search.solves}: "
            f"use a variant such as {fix}"
        )


def run_search(search: Search, problem: Problem, seed: int, clock: Clock) -> Result:
    check_suits(search, problem)
    # Individuals that the clock cut off cost infinity, and their mean is of no interest.
    with clock.running(), np.errstate(invalid="ignore"):
        outcome = search.run(problem, np.random.default_rng(seed), clock)
        cpu_seconds, wall_seconds = clock.cpu_seconds, clock.wall_seconds
    cover = Cover(math.inf, []) if outcome.columns is None else verified(problem, outcome.columns)
    names = problem.column_names
    return Result(
        cost=cover.cost,
        columns=cover.columns,
        names=[names[column] for column in cover.columns] if names else None,
        lower_bound=outcome.lower_bound,
        proven_optimal=outcome.proven_optimal,
        cpu_seconds=cpu_seconds,
        wall_seconds=wall_seconds,
        generations=outcome.generations,
        evaluations=outcome.evaluations,
        history=outcome.history,
    )
