"""Running a solver, and its verified result."""

import math
import os
import reprlib
import traceback
from dataclasses import dataclass, field, fields
from itertools import dropwhile
from pathlib import Path

import numpy as np

from iga.common.errors import IgaError
from iga.common.folders import PACKAGE
from iga.common.imports import is_library
from iga.common.trace import Improvement
from iga.problem.problem import Problem
from iga.solver.protocol import Solver, Traits
from iga.solver.run import Run


@dataclass(frozen=True, kw_only=True)
class Result:
    """The best solution that a solver found, verified, and the effort that it took.

    Attributes
    ----------
    cost, columns, names
        The best solution. Its columns are numbered from 0, and have names if the problem has any.
        If no partition was found, the cost is infinite and there are no columns.
    lower_bound
        No solution is cheaper than this. It is None for a solver that gives no bound.
    proven_optimal
        Whether the lower bound has reached the cost.
    cpu_seconds, wall_seconds
        The time of the search.
    generations, evaluations
        How many generations were bred, and how many solutions were evaluated.
    history
        Lists with a value for each generation, by name, such as `best_cost`.
    trace
        The CPU seconds, evaluations and cost at each improvement.
    logged
        The solver's own figures, from `run.log`.
    skipped
        The rows that were left out as uncoverable: by name, or else as messages number them.
    """

    cost: float
    columns: list[int]  # From 0, sorted.
    names: list[str] | None  # Of those columns, if the problem has names.
    lower_bound: float | None  # The paper's variants have none.
    proven_optimal: bool
    cpu_seconds: float
    wall_seconds: float
    generations: int
    evaluations: int
    history: dict[str, list[float]] = field(repr=False)
    trace: list[Improvement] = field(repr=False, default_factory=list)
    logged: dict[str, float] = field(repr=False, default_factory=dict)
    skipped: list[str] = field(repr=False, default_factory=list)

    def __repr__(self) -> str:
        """Long lists are cut short, so that it fits on a screen."""
        shown = (each.name for each in fields(self) if each.repr)
        return f"Result({', '.join(f'{name}={reprlib.repr(vars(self)[name])}' for name in shown)})"

    @property
    def feasible(self) -> bool:
        """Whether a solution was found."""
        return math.isfinite(self.cost)

    @property
    def gap_pct(self) -> float | None:
        """The most that a better solution could save, in % of the cost; None without a bound."""
        if self.lower_bound is None or not self.feasible:
            return None
        return 100 * (self.cost - self.lower_bound) / abs(self.cost) if self.cost else 0.0


def perform(solver: Solver, run: Run) -> Result:
    """Run a solver under the run's clock."""
    traits, problem = Traits.of(solver), run.problem
    traits.check_suits(problem)
    traits.check_limits(run.budget.seconds or run.time_limit, run.budget.evaluations)
    # Individuals that the clock cut off cost infinity, and their mean is of no interest.
    with run.clock.running(), np.errstate(invalid="ignore"):
        solver(problem, run)
    _check_ending(run, traits)
    return result_of(run, traits)


def result_of(run: Run, traits: Traits) -> Result:
    """All that a run has offered, in time or not."""
    problem = run.problem
    columns = [] if run.columns is None else run.columns.tolist()
    counted, constant = traits.counts_evaluations, problem.constant
    bound = min(run.lower_bound, run.cost) + constant
    return Result(
        cost=run.cost + constant,
        columns=columns,
        names=[problem.column_names[at] for at in columns] if problem.column_names else None,
        lower_bound=bound if bound > -math.inf else None,
        proven_optimal=run.columns is not None and run.lower_bound >= run.cost,
        cpu_seconds=run.clock.cpu_seconds,
        wall_seconds=run.clock.wall_seconds,
        generations=run.generations,
        evaluations=run.evaluations * counted,
        history={
            name: [value + constant for value in series] if name.endswith("_cost") else series
            for name, series in run.history.items()
        },
        trace=[reported(step, problem, traits) for step in run.trace],
        logged=dict(run.logged),
    )


def reported(step: Improvement, problem: Problem, traits: Traits) -> Improvement:
    """With the problem's constant, and without a count of evaluations that means nothing."""
    evaluations = step.evaluations if traits.counts_evaluations else None
    return Improvement(step.cpu_seconds, evaluations, step.cost + problem.constant)


def cause_of(error: BaseException) -> str:
    """One line for whatever a user's own code has raised."""
    if isinstance(error, IgaError):
        return str(error)
    place = traceback.extract_tb(error.__traceback__)[-1]
    return f"{type(error).__name__}: {error} ({place.filename}, line {place.lineno})"


def traceback_of(error: BaseException) -> str:
    """As Python prints it, without iga's frames. It is empty if there are no others."""
    whole = link = traceback.TracebackException.from_exception(error)
    has_own = False
    while link is not None:
        ours = (f"{PACKAGE}{os.sep}", "<frozen")
        link.stack[:] = [frame for frame in link.stack if not frame.filename.startswith(ours)]
        link.stack[:] = dropwhile(lambda frame: is_library(Path(frame.filename)), link.stack)
        has_own |= bool(link.stack)
        link = link.__cause__ or link.__context__  # type: ignore[assignment]
    return "".join(whole.format()) if has_own else ""


def _check_ending(run: Run, traits: Traits) -> None:
    if run.fault is not None:
        raise run.fault
    is_out_of_time = bool(run.budget.limits) and run.expired()
    if run.columns is None and not (
        run.problem.partition or traits.may_find_nothing or is_out_of_time
    ):
        if run.interrupted:
            raise KeyboardInterrupt
        raise IgaError("the solver ended with no cover. It must pass each to run.offer")
