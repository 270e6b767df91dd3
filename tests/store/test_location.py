"""Stores that are missing, foreign, of another MLflow, or written by others."""

import sqlite3
import time
from contextlib import closing
from pathlib import PureWindowsPath

import pytest

from iga.store import writers
from iga.store.location import Location
from iga.store.sqlite import uri_of
from iga.store.store import Store
from iga.store.stored import StoredRun

COMMANDS = [["report"], ["ui"], ["run", "suite=demo1"]]


def test_a_missing_store_is_not_made_by_looking(call, tmp_path):
    status, _, err = call("report")
    assert (status, list(tmp_path.iterdir())) == (2, [])
    assert "iga reproduce suite=demo" in err


@pytest.mark.parametrize("arguments", COMMANDS)
def test_a_file_that_is_no_database_is_left_alone(call, tmp_path, arguments):
    (tmp_path / "mlflow.db").write_text("my notes, which are no database")
    assert "not a database" in call(*arguments)[2]
    assert (tmp_path / "mlflow.db").read_text() == "my notes, which are no database"


@pytest.mark.parametrize("arguments", COMMANDS)
def test_the_store_of_another_mlflow_is_not_migrated(work, call, arguments):
    with closing(sqlite3.connect(work / "mlflow.db")) as database, database:
        database.execute("UPDATE alembic_version SET version_num = '0584bdc529eb'")
    before = (work / "mlflow.db").read_bytes()
    status, _, err = call(*arguments)
    assert (status, "mlflow db upgrade" in err) == (2, True)
    assert (work / "mlflow.db").read_bytes() == before


def test_the_options_of_an_address_are_no_part_of_the_name(work):
    Store(Location.of("sqlite:///mlflow.db?timeout=60"), create=True).enter_experiment("mine")
    assert list(Store(Location.of()).experiments()) == ["mine"]
    assert not list(work.glob("*timeout*"))


def test_a_database_that_cannot_be_opened_is_named_without_its_password(call, monkeypatch):
    monkeypatch.setenv("MLFLOW_TRACKING_URI", "postgresql+nodriver://me:secret@127.0.0.1/typo")
    status, _, err = call("report")
    assert (status, "127.0.0.1/typo cannot be used" in err, "secret" in err) == (1, True, False)


def test_a_live_run_of_another_container_with_our_host_name_is_kept():
    def written_by(writer, seconds_ago=0):
        return StoredRun("", "RUNNING", time.time() - seconds_ago, {"iga.writer": writer}, {})

    ours = writers.writing_tags()["iga.writer"]
    assert writers.is_abandoned(written_by(ours))
    assert not writers.is_abandoned(written_by(ours.replace("pid:[", "pid:[9") + "x"))
    assert writers.is_abandoned(written_by(ours + "x", seconds_ago=700))


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize(
    ("file", "uri"),
    [
        (r"\\server\share\my runs\mlflow.db", "file:////server/share/my%20runs/mlflow.db"),
        (r"C:\runs\mlflow.db", "file:///C:/runs/mlflow.db"),
    ],
)
def test_sqlite_is_given_no_host_for_a_windows_share(file, uri):
    assert uri_of(PureWindowsPath(file)) == uri
