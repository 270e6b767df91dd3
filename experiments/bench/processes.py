"""Timing solvers and whole commands in processes of their own."""

import json
import math
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import iga
from iga.common.errors import IgaError
from iga.problem.cover import verified
from iga.problem.problem import Problem


class Timing(NamedTuple):
    cost: float  # Worked out here from the columns. NaN if the solver gave none.
    cpu_seconds: float
    wall_seconds: float


class Usage(NamedTuple):
    output: str
    wall_seconds: float
    peak_mb: float


@contextmanager
def solver_process(name: str) -> Iterator[tuple[Callable[..., Timing], float]]:
    """Gives a way to solve, and the start-up: the seconds to a first answer, less its own time."""
    command = [sys.executable, str(Path(__file__).with_name("solvers.py")), name]
    began = time.perf_counter()
    with (
        tempfile.TemporaryDirectory() as folder,
        subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        ) as child,
    ):

        def solve(problem: Problem, seed: int = 0, limit: float | None = None) -> Timing:
            assert child.stdin is not None and child.stdout is not None
            file = Path(folder, "problem.npz")
            facts: dict[str, Any] = {
                "n_rows": problem.n_rows,
                "partition": problem.partition,
                "costs": problem.costs,
            }
            np.savez(file, **facts, **problem.rows_of._asdict())
            print(json.dumps([str(file), seed, limit]), file=child.stdin, flush=True)
            answer = child.stdout.readline()
            if not answer:
                raise IgaError(f"{name} stopped. The peers come with: pip install '.[bench]'")
            columns, *times = json.loads(answer)
            return Timing(verified(problem, columns).cost if columns else math.nan, *times)

        warm_up = iga.read("demo11")
        solve(warm_up)
        first_answer = time.perf_counter() - began
        yield solve, first_answer - solve(warm_up).wall_seconds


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
