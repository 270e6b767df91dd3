"""What a solver is: anything that can be called with a problem and a run."""

import math
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from iga.common import system
from iga.common.errors import InputError
from iga.problem.problem import Problem
from iga.solver.run import Run

Solver = Callable[[Problem, Run], object]
KINDS = ("covering", "partitioning")


class Traits(NamedTuple):
    """What a solver may say about itself, in attributes of these names. A function needs none."""

    solves: str | None = None  # One of `KINDS`, or None for both.
    counts_evaluations: bool = True
    needs_seconds: bool = False
    needs_a_signal: bool = False  # It prints its solution when it gets SIGTERM.
    may_find_nothing: bool = False  # On a covering problem, that is otherwise a failure.
    uses_workers: bool = False
    needs_equal_costs: bool = False
    most_rows: float = math.inf
    files: tuple[Path, ...] = ()  # These and the versions of
    packages: tuple[str, ...] = ()  # these are part of its fingerprint.

    @classmethod
    def of(cls, solver: Solver) -> "Traits":
        return cls(**{name: getattr(solver, name) for name in cls._fields if hasattr(solver, name)})

    def check_suits(self, problem: Problem) -> None:
        if self.solves not in (None, KINDS[problem.partition]):
            raise InputError(
                f"this is a set {KINDS[problem.partition]} problem, but the variant solves set "
                f"{self.solves}: use a variant such as "
                + ("partition" if problem.partition else "iga_plus")
            )
        if self.needs_equal_costs and problem.costs.min() != problem.costs.max():
            raise InputError("the solver's input, such as hgr, cannot hold unequal costs")
        if problem.n_rows > self.most_rows:
            raise InputError(
                f"the solver takes at most {self.most_rows:,} rows, and this has {problem.n_rows:,}"
            )

    def check_limits(self, seconds: float | None, evaluations: int | None) -> None:
        if evaluations is not None and not self.counts_evaluations:
            raise InputError("the solver counts no evaluations: use budget.seconds instead")
        if seconds is None and self.needs_seconds:
            raise InputError("the command uses {seconds}: give budget.seconds, or --time-limit")
        if seconds is not None and self.needs_a_signal and not system.CAN_SIGNAL:
            raise InputError(
                "the program prints its solution on a signal, but Windows has none to send. "
                "Pass it {seconds} and set stop: itself, or run the study under WSL"
            )
