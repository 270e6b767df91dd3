"""This machine's speed: measured once, so that all its runs convert to DECstation seconds alike."""

import hashlib
import json
import platform
from contextlib import nullcontext, suppress
from functools import cache
from statistics import median
from typing import NamedTuple

from filelock import FileLock

from iga.common.files import replace_files
from iga.common.folders import writable_cache
from iga.common.progress import say
from iga.study.machine.description import processor
from iga.study.machine.linpack import trial_mflops

_SECONDS = 5


class Speed(NamedTuple):
    """A machine's speed by LINPACK, in millions of floating-point operations a second."""

    mflops: float  # Of the quickest trial, which other work on the machine disturbs least.
    median_mflops: float


@cache
def machine_speed(again: bool = False) -> Speed:
    """Give this machine's stored speed. Measure and store it if there is none, or if `again`."""
    # On a cluster, many machines share one cache folder.
    name = hashlib.sha256(f"{platform.node()} {processor()}".encode()).hexdigest()[:16] + ".json"
    folder = writable_cache("machines")
    with FileLock(folder / f"{name}.lock") if folder else nullcontext():
        if folder and not again:
            with suppress(OSError, ValueError, TypeError):
                return Speed(*map(float, json.loads((folder / name).read_text())))
        say(f"Measuring this machine's speed for {_SECONDS} s. This is done only once.")
        trials = trial_mflops(_SECONDS)
        speed = Speed(max(trials), median(trials))
        if folder:
            replace_files(folder, {name: json.dumps(speed).encode()})
        return speed
