"""Timing whole commands in processes of their own."""

import os
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple


class Usage(NamedTuple):
    output: str
    wall_seconds: float
    peak_mb: float


def iga_command(*arguments: object, store: Path | None = None) -> Usage:
    """Memory is the peak of the largest process."""
    environment = {**os.environ, **({"MLFLOW_TRACKING_URI": str(store)} if store else {})}
    # A fresh, small parent: a child's peak starts from that of the process that forked it.
    watcher = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True); "
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    command = [sys.executable, "-c", watcher, sys.executable, "-m", "iga", *map(str, arguments)]
    began = time.perf_counter()
    done = subprocess.run(command, env=environment, stdout=subprocess.PIPE, text=True, check=True)
    output, _, peak = done.stdout.rstrip().rpartition("\n")
    unit = 1e6 if sys.platform == "darwin" else 1e3
    return Usage(output, time.perf_counter() - began, int(peak) / unit)
