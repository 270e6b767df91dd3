"""The worker processes, and the watch for one that dies, hangs or overruns its budget."""

import pickle
import queue
import tempfile
import threading
import time
import uuid
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Generic, TypeVar

from iga.common import processes, system
from iga.solver.clock import Zero
from iga.study.inputs.tracker import InputTracker
from iga.study.planning.settings import JobSettings
from iga.study.running.attempt import Attempt
from iga.study.running.spawner import Spawner
from iga.study.running.worker import Answer, Begun, Offer, Task

Ticket = TypeVar("Ticket")
_WATCH_SECONDS, _HEARTBEAT_SECONDS = 0.25, 10
_IDLE_MARGIN_SECONDS = 2  # So that a Program can deal with its own child first.
# A late run is killed only this far past its deadline, since its worker is slow to replace.
_OVERRUN_SHARE, _OVERRUN_SECONDS = 0.1, 0.5
_MOST_SWEEPS = 100  # A process may start another while it is being killed.
_DIED = object()
_Messages = queue.SimpleQueue[tuple["_Worker", object]]


class Pool(Generic[Ticket]):
    """The worker processes of a study.

    They start when they are first needed, and serve every job of a sweep.
    """

    def __init__(self) -> None:
        self._watched, self._scratch = 0.0, tempfile.TemporaryDirectory(prefix="iga-")
        self._idle: list[_Worker] = []
        self._busy: dict[_Worker, Ticket] = {}
        self._spawner = Spawner()
        self._messages: _Messages = queue.SimpleQueue()

    def run(
        self, tasks: Iterator[tuple[Ticket, Task]], count: int
    ) -> Iterator[list[tuple[Ticket, Attempt]]]:
        """Do runs on up to `count` workers, and yield lists of those that have finished.

        Each task is one run, and comes with a ticket: any value by which the caller knows it again.
        Each list has all finished runs that are waiting, with their tickets, and comes as soon as
        there is one. During a long wait, an empty list comes now and then.
        """
        self._hand_out(tasks, count)
        while self._busy:
            answers = self._wait()
            # Workers have their next task before the caller spends time on their last.
            self._hand_out(tasks, count)
            yield answers

    def close(self) -> None:
        """Kill all workers, and remove their scratch files."""
        for worker in (*self._idle, *self._busy):
            worker.kill_and_reap()
        self._idle, self._busy = [], {}
        self._spawner.close()
        self._scratch.cleanup()

    def _hand_out(self, tasks: Iterator[tuple[Ticket, Task]], count: int) -> None:
        while len(self._busy) < count and (following := next(tasks, None)):
            worker = self._worker_for(following[1])
            self._busy[worker] = following[0]
            worker.begin(following[1])

    def _worker_for(self, task: Task) -> "_Worker":
        while self._idle:
            if (worker := self._idle.pop()).may_take(task):
                return worker
            worker.kill_and_reap()
        return _Worker(
            self._messages, self._spawner, task.settings, Path(self._scratch.name).resolve()
        )

    def _wait(self) -> list[tuple[Ticket, Attempt]]:
        deadline = time.monotonic() + _HEARTBEAT_SECONDS
        while time.monotonic() < deadline:
            if time.monotonic() > self._watched + _WATCH_SECONDS:
                self._watched = time.monotonic()
                faults = {worker: worker.fault() for worker in self._busy}
                if any(faults.values()):
                    return [self._finish(worker, why) for worker, why in faults.items() if why]
            answers: list[tuple[Ticket, Attempt]] = []
            with suppress(queue.Empty):
                while True:
                    worker, message = self._messages.get(not answers, _WATCH_SECONDS)
                    if worker in self._busy:
                        answers.append(self._finish(worker, message))
            if answers:
                return answers
        return []

    def _finish(self, worker: "_Worker", message: object) -> tuple[Ticket, Attempt]:
        ticket, attempt = self._busy.pop(worker), worker.attempt
        worker.note_inputs()
        if not isinstance(message, Answer):
            worker.read_clock()
            death = f"its worker died with {processes.ending(worker.kill_and_reap())}"
            attempt.cut_off(death if message is _DIED else str(message))
            return ticket, attempt
        attempt.answer = message
        if message.is_unclean:
            worker.kill_and_reap()
        else:
            self._idle.append(worker)
        return ticket, attempt


class _Worker:
    """One worker process, as the main process controls and watches it.

    Processes that it leaves behind are found by the session id that they share with it.
    """

    def __init__(
        self, messages: _Messages, spawner: Spawner, settings: JobSettings, scratch: Path
    ) -> None:
        log = scratch / f"{uuid.uuid4().hex}.log"
        self._process = spawner.spawn(settings, log)
        self._run_pid: int = self._process.pid  # The worker does a run, or else a copy of it does.
        self._tracker = InputTracker(log, lambda: self._run_pid)
        self._zero: Zero | None = None  # None while the run's clock is paused.
        self._has_answered = False
        self._outbox: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        threading.Thread(target=self._write, daemon=True).start()
        self._reader = threading.Thread(target=self._read, args=[messages], daemon=True)
        self._reader.start()

    def may_take(self, task: Task) -> bool:
        """Tell whether this worker may be reused for a run, given the solver that it ran last.

        A user's code can change a process in ways that nobody sees, so that process serves no other
        code.
        """
        last, following = self._task.settings, task.settings
        if not last.code.is_foreign:
            return True
        if last.code.fingerprint != following.code.fingerprint:
            return False
        if system.CAN_FORK:  # Copies do the runs, and the worker itself has only built the solver.
            return last.variant.own_calls == following.variant.own_calls
        return (last.variant, last.budget) == (following.variant, following.budget)

    def begin(self, task: Task) -> None:
        """Send the worker a run to do, and start a new `attempt` to collect what it reports."""
        self._task, self._zero, self._has_answered = task, None, False
        self.attempt = Attempt(task.settings.budget.deadline)
        self._idleness = processes.Idleness()
        if task.settings.code.is_foreign:
            self._tracker.begin(task.settings)
        self._outbox.put(pickle.dumps(task))

    def note_inputs(self) -> None:
        """Note in `attempt` which files a user's solver has used in this run."""
        if self._task.settings.code.is_foreign:
            self.attempt.inputs = self._tracker.inputs()

    def read_clock(self) -> processes.Processes:
        """Note the run's CPU time in `attempt`, and give the worker's process and all below it."""
        zero, family = self._zero, processes.tree_of(self._process.pid)
        run_family = (
            family if self._run_pid == self._process.pid else processes.tree_of(self._run_pid)
        )
        used = 0.0 if zero is None else processes.cpu_seconds_of(run_family) - zero.cpu
        if zero is not None and zero.wall is not None:
            used = max(used, time.perf_counter() - zero.wall)
        if zero == self._zero:
            self.attempt.cpu_seconds = max(self.attempt.cpu_seconds, used)
        return family

    def fault(self) -> str | None:
        """Say why the run must be ended, if its worker has died, has overrun or hangs."""
        if self._has_answered:
            return None
        budget, family = self._task.settings.budget, self.read_clock()
        if (status := self._process.poll()) is not None:  # A child of its own holds the pipe open.
            return f"its worker died with {processes.ending(status)}"
        most_seconds = budget.deadline.seconds * (1 + _OVERRUN_SHARE) + _OVERRUN_SECONDS
        if self.attempt.cpu_seconds > most_seconds:
            return f"the solver overran its budget of {budget.seconds:g} CPU s, and was stopped"
        if self._idleness.seconds(family) > budget.most_idle_seconds + _IDLE_MARGIN_SECONDS:
            return (
                f"the solver hangs: it used no CPU for {budget.most_idle_seconds:g} s. "
                "If it waits for good reason, raise budget.idle_seconds"
            )
        return None

    def kill_and_reap(self) -> int:
        """Kill the worker and all that it has started, and give its exit status."""
        self._tracker.stop()
        self._outbox.put(b"")
        for _ in range(_MOST_SWEEPS):
            left = list(filter(processes.is_alive, processes.session_of(self._process.pid)))
            if not left:
                break
            processes.kill(left)
            time.sleep(0.01)
        self._reader.join(_WATCH_SECONDS)  # Its last offers may still be in the pipe.
        return int(self._process.wait())

    def _write(self) -> None:
        with suppress(OSError), self._process.stdin as pipe:
            while message := self._outbox.get():
                pipe.write(message)
                pipe.flush()

    def _read(self, messages: _Messages) -> None:
        with suppress(Exception), self._process.stdout as pipe:
            while True:
                message = pickle.load(pipe)
                if isinstance(message, Answer):
                    self._has_answered, self.attempt.ended = True, time.time()
                    messages.put((self, message))
                elif isinstance(message, Begun):
                    self._run_pid = message.pid
                elif isinstance(message, Offer):
                    self.attempt.note(message)
                else:
                    self._zero = message
                    if message is not None and message.wall is not None:
                        self.attempt.is_charged_wall_time = True
        messages.put((self, _DIED))
