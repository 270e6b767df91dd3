"""Runs that are written straight to an SQLite file, beside those that MLflow's client writes."""

import math
import sqlite3
from contextlib import closing

import numpy as np
import pytest

from iga.store import sqlite_writing
from iga.store.location import Location
from iga.store.store import Store
from iga.store.stored import Amendment, NewRun, Point, StoreError
from iga.store.tracking import mlflow
from tests.support import stored

TEXTS = ["", "plain", "it's; DROP TABLE runs --", "ü 漢 😀", "two\nlines", "nul\0", "x" * 5000]
VALUES = [0, 1, -2.5, 1e-300, 1e300, math.inf, -math.inf, math.nan]


def random_run(rng):
    def texts(*names):
        return {name: TEXTS[rng.integers(len(TEXTS))] for name in names if rng.random() < 0.7}

    started = 1.7e9 + rng.random()
    points = [
        Point(
            f"figure {rng.integers(3)}",
            VALUES[rng.integers(len(VALUES))],
            int(rng.integers(3)),
            started + place,
        )
        for place in range(rng.integers(12))
    ]
    return NewRun(
        f"run {TEXTS[rng.integers(6)]}",
        texts("a", "b.c") | ({"mlflow.user": "ada"} if rng.random() < 0.5 else {}),
        texts("p", "q r"),
        points + points[:1],
        str(rng.choice(["FINISHED", "FAILED", "SCHEDULED"])),
        started,
        started + 20 * rng.random(),
    )


def read_back(client, run_id):
    run = client.get_run(run_id)
    info = {name: str(value).replace(run_id, "ID") for name, value in dict(run.info).items()}
    histories = {
        key: sorted(
            (it.step, it.timestamp, repr(it.value)) for it in client.get_metric_history(run_id, key)
        )
        for key in run.data.metrics
    }
    latest = {key: repr(value) for key, value in run.data.metrics.items()}
    return info, run.data.tags, run.data.params, latest, histories


def rows_by_table():
    tables = stored("mlflow.db", "SELECT name FROM sqlite_master WHERE type = 'table'")
    return np.array([stored("mlflow.db", f"SELECT count(*) FROM {name}")[0] for (name,) in tables])


@pytest.fixture
def opened(work):
    store = Store(Location.of())
    return store, store.enter_experiment("both")


def test_runs_read_back_alike_whichever_way_they_were_written(opened, monkeypatch):
    (store, experiment), rng = opened, np.random.default_rng(0)
    runs, at_first = [random_run(rng) for _ in range(25)], rows_by_table()
    with monkeypatch.context() as patch:
        patch.delattr(mlflow.MlflowClient, "create_run")
        quick, between = store.add(experiment, runs), rows_by_table()
    monkeypatch.setattr(sqlite_writing.Writer, "insert", lambda *_: None)
    slow, client = store.add(experiment, runs), mlflow.MlflowClient(store.location.uri)
    for one, other in zip(quick, slow, strict=True):
        assert read_back(client, one) == read_back(client, other)
    assert (between - at_first == rows_by_table() - between).all()


def test_runs_read_back_alike_whichever_way_they_were_amended(opened, monkeypatch):
    (store, experiment), rng = opened, np.random.default_rng(1)
    client = mlflow.MlflowClient(store.location.uri)
    for _ in range(10):
        quick, slow = store.add(experiment, [random_run(rng)] * 2)
        for later in (random_run(rng) for _ in range(3)):
            tags = later.tags | {"mlflow.runName": later.name}
            metrics = {point.key: point.value for point in later.points}
            as_of = 1.7e9 + rng.integers(-1, 15)
            with monkeypatch.context() as patch:
                patch.delattr(mlflow.MlflowClient, "log_batch")
                store.amend([Amendment(quick, tags, metrics)], as_of)
            with monkeypatch.context() as patch:
                patch.setattr(sqlite_writing.Writer, "amend", lambda *_: False)
                store.amend([Amendment(slow, tags, metrics)], as_of)
        assert read_back(client, quick) == read_back(client, slow)
    store.delete(quick)
    with pytest.raises(StoreError, match="active"):
        store.tag(quick, {"a": "b"})


@pytest.mark.parametrize(
    "change",
    [
        "ALTER TABLE metrics ADD COLUMN unit TEXT",
        "CREATE TRIGGER watch AFTER INSERT ON tags BEGIN SELECT 1; END",
    ],
)
def test_an_unknown_schema_is_left_to_the_client(opened, change):
    (store, experiment), run = opened, random_run(np.random.default_rng(0))
    with closing(sqlite3.connect("mlflow.db")) as database:
        database.execute(change)
    assert sqlite_writing.Writer(store.location.file).insert(experiment, [run]) is None
    assert store.add(experiment, [run]) == [it.id for it in store.find(experiment, {})]


def test_a_batch_is_written_whole_or_not_at_all(opened):
    (store, experiment), run = opened, random_run(np.random.default_rng(0))
    with pytest.raises(StoreError, match="constraint"):
        store.add(experiment, [run, run._replace(status="UNHEARD OF")])
    assert not store.find(experiment, {})


def test_a_deleted_experiment_takes_no_runs(opened):
    store, experiment = opened
    mlflow.MlflowClient(store.location.uri).delete_experiment(experiment)
    with pytest.raises(StoreError, match="active"):
        store.add(experiment, [random_run(np.random.default_rng(0))])
