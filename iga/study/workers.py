"""Worker processes that each do one run at a time, so that a death costs only that run."""

import json
import multiprocessing
import os
import signal
import threading
import time
import traceback
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache, lru_cache
from multiprocessing.connection import Connection, wait
from pathlib import Path
from typing import Any, NamedTuple

import psutil

from iga.common.errors import IgaError
from iga.problem.problem import Problem
from iga.solver.build import build
from iga.solver.clock import Clock
from iga.solver.result import Result, run_search
from iga.store.records import Subject

_HEARTBEAT_SECONDS = 10


class Task(NamedTuple):
    subject: Subject
    seed: int
    problem: Problem
    settings: str  # As JSON.
    config_dir: Path | None


Answer = tuple[Task, Result | str]  # A string is the cause of a failure.


class Workers:
    """Processes start when they are first needed, and serve every job of a sweep."""

    def __init__(self) -> None:
        self._idle: list[Connection] = []
        self._processes: dict[Connection, Any] = {}

    def run(self, tasks: Iterable[Task], count: int) -> Iterator[Answer | None]:
        """Answers as they come, and None now and then while none does."""
        if count == 1:
            yield from ((task, perform(task)) for task in tasks)
            return
        waiting, busy = list(tasks)[::-1], dict[Connection, Task]()
        answers: list[Answer | None] = []
        while waiting or busy:
            while len(self._idle) < min(count - len(busy), len(waiting)):
                self._start()
            while waiting and len(busy) < count:
                line = self._idle.pop()
                busy[line] = waiting.pop()
                with suppress(OSError):  # A dead worker shows when its answer is awaited.
                    line.send(busy[line])
            # Workers have their next task before the caller spends time on their last.
            yield from answers
            ready = wait(list(busy), _HEARTBEAT_SECONDS)
            answers = [
                (busy.pop(line), self._receive(line)) for line in list(busy) if line in ready
            ]
            answers = answers or [None]
        yield from answers

    def close(self) -> None:
        for line in list(self._processes):
            self._bury(line)
        self._idle.clear()

    def _start(self) -> None:
        context = multiprocessing.get_context("spawn")
        ours, theirs = context.Pipe()
        self._processes[ours] = context.Process(
            target=_serve, args=(theirs, os.getpid()), daemon=True
        )
        self._processes[ours].start()
        theirs.close()
        self._idle.append(ours)

    def _receive(self, line: Connection) -> Result | str:
        try:
            answer: Result | str = line.recv()
        except (EOFError, OSError):
            return f"its worker died with exit status {self._bury(line)}"
        self._idle.append(line)
        return answer

    def _bury(self, line: Connection) -> int | None:
        process = self._processes.pop(line)
        line.close()
        if process.pid is None:
            return None
        process.kill()
        process.join()
        return int(process.exitcode)


def perform(task: Task) -> Result | str:
    try:
        return run_search(_search(task.settings, task.config_dir), task.problem, task.seed, Clock())
    except IgaError as error:
        return str(error)
    except Exception as error:  # A user's own part can raise anything.
        place = traceback.extract_tb(error.__traceback__)[-1]
        return f"{type(error).__name__}: {error} ({place.filename}, line {place.lineno})"


@lru_cache(maxsize=1)
def _search(settings: str, config_dir: Path | None) -> Any:
    return build(json.loads(settings), config_dir)


@cache
def exit_with_parent(parent: int) -> None:
    """End this process when that one has ended, even by SIGKILL. Kernels release the GIL."""

    def watch() -> None:
        with suppress(psutil.NoSuchProcess):
            process = psutil.Process(parent)
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.2)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _serve(line: Connection, parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle.
    exit_with_parent(parent)
    with suppress(EOFError, OSError):
        while True:
            line.send(perform(line.recv()))
