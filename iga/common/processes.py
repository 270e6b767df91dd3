"""Trees of processes: their CPU time, and their end."""

import os
import shutil
import signal
import sys
import threading
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

import psutil

from iga.common import system

Processes = list[psutil.Process]
_PR_SET_CHILD_SUBREAPER = 36


def cores() -> int:
    """Those that this process may use, which on a cluster are fewer than the node has."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def cores_within_quota() -> int:
    """Count the cores that workers can keep busy. A container's CPU quota may allow fewer."""
    from joblib import cpu_count  # Slow to import. It is loky's, which reads the cgroup's quota.

    return int(cpu_count())


@contextmanager
def environment_defaults(values: Mapping[str, str]) -> Iterator[None]:
    """For a while, give the variables that are not set these values."""
    added = {name: value for name, value in values.items() if name not in os.environ}
    os.environ.update(added)
    try:
        yield
    finally:
        for name in added:
            os.environ.pop(name, None)


def tree_of(pid: int) -> Processes:
    """The process, then its descendants."""
    try:
        root = psutil.Process(pid)
        return [root, *root.children(recursive=True)]
    except psutil.Error:
        return []


def session_of(leader: int) -> Processes:
    """The tree of a process that began a session, and the orphans that it left there."""
    found = tree_of(leader)
    for pid in psutil.pids() if hasattr(os, "getsid") else []:
        with suppress(OSError, psutil.Error):
            if pid and os.getsid(pid) == leader:
                found += tree_of(pid)
    return list(dict.fromkeys(found))


def has_children() -> bool:
    if not hasattr(os, "waitid"):
        return len(tree_of(os.getpid())) > 1
    try:  # A thousand times quicker than listing processes.
        os.waitid(os.P_ALL, 0, os.WEXITED | os.WNOHANG | os.WNOWAIT)
    except ChildProcessError:
        return False
    return True


def cpu_seconds_of(processes: Iterable[psutil.Process]) -> float:
    """With that of the children which they have waited for."""
    total = 0.0
    for process in processes:
        with suppress(psutil.Error):
            times = process.cpu_times()
            total += max(sum(times[:2]), _exact_seconds(process.pid)) + sum(times[2:4])
    return total


def _exact_seconds(pid: int) -> float:
    """psutil counts in ticks of 10 ms, which is a short budget's whole grace."""
    if sys.platform == "linux":
        with suppress(OSError):
            return time.clock_gettime(~pid << 3 | 2)  # The id that clock_getcpuclockid gives.
    return 0.0


def ended_children_seconds() -> float:
    if sys.platform == "win32":
        return 0.0
    import resource

    return float(sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]))


def terminate(processes: Iterable[psutil.Process]) -> None:
    for process in processes:
        with suppress(psutil.Error):
            process.terminate()


def kill(processes: Iterable[psutil.Process]) -> None:
    for process in processes:
        with suppress(psutil.Error):
            process.kill()


def is_alive(process: psutil.Process) -> bool:
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def ending(status: int) -> str:
    """How a process ended, for a message."""
    named = f" ({signal.Signals(-status).name})" if -status in set(signal.Signals) else ""
    return f"exit status {status}{named}"


def adopt_orphans() -> None:
    """On Linux, a descendant that detaches itself then stays in this process's tree."""
    if sys.platform == "linux":
        import ctypes

        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)


def exit_with_descendants() -> None:
    kill(tree_of(os.getpid())[1:])
    os._exit(1)


@cache
def exit_with_parent(parent: int, leaving: Path | None = None) -> None:
    """End this process when that one has ended, even by SIGKILL. Kernels release the GIL.

    `leaving` is a folder of the parent's that is then removed.
    """

    def watch() -> None:
        with suppress(psutil.NoSuchProcess):
            process = psutil.Process(parent)
            while is_alive(process):
                time.sleep(0.2)
        if leaving is not None:
            shutil.rmtree(leaving, ignore_errors=True)
        exit_with_descendants()

    threading.Thread(target=watch, daemon=True).start()


class Idleness:
    """For how long some processes have used next to no CPU, while none was waiting for a core."""

    _LEAST_SHARE = 0.02
    _LONGEST_GAP = 1.0  # More than this between two looks means that the watcher was asleep.

    def __init__(self) -> None:
        self._idle, self._used, self._looked = 0.0, 0.0, time.monotonic()
        self._pids: set[int] = set()

    def seconds(self, processes: Processes) -> float:
        used, now = cpu_seconds_of(processes), time.monotonic()
        self._idle += min(now - self._looked, self._LONGEST_GAP)
        self._looked = now
        has_worked = abs(used - self._used) > self._LEAST_SHARE * max(self._idle, 2)
        pids, earlier = {process.pid for process in processes}, self._pids
        self._pids = pids
        may_have_worked = pids != earlier and not system.TIMES_ENDED_CHILDREN
        if has_worked or may_have_worked or any(map(_wants_a_core, processes)):
            self._idle, self._used = 0.0, used
        return self._idle


def _wants_a_core(process: psutil.Process) -> bool:
    with suppress(psutil.Error):
        return sys.platform == "linux" and process.status() == psutil.STATUS_RUNNING
    return False
