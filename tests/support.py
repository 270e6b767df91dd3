"""Problems, oracles and commands that many tests share."""

import math
import os
import re
import socket
import sqlite3
import subprocess
import sys
import time
from collections import Counter
from contextlib import closing, contextmanager, suppress
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import psutil
import pytest
from filelock import FileLock
from scipy.optimize import Bounds, LinearConstraint, milp

import iga
from iga.common import system
from iga.solver.budget import Budget
from iga.solver.result import perform
from iga.solver.run import Run
from iga.store.location import Location
from iga.store.store import Store
from iga.store.stored import NewRun, Point
from tests.forked import Forked

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"
IGA = [sys.executable, "-m", "iga"]
# A genetic algorithm that is over in milliseconds.
QUICK = ["variant.genetic.population=20", "variant.genetic.stop.generations=3"]
_PACKAGES = {"cft": "pycft", "ortools": "ortools"}

PEERS = ["highs", *(name for name, package in _PACKAGES.items() if find_spec(package))]
# What `iga reproduce` runs here.
REPRODUCED = [
    "basic",
    "new_cost",
    "four_criteria",
    "iga",
    "four_criteria_exact",
    "iga_exact",
    "bech",
    *["cft"] * ("cft" in PEERS),
    "iga_plus",
]

needs_orlib = pytest.mark.skipif(
    not os.environ.get("IGA_DATA_DIR"), reason="needs OR-Library files: set IGA_DATA_DIR"
)
needs_posix = pytest.mark.skipif(
    os.name != "posix", reason="needs a POSIX shell, signals or limits"
)
needs_a_fine_clock = pytest.mark.skipif(
    bool(system.CPU_TICK_SECONDS), reason="needs a CPU clock that does not tick"
)
needs_forks = pytest.mark.skipif(not system.CAN_FORK, reason="needs workers that are forked")


def random_matrix(rng, most_rows=12, most_columns=25):
    rows, columns = rng.integers(1, most_rows + 1), rng.integers(1, most_columns + 1)
    matrix = rng.random((rows, columns)) < rng.uniform(0.05, 0.6)
    matrix[np.arange(rows), rng.integers(columns, size=rows)] = True
    return matrix


def random_costs(rng, count):
    kinds = [
        rng.integers(1, 4, count),  # Many ties.
        rng.integers(0, 30, count),  # Some free.
        np.ones(count),
        rng.integers(1, 500, count) / 100,
        rng.random(count),
        rng.random(count) * 10.0 ** rng.integers(-3, 4, count),
    ]
    return kinds[rng.integers(len(kinds))].astype(float)


def random_problem(seed, **sizes):
    rng = np.random.default_rng(seed)
    matrix = random_matrix(rng, **sizes)
    return iga.Problem.from_matrix(matrix, random_costs(rng, matrix.shape[1]))


def dense(problem):
    matrix = np.zeros((problem.n_rows, problem.n_columns))
    for column in range(problem.n_columns):
        matrix[problem.rows(column), column] = 1
    return matrix


def optimum(problem):
    """By HiGHS; infinite if there is no solution."""
    constraint = LinearConstraint(dense(problem), 1, 1 if problem.partition else np.inf)
    # Scaled, so that HiGHS's absolute tolerances do not hide small costs.
    found = milp(
        problem.costs * 1e4,
        constraints=constraint,
        integrality=1,
        bounds=Bounds(0, 1),
        options={"mip_rel_gap": 0},
    )
    return float(problem.costs @ np.rint(found.x)) if found.success else np.inf


def brute_force(problem):
    """The least cost over all subsets of the columns, with no solver's tolerance in it."""
    subsets = np.arange(2**problem.n_columns)[:, None] >> np.arange(problem.n_columns) & 1
    times = subsets @ dense(problem).T
    fits = ((times == 1) if problem.partition else (times >= 1)).all(axis=1)
    totals = subsets[fits] @ problem.costs
    near = subsets[fits][totals <= totals.min(initial=np.inf) * (1 + 1e-14)]
    return min((math.fsum(own * problem.costs) for own in near), default=math.inf)


def solved(solver, problem, seed=0, **budget):
    return perform(solver, Run(problem, seed, Budget(**budget)))


def write_files(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(content, "utf-8")


def start(folder, *arguments, env=None, command=None, **options):
    """It gets a new interpreter only with a `command`, or if its start-up is to differ."""
    # A forked process would wait at its exit for joblib's idle workers.
    joblib = "hydra/launcher=joblib" in arguments
    differs = command or options or set(env or ()) - {"MLFLOW_TRACKING_URI", "PATH"}
    if not (differs or joblib or sys.platform == "win32"):
        return Forked(folder, arguments, {**os.environ, **(env or {})})
    return psutil.Popen(
        [*(command or IGA), *map(str, arguments)],
        cwd=folder,
        env={**os.environ, **(env or {})},
        text=True,
        **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options},
    )


def finish(process, status=0):
    """Only a user's own frames may stand in a traceback."""
    try:
        out, err = process.communicate(timeout=400)
    finally:
        kill_tree(process)
    assert "Traceback" not in (err or "") or not re.search(r'File ".*/(iga|site-packages)/', err), (
        err
    )
    assert process.returncode == status, err
    return subprocess.CompletedProcess(process.args, process.returncode, out, err)


def command(folder, *arguments, status=0, **options):
    return finish(start(folder, *arguments, **options), status)


def kill_tree(process):
    with suppress(psutil.NoSuchProcess):
        for each in [*process.children(recursive=True), process]:
            with suppress(psutil.NoSuchProcess):
                each.kill()


def wait_until(condition, seconds=180):
    deadline = time.monotonic() + seconds
    while not (answer := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
    return answer


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def covers(runs):
    assert not runs.duplicated(["label", "instance", "seed"]).any()
    return {(run.label, run.instance, run.seed): run.cover for run in runs.itertuples()}


def stored(store, query):
    """Looks into the store past MLflow, as a witness that shares no code with the product."""
    if not Path(store).exists():
        return []
    with closing(sqlite3.connect(store, timeout=60)) as database:
        return database.execute(query).fetchall()


def store_as_released(parent, child):
    """The experiment `old`, with the two runs of a file `format-N.json`. Gives the store and the
    child's id."""
    store, now = Store(Location.of()), time.time()
    experiment = store.enter_experiment("old")
    (identity,) = store.add(
        experiment, [NewRun("parent", parent["tags"], {}, [], "FINISHED", now, now)]
    )
    tags = child["tags"] | {"mlflow.parentRunId": identity}
    points = [Point(key, value, 0, now) for key, value in child["metrics"].items()]
    return store, store.add(experiment, [NewRun("child", tags, {}, points, "FINISHED", now, now)])[
        0
    ]


def statuses(store, role="run"):
    query = (
        "SELECT status FROM runs JOIN tags USING (run_uuid) "
        f"WHERE key = 'iga.role' AND value = '{role}' AND lifecycle_stage = 'active'"
    )
    return Counter(status for (status,) in stored(store, query))


def alive(processes):
    def is_alive(process):
        with suppress(psutil.NoSuchProcess):
            return process.is_running() and process.status() != psutil.STATUS_ZOMBIE

    return list(filter(is_alive, processes))


@contextmanager
def shared_folder(tmp_path_factory, name):
    """One folder for all of pytest's processes, locked while one of them fills it."""
    base = tmp_path_factory.getbasetemp()
    folder = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / name
    with FileLock(f"{folder}.lock"):
        yield folder
