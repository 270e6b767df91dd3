"""A worker process. It does one run at a time, so that a death costs only that run."""

import gc
import os
import pickle
import sys
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import BinaryIO, NamedTuple

from iga.common import processes, system
from iga.common.arrays import Integers
from iga.common.errors import IgaError
from iga.common.trace import Improvement
from iga.problem.problem import Problem
from iga.solver.build import build
from iga.solver.clock import Clock
from iga.solver.code import code_of
from iga.solver.global_generators import seed_globals
from iga.solver.protocol import Solver, Traits
from iga.solver.result import Result, cause_of, perform, reported, result_of, traceback_of
from iga.solver.run import Run
from iga.study.inputs.audit import Audit
from iga.study.planning.settings import JobSettings
from iga.study.running.hygiene import (
    Baseline,
    put_libraries_aside,
    rehearse,
    start_up_untimed,
    warm_up,
)
from iga.study.running.isolation import Copies


class Task(NamedTuple):
    """One run that a worker is to do."""

    problem: Problem
    seed: int
    settings: JobSettings


class Offer(NamedTuple):
    """An improvement, sent at once, so that a run which is killed later keeps it."""

    step: Improvement
    columns: Integers
    logged: dict[str, float]


class Begun(NamedTuple):
    """The message that names the process which does the run: the worker, or a copy of it."""

    pid: int


class Answer(NamedTuple):
    """A worker's last message about a run: its result, or what went wrong."""

    result: Result | None  # None if the solver never began.
    error: str = ""
    failed: bool = False  # An error after the deadline is no failure.
    output: str = ""
    traceback: str = ""
    is_unclean: bool = False  # Then the worker is replaced.


def serve(parent: int, log: str) -> None:
    """Do the tasks that come on standard input, one by one, until it is closed.

    Answers go to standard output, and between them offers and the state of the clock.
    """
    tasks, out = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # A solver may read and print, but not on our pipes.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    processes.adopt_orphans()
    processes.exit_with_parent(parent, leaving=Path(log).parent)
    warnings.filterwarnings("ignore", module=r"iga\.")  # The command has said these already.
    warm_up()
    baseline, checked, copies = Baseline(), set[str](), Copies(Path(f"{log}.notes"))
    audit: Audit | None = None
    try:
        while True:
            task = pickle.load(tasks)
            attempt = partial(_attempt, task, checked, out, Path(log).parent)
            if not task.settings.code.is_foreign:
                attempt(baseline)
                continue
            audit = audit or Audit(Path(log))
            audit.begin_run()
            if not system.CAN_FORK:
                attempt(baseline)
                continue
            copies.learn_from_the_last()
            _prepare(task.settings, checked)
            if baseline.survives_a_fork():
                copies.run(partial(_attempt_in_a_copy, attempt))
            else:
                attempt(None)
    except (EOFError, OSError, pickle.UnpicklingError):
        processes.exit_with_descendants()


def _prepare(settings: JobSettings, checked: set[str]) -> None:
    """Import the user's modules, and compile what their solver compiles when it is built."""
    if settings.code.fingerprint not in checked:
        with suppress(BaseException):  # The run will meet the error again, and report it.
            checked_solver(settings, checked)


def _attempt_in_a_copy(attempt: Callable[[Baseline], None]) -> None:
    warm_up()  # A copy's first touch of each page of memory is slow.
    attempt(Baseline())


def _attempt(
    task: Task, checked: set[str], out: BinaryIO, scratch: Path, baseline: Baseline | None
) -> None:
    """Do one run, and send its answer. Without a baseline, the worker is replaced afterwards."""
    _send(out, Begun(os.getpid()))
    answer = _answer(task, checked, out, scratch)
    sys.stdout.flush()
    _send(out, answer._replace(is_unclean=baseline is None or baseline.is_disturbed()))


def _answer(task: Task, checked: set[str], out: BinaryIO, scratch: Path) -> Answer:
    traits, budget = task.settings.traits, task.settings.budget

    def pass_on(step: Improvement, columns: Integers) -> None:
        with run.clock.paused():
            _send(out, Offer(reported(step, task.problem, traits), columns, run.logged))

    try:
        code = task.settings.code
        # A user's solver is given no other problem than theirs, and each of its runs is a first.
        if code.fingerprint not in checked and not code.is_foreign:
            rehearse(checked_solver(task.settings, checked), task.problem.partition)
        solver = checked_solver(task.settings, checked)
    except BaseException as error:  # A user's own code can raise anything, SystemExit too.
        return Answer(None, cause_of(error), failed=True, traceback=traceback_of(error))
    seed_globals(task.seed)
    gc.collect()  # No run pays for the garbage of the one before.
    run = Run(task.problem, task.seed, budget, clock=Clock(lambda zero: _send(out, zero)))
    run.on_improvement, run.scratch = pass_on if budget.limits else None, scratch
    try:
        with start_up_untimed(run.clock):
            return Answer(perform(solver, run), output=run.output)
    except BaseException as error:
        failed = run.fault is not None or not run.is_late
        return Answer(
            result_of(run, traits), cause_of(error), failed, run.output, traceback_of(error)
        )


def checked_solver(settings: JobSettings, checked: set[str]) -> Solver:
    """Build the solver, and refuse it if its code was edited after the study began.

    It is built for each run, so that none depends on what an earlier one has left in it. `checked`
    holds the fingerprints that this process has verified.
    """
    solver: Solver = build(settings.variant)
    # Python's modules are read once in a process, but a program is read at each start.
    if settings.code.fingerprint not in checked or Traits.of(solver).files:
        if code_of(settings.variant, solver).fingerprint != settings.code.fingerprint:
            raise IgaError("the solver's code was edited after the study began")
        checked.add(settings.code.fingerprint)
        put_libraries_aside()
    return solver


def _send(out: BinaryIO, message: object) -> None:
    out.write(pickle.dumps(message))
    out.flush()
