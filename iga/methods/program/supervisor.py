"""Following a program: passing on what it prints, stopping it, and leaving nothing of it."""

import math
import os
import signal
import subprocess
import time
from contextlib import suppress
from typing import BinaryIO

import psutil

from iga.common import processes
from iga.common.columns import AFTER_SIGNAL
from iga.common.errors import IgaError
from iga.methods.program.output import NO_SOLUTION, Output, Pace
from iga.solver.run import Run

# From SIGTERM until the kill, for a program that prints as it goes and for one that prints once.
_MOMENT_SECONDS, _HANDOVER_SECONDS = 0.5, 2.0
# A program that stops by itself may take this multiple of its limit, and so many seconds more.
_PATIENCE_FACTOR, _PATIENCE_SECONDS = 2, 10
_SHORTEST_WAIT, _LONGEST_WAIT = 0.002, 0.05
_READ_BYTES = 1 << 18  # At a time, so that a flood of output cannot keep us from the clock.


class Supervisor:
    """`printed` is the file of the child's output. Without `signals`, it stops by itself."""

    def __init__(
        self,
        child: "subprocess.Popen[bytes]",
        printed: BinaryIO,
        output: Output,
        run: Run,
        signals: bool,
    ) -> None:
        self._child, self._printed, self._output, self._run = child, printed, output, run
        self._signals, self._prints_once = signals, isinstance(output, Pace)
        self._seen: dict[psutil.Process, None] = {}
        self._unfinished, self._signalled = b"", math.inf

    def supervise(self) -> bool:
        """Until it has ended. Gives whether it was stopped; raises if it crashed or hung."""
        try:
            is_idle = self._follow()
            status = self._child.poll()
            if status is None and self._signals:
                self._stop()
        finally:
            self._end_all()
        if status and status not in self._output.good_statuses:
            raise IgaError(f"the program ended with {processes.ending(status)}")
        while self._read():
            pass
        has_ended_well = self._child.returncode in self._output.good_statuses
        if has_ended_well:  # A program that was cut off may have left half a line.
            self._pass_on([self._unfinished], False)
        self._output.finish(is_cut_off=not has_ended_well or self._child.returncode == NO_SOLUTION)
        run = self._run
        if is_idle and (run.columns is None or not run.is_limited):
            raise IgaError(
                f"the program hangs: it used no CPU for {run.budget.most_idle_seconds:g} s"
            )
        return status is None

    def _follow(self) -> bool:
        """Until the program ends or its time is up. Gives whether it has fallen idle instead."""
        run, idleness = self._run, processes.Idleness()
        limit = run.budget.seconds or run.time_limit or 0
        extra = 0 if self._signals else (_PATIENCE_FACTOR - 1) * limit + _PATIENCE_SECONDS
        while self._child.poll() is None and not run.interrupted and run.seconds_left > -extra:
            if idleness.seconds(self._family()) > run.budget.most_idle_seconds:
                return True
            if not self._read():
                wait = min(run.clock.wall_seconds / 20, abs(run.seconds_left) / processes.cores())
                time.sleep(min(max(wait, _SHORTEST_WAIT), _LONGEST_WAIT))
        return False

    def _stop(self) -> None:
        """The time to print is CPU time, unless the program sleeps it away."""
        clock, family = self._run.clock, self._family()
        clock.scan_children()
        before = clock.cpu_seconds
        processes.terminate(family)
        clock.scan_children()  # On a busy machine, it has run on while we waited for a core.
        self._signalled, idleness = clock.cpu_seconds, processes.Idleness()
        allowed, began = (
            _HANDOVER_SECONDS if self._prints_once else _MOMENT_SECONDS,
            time.monotonic(),
        )
        while any(map(processes.is_alive, family := self._family())):
            is_asleep = (
                idleness.seconds(family) > _SHORTEST_WAIT and time.monotonic() > began + allowed
            )
            if is_asleep or clock.cpu_seconds > self._signalled + allowed:
                break
            if not self._read():
                time.sleep(_SHORTEST_WAIT)
        clock.scan_children()
        self._run.logged[AFTER_SIGNAL] = clock.cpu_seconds - before

    def _family(self) -> processes.Processes:
        self._seen |= dict.fromkeys(self._run.clock.children())
        self._seen = {process: None for process in self._seen if process.is_running()}
        return list(self._seen)

    def _end_all(self) -> None:
        self._run.clock.scan_children()
        family = self._family()
        processes.kill(family)
        if os.name == "posix":  # Orphans that we never saw are still in its group.
            with suppress(OSError):
                os.killpg(self._child.pid, signal.SIGKILL)
        self._child.wait()
        psutil.wait_procs([each for each in family if each.pid != self._child.pid], timeout=0.2)

    def _read(self) -> bool:
        more = self._printed.read(_READ_BYTES)
        *lines, self._unfinished = (self._unfinished + more).split(b"\n")
        if lines:
            self._pass_on(lines, is_flushed=not self._unfinished)
        return len(more) == _READ_BYTES

    def _pass_on(self, lines: list[bytes], is_flushed: bool) -> None:
        """If our signal comes after the budget, the delay is not the program's to pay."""
        self._run.clock.scan_children()
        now, budget = self._run.clock.cpu_seconds, self._run.budget.seconds or math.inf
        if self._signals:
            now = min(now, budget + (0 if self._prints_once else max(now - self._signalled, 0)))
        self._output.take(lines, round(now, 6), is_flushed)
