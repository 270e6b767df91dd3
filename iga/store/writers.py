"""Tags that say which process wrote a run and when.

They show whether a half-written run, or a configuration that is marked as running, was abandoned.
"""

import getpass
import os
import socket
import time
from contextlib import suppress
from functools import cache
from pathlib import Path

import psutil

from iga.common.processes import is_alive
from iga.store.stored import StoredRun

_WRITER, _WRITTEN = "iga.writer", "iga.written"
# Writing a run takes milliseconds. After this long, a writer that we cannot see is gone.
_ABANDONED_SECONDS = 600


def writing_tags() -> dict[str, str]:
    """Return the tags that say that this process is writing a run now."""
    return {_WRITER: f"{os.getpid()}@{_place()}", _WRITTEN: repr(time.time())}


def written_at(run: StoredRun) -> float:
    """Return the time at which a run was written. Before format 4, that is the run's start."""
    return float(run.tags.get(_WRITTEN, run.started))


@cache
def login_name() -> str:
    """Return the user's login name, or an empty text if there is none."""
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):  # A container's user may have no name.
        return ""


def is_abandoned(run: StoredRun) -> bool:
    """Say whether a half-written run will never be completed.

    That is so after ten minutes, or sooner if its writer was this process or has ended on this
    machine.
    """
    if time.time() - written_at(run) > _ABANDONED_SECONDS:
        return True
    return is_from_this_machine(run) and not is_writer_at_work(run)


def is_from_this_machine(run: StoredRun) -> bool:
    """Say whether a run was last written on this machine, so that we can look for its writer."""
    return run.tags.get(_WRITER, "").partition("@")[2] == _place()


def is_writer_at_work(run: StoredRun) -> bool:
    """Say whether a run was last written by another process of this machine that is still alive."""
    if not is_from_this_machine(run):
        return False
    pid = int(run.tags[_WRITER].partition("@")[0])
    try:
        return pid != os.getpid() and is_alive(psutil.Process(pid))
    except psutil.NoSuchProcess:
        return False


@cache
def _place() -> str:
    """Name the machine or container within which a process number means one process.

    The host name alone is not enough, since containers can share it.
    """
    with suppress(OSError):
        boot = Path("/proc/sys/kernel/random/boot_id").read_text().strip()
        return f"{socket.gethostname()}/{boot}/{os.readlink('/proc/self/ns/pid')}"
    return socket.gethostname()
