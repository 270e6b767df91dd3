"""Everyday commands on a sweep of 100 configurations, each beside the least that it could take.

Only the store's size matters here, so real runs of one seed are copied under further seeds.
"""

import os
import shutil
import socket
import sqlite3
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import closing, suppress
from pathlib import Path
from statistics import median
from urllib.request import urlopen

import pandas as pd
import psutil

from experiments.bench.plain import plain_table
from experiments.bench.processes import iga_command, python_command
from iga.report.tables.table import Table
from iga.store.location import Location
from iga.store.mlflow_settings import mlflow_settings

_QUICK = ("variant.genetic.stop.generations=3", "tracking.experiment=sweep")
_SWEEP = (
    *("run", "-m", *_QUICK, "suite=demo", "variant.genetic.population=range(10,30,2)"),
    "variant.genetic.mutation.rate=0.01,0.02,0.03,0.04,0.05,0.06,0.07,0.08,0.09,0.1",
)
_RUNS_A_SEED = 600
_REPEATS = 3
_EMPTY_JOBS = """import hydra

@hydra.main(version_base=None)
def job(config):
    pass

job()
"""
_TABLES = ("runs", "params", "metrics", "latest_metrics", "tags")
_Line = tuple[str, int, float, str, float]


def measure() -> pd.DataFrame:
    """Time each command, and its yardstick, in stores of 5,400 and 26,400 runs."""
    lines: list[_Line] = []
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        store = folder / "mlflow.db"
        iga_command(*_SWEEP, "seeds=1", store=store)
        for had, seeds in ((1, 9), (9, 44)):
            _copy_first_seed(store, range(had, seeds))
            iga_command(*_SWEEP, f"seeds={seeds}", store=store)  # It ranks the copied runs.
            lines += _timings(store, seeds)
    return pd.DataFrame(lines, columns=["work", "runs", "its s", "against", "that s"])


def tables(lines: pd.DataFrame) -> dict[str, Table]:
    """Tabulate the timings, with each ratio."""
    table = lines.set_index("work")[["runs", "its s", "against", "that s"]]
    table["ratio"] = table["its s"] / table["that s"]
    return {"store": plain_table("The store", table)}


def _timings(store: Path, seeds: int) -> Iterator[_Line]:
    runs, folder = seeds * _RUNS_A_SEED, store.parent
    copy = folder / "copy.db"

    def one_run(population: int, *more: str, original: Path = store) -> tuple[float, float]:
        """Add a run to a copy of a store, and give the CPU and the wall seconds."""
        settings = f"variant.genetic.population={population}", "variant.genetic.mutation.rate=0.01"
        usages = []
        for _ in range(_REPEATS):
            shutil.copy(original, copy)
            arguments = "run", *_QUICK, *settings, "instances=demo11", "seed=99", *more
            usages.append(iga_command(*arguments, store=copy))
        return median(it.cpu_seconds for it in usages), median(it.wall_seconds for it in usages)

    least_cpu, least_wall = one_run(10, "tracking.experiment=empty")
    in_empty = "the same in an empty experiment"
    adding_cpu = one_run(10)[0]
    yield "add a run (CPU)", runs, adding_cpu, in_empty, least_cpu
    yield "add a configuration with one run (CPU)", runs, one_run(9)[0], in_empty, least_cpu

    small = folder / "small.db"
    iga_command("run", "instances=demo11", "seeds=1", store=small)
    in_small = "the same in a store of one run"
    yield "add a run (CPU)", runs, adding_cpu, in_small, one_run(10, original=small)[0]

    (program := folder / "empty_jobs.py").write_text(_EMPTY_JOBS)
    jobs = "-m", "+a=range(10)", "+b=range(10)", f"hydra.sweep.dir='{folder / 'jobs'}'"
    plain = median(python_command(program, *jobs).wall_seconds for _ in range(_REPEATS))
    repeated = median(
        iga_command(*_SWEEP, f"seeds={seeds}", store=store).wall_seconds for _ in range(_REPEATS)
    )
    work = "repeat the sweep, less a small command"
    yield work, runs, repeated - least_wall, "100 empty jobs of Hydra", plain

    report = "report", "--out", folder / "report"
    whole = iga_command(*report, store=store).wall_seconds
    one_table = iga_command(*report, "--files", "ranking", store=store).wall_seconds
    yield "write one table", runs, one_table, "the whole report", whole

    ours, mlflows = [], []
    for _ in range(_REPEATS):
        shutil.copy(store, copy)  # Its report is still to be drawn.
        ours.append(_seconds_to_open(["iga", "ui"], copy))
        mlflows.append(_seconds_to_open(["mlflow", "ui", "--workers", "1"], copy))
    yield "open iga ui", runs, median(ours), "mlflow ui, with one worker", median(mlflows)


def _seconds_to_open(command: list[str], store: Path) -> float:
    """Time a UI until it serves its page and, if it is ours, has printed its link."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    uri = Location.of(store).uri
    with mlflow_settings():
        environment = os.environ | {"MLFLOW_TRACKING_URI": uri, "MLFLOW_BACKEND_STORE_URI": uri}
    environment["MLFLOW_SERVER_ENABLE_JOB_EXECUTION"] = "false"
    began = time.perf_counter()
    process = psutil.Popen(
        [sys.executable, "-m", *command, "--port", str(port)],
        cwd=store.parent,
        env=environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
    )
    try:
        if command[0] == "iga":
            process.stdout.readline()
        while process.poll() is None:
            with suppress(OSError), urlopen(f"http://127.0.0.1:{port}"):
                return time.perf_counter() - began
            time.sleep(0.05)
        raise RuntimeError(f"{' '.join(command)} has ended")
    finally:
        with suppress(psutil.NoSuchProcess):
            for each in [*process.children(recursive=True), process]:
                each.kill()


def _copy_first_seed(store: Path, seeds: range) -> None:
    """Copy the runs of seed 0 under these seeds, in SQL, which is far quicker than doing them."""
    first = "SELECT run_uuid FROM tags WHERE key = 'iga.seed' AND value = '0'"
    with closing(sqlite3.connect(store)) as database, database:
        for table in _TABLES:
            names = [column[1] for column in database.execute(f"PRAGMA table_info({table})")]
            changed = {"run_uuid": "substr(run_uuid, 1, 20) || printf('%012x', :seed)"}
            if table == "tags":
                changed["value"] = "iif(key = 'iga.seed', :seed, value)"
            values = ", ".join(changed.get(name, f'"{name}"') for name in names)
            copy = f"INSERT INTO {table} SELECT {values} FROM {table} WHERE run_uuid IN ({first})"
            database.executemany(copy, [{"seed": seed} for seed in seeds])
