"""Recording runs in an SQLite store, beside writing the same runs through MLflow's client.

A study of a tiny genetic algorithm gives real records.
"""

import tempfile
import time
from collections.abc import Callable
from contextlib import nullcontext
from functools import partial
from pathlib import Path
from unittest import mock

import pandas as pd
import psutil

import iga
from experiments.bench.plain import plain_table
from iga.exchange.bundle import Bundle, bundle_of
from iga.exchange.importing import add_bundle
from iga.report.tables.table import Table
from iga.store import sqlite_writing
from iga.store.experiment import Experiment
from iga.store.ledger import Ledger
from iga.store.location import Location
from iga.store.store import Store

_STUDY = "suite=demo", "variant.genetic.population=10", "variant.genetic.stop.generations=5"
_SEEDS, _RUNS = 200, 1200


def measure() -> pd.DataFrame:
    with tempfile.TemporaryDirectory() as folder:
        source = _new_store(folder)
        iga.run(*_STUDY, f"seeds={_SEEDS}", store=source.location.file)
        bundle = bundle_of(Experiment.open(source), [])
        tasks: dict[str, Callable[[Store], object]] = {
            "a study, if no other run is waiting": partial(_in_batches, 1, bundle),
            "a study, if eight runs are waiting": partial(_in_batches, 8, bundle),
            "an import": partial(add_bundle, bundle),
        }
        lines = [
            (name, *_cost(task, folder, by_client=True), *_cost(task, folder, by_client=False))
            for name, task in tasks.items()
        ]
    return pd.DataFrame(lines, columns=["work", "client ms", "client kB", "iga ms", "iga kB"])


def tables(lines: pd.DataFrame) -> dict[str, Table]:
    table = lines.set_index("work")[["client ms", "iga ms", "client kB", "iga kB"]]
    table.insert(2, "time ratio", (table["iga ms"] / table["client ms"]).round(2))
    table = table.round({"client ms": 1, "iga ms": 1, "client kB": 0, "iga kB": 0})
    return {"recording": plain_table("Recording a run", table)}


def _new_store(folder: str) -> Store:
    store = Store(Location.of(tempfile.mkdtemp(dir=folder) / Path("mlflow.db")), create=True)
    store.connect()
    return store


def _in_batches(size: int, bundle: Bundle, store: Store) -> None:
    ledger = Ledger(store, store.enter_experiment(bundle.experiment))
    ((configuration, asked, records, _),) = bundle.entries
    parent = ledger.ask_for(configuration, "", {}, asked)
    for start in range(0, len(records), size):
        ledger.add((parent, configuration, record) for record in records[start : start + size])


def _cost(task: Callable[[Store], object], folder: str, by_client: bool) -> tuple[float, float]:
    """Milliseconds for each run, and kilobytes that this process has sent to the disk for it."""
    store, written = _new_store(folder), psutil.Process().io_counters
    with (
        mock.patch.object(sqlite_writing.Writer, "insert", return_value=None)
        if by_client
        else nullcontext()
    ):
        began, before = time.perf_counter(), written().write_bytes
        task(store)
        seconds, size = time.perf_counter() - began, written().write_bytes - before
    return 1000 * seconds / _RUNS, size / 1000 / _RUNS
