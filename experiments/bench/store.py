"""Reporting and resuming, on a store of the paper's size and on one ten times as large.

Only the store's size matters here, so real runs of one seed are copied under further seeds.
"""

import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path

import pandas as pd

from experiments.bench.plain import plain_table
from experiments.bench.processes import iga_command
from iga.report.tables.table import Table

_STUDY = ("run", "experiment=paper")
_TABLES = ("runs", "params", "metrics", "latest_metrics", "tags")


def measure() -> pd.DataFrame:
    lines = []
    with tempfile.TemporaryDirectory() as folder:
        store, study = Path(folder, "mlflow.db"), (*_STUDY, f"hydra.sweep.dir='{folder}'")
        iga_command(*study, "seeds=1", store=store)
        for had, seeds in ((1, 10), (10, 100)):
            _copy_first_seed(store, range(had, seeds))
            iga_command(*study, f"seeds={seeds}", store=store)  # It ranks the copied runs.
            resume = iga_command(*study, f"seeds={seeds}", store=store)
            report = iga_command("report", "--out", folder, store=store)
            runs = len(pd.read_csv(Path(folder, "runs.csv")))
            lines.append(
                (
                    runs,
                    report.wall_seconds,
                    resume.wall_seconds,
                    max(report.peak_mb, resume.peak_mb),
                )
            )
    return pd.DataFrame(lines, columns=["runs", "report s", "resume s", "peak MB"])


def tables(lines: pd.DataFrame) -> dict[str, Table]:
    table = lines.set_index("runs")[["report s", "resume s", "peak MB"]].round({"peak MB": 0})
    report, resume, _ = table.iloc[1] / table.iloc[0]
    note = f"Reporting takes {report:.1f} times as long, and resuming {resume:.1f} times."
    return {"store": plain_table("The store", table, [note])}


def _copy_first_seed(store: Path, seeds: range) -> None:
    """In SQL, since writing 26,000 runs through MLflow would take a quarter of an hour."""
    first = "SELECT run_uuid FROM tags WHERE key = 'iga.seed' AND value = '0'"
    with closing(sqlite3.connect(store)) as database, database:
        for table in _TABLES:
            names = [column[1] for column in database.execute(f"PRAGMA table_info({table})")]
            changed = {"run_uuid": "substr(run_uuid, 1, 28) || printf('%04x', :seed)"}
            if table == "tags":
                changed["value"] = "iif(key = 'iga.seed', :seed, value)"
            values = ", ".join(changed.get(name, f'"{name}"') for name in names)
            copy = f"INSERT INTO {table} SELECT {values} FROM {table} WHERE run_uuid IN ({first})"
            database.executemany(copy, [{"seed": seed} for seed in seeds])
