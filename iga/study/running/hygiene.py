"""A worker's state: paid for before its first run, and the same for each run after that."""

import gc
import importlib
import os
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numba
import psutil
from numba.core import event

from iga.common import processes
from iga.problem.problem import Problem
from iga.solver.budget import Budget
from iga.solver.clock import Clock
from iga.solver.global_generators import seed_globals
from iga.solver.protocol import Solver
from iga.solver.result import perform
from iga.solver.run import Run

_LOOK_SECONDS, _BUSY_SHARE = 0.01, 0.05
_TIMERS = ("ITIMER_REAL", "ITIMER_VIRTUAL", "ITIMER_PROF")
_DISPENSABLE_THREADS = "jemalloc"  # pandas starts one through pyarrow, which expects forks.


def warm_up() -> None:
    """Do a tiny run, so that no real one pays for first calls.

    The first call of a kernel, and of much in NumPy, takes tens of milliseconds.
    """
    seed_globals(0)
    problem = Problem.from_sets([{1, 2}, {2, 3}])
    perform(lambda _, run: run.offer(run.rng.permutation(2)), Run(problem, 0))
    put_libraries_aside()


def rehearse(solver: Solver, is_partition: bool) -> None:
    """Run a solver briefly on a tiny problem, so that no timed run is its first in this process.

    A first run pays some milliseconds for Numba's look-up of types and for NumPy's caches.
    """
    sets = [{row, (row + 1) % 6} for row in range(6)]
    problem = Problem.from_sets(sets, partition=is_partition)
    with suppress(Exception):  # The timed run meets any real fault again, and reports it.
        perform(solver, Run(problem, 0, Budget(seconds=0.02)))


def put_libraries_aside() -> None:
    """Collect garbage, and exempt all objects that are left from later collections.

    Otherwise some run would pay for a collection that looks over all the libraries' objects.
    """
    gc.collect()
    gc.freeze()


@contextmanager
def start_up_untimed(clock: Clock) -> Iterator[None]:
    """Keep the solver's late imports and compilations off the run's clock, within the block.

    Otherwise the process's first runs would pay for them.
    """
    machinery: Any = importlib._bootstrap  # Every first import passes through here.
    load, start_up = machinery._find_and_load, _StartUp(clock)

    def untimed(name: str, *more: object) -> object:
        if name in sys.modules or threading.current_thread() is not threading.main_thread():
            return load(name, *more)
        with clock.paused():
            start_up.on_start(None)
            try:
                return load(name, *more)
            finally:
                start_up.on_end(None)

    machinery._find_and_load = untimed
    try:
        with event.install_listener("numba:compiler_lock", start_up):
            yield
    finally:
        machinery._find_and_load = load


class _StartUp(event.Listener):
    """A listener that puts the objects of an import or a compilation aside, off the clock."""

    def __init__(self, clock: Clock) -> None:
        self._clock, self._depth = clock, 0

    def on_start(self, _event: object) -> None:
        self._depth += 1

    def on_end(self, _event: object) -> None:
        self._depth -= 1
        if not self._depth:
            with self._clock.paused():
                put_libraries_aside()


class Baseline:
    """The state of the process before any solver ran in it: threads, hooks and folder."""

    def __init__(self) -> None:
        self._threads, self._native = set(threading.enumerate()), psutil.Process().num_threads()
        self._hooks, self._folder = (sys.gettrace(), sys.getprofile()), os.getcwd()

    def is_disturbed(self) -> bool:
        """Tell whether a solver has left anything behind that could cost a later run."""
        return (
            self._has_started_anything()
            or self._hooks != (sys.gettrace(), sys.getprofile())
            or self._folder != os.getcwd()
            or (psutil.Process().num_threads() > self._native and _is_busy())
        )

    def survives_a_fork(self) -> bool:
        """Tell whether a forked copy of this process would work.

        A copy would lack the threads, timers and children that an import has started.
        """
        if _has_threading_layer():
            return False
        needed = 0
        for file in Path("/proc/self/task").glob("*/comm"):
            with suppress(OSError):  # It has just ended.
                if not file.read_text().startswith(_DISPENSABLE_THREADS):
                    needed += 1
        return needed <= self._native and not self._has_started_anything()

    def _has_started_anything(self) -> bool:
        timers = [getattr(signal, name) for name in _TIMERS if hasattr(signal, name)]
        return (
            processes.has_children()
            or not self._threads.issuperset(threading.enumerate())
            or any(signal.getitimer(timer)[0] for timer in timers)
        )


def _has_threading_layer() -> bool:
    """Tell whether Numba has started its pool. GNU OpenMP then kills a copy that uses it."""
    try:
        numba.threading_layer()
    except ValueError:
        return False
    return True


def _is_busy() -> bool:
    """Tell whether another thread of this process is using the CPU.

    A library's pool of sleeping threads does no harm.
    """
    before = time.process_time()
    time.sleep(_LOOK_SECONDS)
    is_waiting = psutil.STATUS_RUNNING in _other_threads_states()
    return is_waiting or time.process_time() - before > _BUSY_SHARE * _LOOK_SECONDS


def _other_threads_states() -> Iterator[str]:
    """Yield the state of each other thread of this process, on Linux only.

    CPU time is not enough: on a loaded machine, a busy thread may have had no turn while we looked.
    """
    for thread in psutil.Process().threads() if sys.platform == "linux" else ():
        if thread.id != threading.get_native_id():
            with suppress(psutil.Error):
                yield psutil.Process(thread.id).status()
