"""The time that a run has used: that of its children too, but not what Numba spent compiling.

macOS and Windows forget the CPU time of a child that has ended. There, a run that starts a process
is charged its wall time, if that is more.
"""

import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any, NamedTuple

from numba.core import event

from iga.common import processes, system

_SCAN_SECONDS = 0.01
# Windows can find children only by listing every process, so it looks seldom until one is known.
_FIRST_SCAN_SECONDS = _SCAN_SECONDS if hasattr(os, "waitid") else 0.25
_EVENTS_THAT_START_A_PROCESS = frozenset(
    {"subprocess.Popen", "_winapi.CreateProcess"}
    | {f"os.{name}" for name in ("fork", "forkpty", "posix_spawn", "spawn", "startfile", "system")}
)
_running: set["Clock"] = set()


class Zero(NamedTuple):
    """When a clock read zero. Another process can work out from this what it reads now."""

    cpu: float  # The CPU time of the run's process tree.
    wall: float | None  # By `time.perf_counter`, if the run is charged its wall time.


Watcher = Callable[[Zero | None], None]  # It is told None during a pause.


class Clock(event.Listener):
    def __init__(self, watcher: Watcher | None = None) -> None:
        self._watcher, self._lock = watcher, threading.Lock()
        self._wall, self._own = _Stopwatch(time.perf_counter), _Stopwatch(time.process_time)
        self._ended_before = processes.ended_children_seconds()
        self._strangers = set(processes.tree_of(os.getpid())) if processes.has_children() else set()
        self._children = self._scanned_at = 0.0
        self._shown: float | None = None
        self._is_alone = hasattr(os, "waitid")
        self._has_had_children = False
        if not system.TIMES_ENDED_CHILDREN:
            _listen_for_children()

    @contextmanager
    def running(self) -> Iterator[None]:
        """From zero. Afterwards the clock stands still."""
        self._wall.reset()
        self._own.reset()
        self._tell()
        _running.add(self)
        try:
            with event.install_listener("numba:compiler_lock", self):
                yield
        finally:
            _running.discard(self)
            if processes.has_children():
                self.scan_children()
            self._hold(1, wall=True)

    @contextmanager
    def paused(self, wall: bool = True) -> Iterator[None]:
        """For the harness's own work. Child processes still count."""
        self._hold(1, wall)
        try:
            yield
        finally:
            self._hold(-1, wall)

    @contextmanager
    def showing(self, cpu_seconds: float) -> Iterator[None]:
        """For taking in what a program has printed, as of that moment."""
        self._shown = cpu_seconds
        try:
            yield
        finally:
            self._shown = None

    @property
    def wall_seconds(self) -> float:
        return self._wall.seconds

    @property
    def cpu_seconds(self) -> float:
        """Of children that still run, it may be some milliseconds old."""
        if self._shown is not None:
            return self._shown
        interval = _SCAN_SECONDS if self._has_had_children else _FIRST_SCAN_SECONDS
        if self._is_alone and not processes.has_children():
            self._children = max(self._children, self._ended())
        elif time.perf_counter() - self._scanned_at > interval:
            self.scan_children()
        seen = self._own.seconds + self._children
        return max(seen, self.wall_seconds) if self._charges_wall_time else seen

    @property
    def cpu_share(self) -> float:
        """How much of the wall time so far was CPU time. It is above 0, even before a tick."""
        return min((self.cpu_seconds + system.CPU_TICK_SECONDS) / self.wall_seconds, 1.0)

    def seconds_for(self, work: Callable[[], object]) -> float:
        """The CPU time of a call. Within a tick of the CPU clock, the wall time stands in."""
        cpu, wall = self.cpu_seconds, self.wall_seconds
        work()
        return min(self.cpu_seconds - cpu + system.CPU_TICK_SECONDS, self.wall_seconds - wall)

    @property
    def _charges_wall_time(self) -> bool:
        return self._has_had_children and not system.TIMES_ENDED_CHILDREN

    def note_child(self) -> None:
        """The run starts a process. One that an import starts, off the clock, is not its own."""
        if not (self._has_had_children or self._wall.holds):
            self._has_had_children = True
            self._tell()

    def children(self) -> processes.Processes:
        """The descendants that this run has started."""
        return [each for each in processes.tree_of(os.getpid())[1:] if each not in self._strangers]

    def scan_children(self) -> None:
        self._own.hold(1)
        # Read first, so that a child that ends in between is not counted twice.
        ended, children = self._ended(), self.children()
        self._children = max(self._children, ended + processes.cpu_seconds_of(children))
        self._has_had_children |= bool(children)
        self._own.hold(-1)
        self._scanned_at = time.perf_counter()
        self._tell()

    def on_start(self, _event: Any) -> None:
        self._hold(1, wall=True)

    def on_end(self, _event: Any) -> None:
        self._hold(-1, wall=True)

    def _ended(self) -> float:
        return processes.ended_children_seconds() - self._ended_before

    def _hold(self, change: int, wall: bool) -> None:
        with self._lock:
            was_held = self._own.holds > 0
            self._own.hold(change)
            self._wall.hold(change * wall)
        if was_held != (self._own.holds > 0) and self._watcher:
            self._watcher(None if self._own.holds else self._zero())

    def _tell(self) -> None:
        if self._watcher and not self._own.holds:
            self._watcher(self._zero())

    def _zero(self) -> Zero:
        wall = self._wall.origin if self._charges_wall_time else None
        return Zero(self._own.origin + self._ended_before, wall)


@cache
def _listen_for_children() -> None:
    """A short program can start and end between two scans."""

    def hear(event: str, _arguments: object) -> None:
        if event in _EVENTS_THAT_START_A_PROCESS:
            for clock in list(_running):
                clock.note_child()

    sys.addaudithook(hear)


class _Stopwatch:
    def __init__(self, now: Callable[[], float]) -> None:
        self._now, self.holds = now, 0
        self.reset()

    def reset(self) -> None:
        self.origin = self._held_at = self._now()

    @property
    def seconds(self) -> float:
        return (self._held_at if self.holds else self._now()) - self.origin

    def hold(self, change: int) -> None:
        if not self.holds:
            self._held_at = self._now()
        self.holds += change
        if not self.holds and change:
            self.origin += self._now() - self._held_at
