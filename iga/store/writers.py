"""Who wrote a run, by which a half-written one is known to be abandoned."""

import os
import socket
import time
from contextlib import suppress
from functools import cache
from pathlib import Path

import psutil

from iga.common.processes import is_alive
from iga.store.stored import StoredRun

TAG = "iga.writer"
# Writing a run takes milliseconds. After this long, a writer that we cannot see is gone.
_ABANDONED_SECONDS = 600


def this_writer() -> str:
    return f"{os.getpid()}@{_place()}"


def is_abandoned(run: StoredRun) -> bool:
    pid, _, place = run.tags.get(TAG, "").partition("@")
    if time.time() - run.started > _ABANDONED_SECONDS:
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
