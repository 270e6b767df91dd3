"""The object through which a solver learns when to stop, and hands in its solutions."""

import math
from collections.abc import Callable, Iterable, Iterator
from numbers import Real
from pathlib import Path
from typing import NoReturn

import numpy as np

from iga.common import checks
from iga.common.arrays import Integers
from iga.common.errors import IgaError
from iga.common.progress import OnProgress
from iga.common.trace import Improvement
from iga.problem.cover import checked_columns
from iga.problem.problem import Problem
from iga.solver.bound import TOLERANCE
from iga.solver.budget import Budget
from iga.solver.clock import Clock


class Run:
    """What a solver is handed: its seed and budget, and a way to offer solutions.

    Attributes
    ----------
    seed, rng
        The run's seed, and a NumPy generator that starts from it.
    cost, columns
        The best solution so far; infinity and None before the first.
    evaluations
        How many evaluated solutions were counted so far.
    """

    def __init__(
        self,
        problem: Problem,
        seed: int,
        budget: Budget | None = None,
        *,
        time_limit: float | None = None,
        workers: int = 1,
        clock: Clock | None = None,
        progress: OnProgress | None = None,
    ) -> None:
        """`time_limit` is in wall-clock seconds, as `iga solve` counts them."""
        self.seed, self.rng = seed, np.random.default_rng(seed)
        self.budget, self.time_limit, self.workers = budget or Budget(), time_limit, workers
        self.clock = clock or Clock()
        self.problem, self._costs, self._progress = problem, problem.costs.copy(), progress
        self.columns: Integers | None = None
        self.cost, self.lower_bound = math.inf, -math.inf
        self.evaluations = self.generations = 0
        self.trace: list[Improvement] = []
        self.history: dict[str, list[float]] = {}
        self.logged: dict[str, float] = {}
        self.output = ""  # The end of what a program has printed.
        self.scratch: Path | None = None  # A folder that a study's runs share.
        self.interrupted = False
        self.fault: IgaError | None = None  # Kept, since a solver might catch it.
        self.on_improvement: Callable[[Improvement, Integers], None] | None = None
        self._deadline = self.budget.deadline
        self._was_told_to_stop = self._has_handed_over = False

    def expired(self) -> bool:
        """Ask whether to stop.

        Returns
        -------
        bool
            Whether the budget is spent, there is a proof, or the user has pressed Ctrl-C.
        """
        is_settled = self.interrupted or self.lower_bound >= self.cost
        self._was_told_to_stop = self.evaluations_left <= 0
        return is_settled or self._was_told_to_stop or self.seconds_left <= 0

    @property
    def is_late(self) -> bool:
        """Whether the budget and its grace are over, so that nothing more is scored."""
        return not self._deadline.admits(self._step(self.cost))

    @property
    def is_limited(self) -> bool:
        """Whether there is a budget or a time limit, in place of the solver's own stop."""
        return self.time_limit is not None or bool(self.budget.limits)

    @property
    def seconds_left(self) -> float:
        """The seconds that remain of the budget or the time limit; infinite if there is none."""
        if self.budget.seconds is not None:
            return self.budget.seconds - self.clock.cpu_seconds
        return self.wall_seconds_left

    @property
    def wall_seconds_left(self) -> float:
        """The wall-clock seconds that remain of the time limit; infinite under a CPU budget."""
        return math.inf if self.time_limit is None else self.time_limit - self.clock.wall_seconds

    @property
    def evaluations_left(self) -> float:
        """The evaluations that remain of the budget; infinite if there is none."""
        return (self.budget.evaluations or math.inf) - self.evaluations

    def count(self, evaluations: int = 1) -> None:
        """Count solutions that were evaluated, but are not worth offering.

        Parameters
        ----------
        evaluations
            How many were evaluated.

        Raises
        ------
        IgaError
            If that is more than the budget allows, or is not a number of 0 or more.
        """
        if type(evaluations) is not int or evaluations < 0:
            evaluations = self._as_count(evaluations)
        self.evaluations += evaluations
        if self.evaluations_left < 0:
            self._fail(
                f"the solver overran its budget of {self.budget.evaluations} evaluations. "
                "It must look at run.expired() before each"
            )

    def offer(self, columns: Iterable[int], evaluations: int = 1) -> bool:
        """Have a solution verified, timed, and kept if it is the best so far.

        Parameters
        ----------
        columns
            The chosen columns, numbered from 0, each once.
        evaluations
            How many evaluations it counts as.

        Returns
        -------
        bool
            Whether it is the best so far.

        Raises
        ------
        IgaError
            If the columns are not a solution. The run has then failed, even if you catch this.
        """
        # The best solution was counted when it was found, so handing it over at the end is free.
        if self._was_told_to_stop and not self._has_handed_over:
            self._has_handed_over, evaluations = True, max(self._as_count(evaluations) - 1, 0)
        self.count(evaluations)
        columns = list(columns) if isinstance(columns, Iterator) else columns
        step = self._step(math.inf)  # Now, so that verifying it cannot make an offer late.
        try:
            chosen = checked_columns(self.problem, columns)
        except IgaError as error:
            self._fail(str(error))
        cost = math.fsum(self._costs[chosen].tolist())
        if cost >= self.cost:
            return False
        self.columns, self.cost = chosen, cost
        self.trace.append(step._replace(cost=cost))
        if self.on_improvement:
            self.on_improvement(self.trace[-1], chosen)
        self._note_progress()
        return True

    def conclude(self, columns: Iterable[int]) -> None:
        """Make a solution the run's answer, even if a cheaper one was offered before.

        Parameters
        ----------
        columns
            The chosen columns, numbered from 0, each once.

        Raises
        ------
        IgaError
            If the columns are not a solution.
        """
        if not self.offer(columns, evaluations=0):
            self.columns = checked_columns(self.problem, columns)
            self.cost = math.fsum(self._costs[self.columns].tolist())
            reached = next(at for at, step in enumerate(self.trace) if step.cost <= self.cost)
            self.trace[reached:] = [self.trace[reached]._replace(cost=self.cost)]

    def bound(self, lower_bound: float) -> None:
        """State that no solution is cheaper. A bound that meets the best cost is a proof.

        Parameters
        ----------
        lower_bound
            The least that any solution can cost. Infinity says that there is no solution.

        Raises
        ------
        IgaError
            If it is above the cost of a solution that this run has offered.
        """
        if lower_bound > self.lower_bound:
            self.lower_bound = float(lower_bound)
            self._note_progress()

    def log(self, **figures: float) -> None:
        """Record figures of your own, as in `run.log(restarts=595)`.

        Parameters
        ----------
        figures
            Numbers. The last value of each becomes a metric in MLflow, and a column of the runs.

        Raises
        ------
        IgaError
            If one is not a number, or has the name of one of iga's own columns.
        """
        for name, value in figures.items():
            try:
                if name not in self.logged:
                    checks.figure_name(name)
                self.logged[name] = math.fsum([value])  # Unlike float, it refuses a text.
            except (ValueError, TypeError, OverflowError) as error:
                self.fault = IgaError(f"run.log: {name}={value!r}: {error}")
                raise self.fault from None

    def _as_count(self, evaluations: float) -> int:
        if not isinstance(evaluations, Real | np.bool_) or not 0 <= evaluations < math.inf:
            self._fail(f"the solver counted {evaluations!r} evaluations: it must be 0 or more")
        return math.ceil(float(evaluations))

    def _step(self, cost: float) -> Improvement:
        return Improvement(round(self.clock.cpu_seconds, 6), self.evaluations, cost)

    def _note_progress(self) -> None:
        if self.lower_bound > self.cost * (1 + 10 * TOLERANCE):
            claimed, self.lower_bound = self.lower_bound, -math.inf
            self._fail(
                f"the solver's lower bound, {claimed:.15g}, is above the cost of its own "
                f"solution, {self.cost:.15g}"
            )
        if self._progress and self.columns is not None:
            bound = self.lower_bound + self.problem.constant
            self._progress(self.cost + self.problem.constant, bound if bound > -math.inf else None)

    def _fail(self, message: str) -> NoReturn:
        error = IgaError(message)
        if not self.is_late:
            self.fault = error
        raise error
