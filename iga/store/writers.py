"""Who wrote a run and when, by which a half-written one is known to be abandoned."""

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
    """For a run that this process writes now."""
    return {_WRITER: f"{os.getpid()}@{_place()}", _WRITTEN: repr(time.time())}


def written_at(run: StoredRun) -> float:
    """Before format 4, that is its start."""
    return float(run.tags.get(_WRITTEN, run.started))


@cache
def login_name() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):  # A container's user may have no name.
        return ""


def is_abandoned(run: StoredRun) -> bool:
    pid, _, place = run.tags.get(_WRITER, "").partition("@")
    if time.time() - written_at(run) > _ABANDONED_SECONDS:
        return True
    if place != _place():
        return False
    try:
        return int(pid) == os.getpid() or not is_alive(psutil.Process(int(pid)))
    except psutil.NoSuchProcess:
        return True


@cache
def _place() -> str:
    """Where a process number means one process. Containers can share a host name."""
    with suppress(OSError):
        boot = Path("/proc/sys/kernel/random/boot_id").read_text().strip()
        return f"{socket.gethostname()}/{boot}/{os.readlink('/proc/self/ns/pid')}"
    return socket.gethostname()
