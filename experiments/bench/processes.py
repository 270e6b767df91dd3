"""Timing whole commands in processes of their own."""

import os
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple


class Usage(NamedTuple):
    """What a command printed, and what it took. Memory is the peak of its largest process."""

    output: str
    wall_seconds: float
    peak_mb: float
    cpu_seconds: float


def iga_command(*arguments: object, store: Path | None = None) -> Usage:
    """Run and measure a command of iga's, on this store or else the usual one."""
    return python_command("-m", "iga", *arguments, store=store)


def python_command(*arguments: object, store: Path | None = None) -> Usage:
    """Run and measure a Python program, with its child processes."""
    environment = {**os.environ, **({"MLFLOW_TRACKING_URI": str(store)} if store else {})}
    # A fresh, small parent: a child's peak starts from that of the process that forked it.
    watcher = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True); "
        "used = resource.getrusage(resource.RUSAGE_CHILDREN); "
        "print(used.ru_maxrss, used.ru_utime + used.ru_stime)"
    )
    command = [sys.executable, "-c", watcher, sys.executable, *map(str, arguments)]
    began = time.perf_counter()
    done = subprocess.run(command, env=environment, stdout=subprocess.PIPE, text=True, check=True)
    wall_seconds = time.perf_counter() - began
    output, _, last_line = done.stdout.rstrip().rpartition("\n")
    peak, cpu_seconds = map(float, last_line.split())
    unit = 1e6 if sys.platform == "darwin" else 1e3
    return Usage(output, wall_seconds, peak / unit, cpu_seconds)
