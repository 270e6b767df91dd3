"""Writing many runs to an SQLite store in one transaction, as the rows that MLflow would write.

MLflow's client takes several transactions for each run, and each waits for the disk.
"""

import math
import sqlite3
import sys
import uuid
import weakref
from collections.abc import Iterator, Sequence
from pathlib import Path

from iga.store.remarks import NAME
from iga.store.sqlite import connected, connection
from iga.store.stored import Amendment, NewRun, milliseconds

_COLUMNS = {
    "runs": "run_uuid name source_type source_name entry_point_name user_id status start_time "
    "end_time source_version lifecycle_stage artifact_uri experiment_id deleted_time",
    "tags": "key value run_uuid",
    "params": "key value run_uuid",
    "metrics": "key value timestamp run_uuid step is_nan",
    "latest_metrics": "key value timestamp run_uuid step is_nan",
}
# MLflow's rule for which value of a metric is the latest.
_IF_LATER = """ON CONFLICT (key, run_uuid) DO UPDATE
    SET (value, timestamp, step, is_nan) = (excluded.value, excluded.timestamp, 0, excluded.is_nan)
    WHERE (0, excluded.timestamp, excluded.value) > (step, timestamp, value)"""
_Row = tuple[object, ...]


class Writer:
    """A connection that inserts runs directly into an SQLite store.

    It stays open, since reading the schema anew takes a fifth of the time of writing a run.
    """

    def __init__(self, file: Path) -> None:
        self._database = connection(file)
        self._known_schema: int | None = None
        weakref.finalize(self, self._database.close)

    def insert(self, experiment: str, runs: Sequence[NewRun]) -> list[str] | None:
        """Write all the runs or none, and return their ids.

        Return None, and write nothing, if the tables are not as we know them or the experiment is
        not active. MLflow's client must then deal with the runs.
        """
        with self._database as database:
            database.execute("BEGIN IMMEDIATE")
            query = """SELECT artifact_location FROM experiments
                WHERE experiment_id = ? AND lifecycle_stage = 'active'"""
            (artifacts,) = database.execute(query, [int(experiment)]).fetchone() or [None]
            if not artifacts or not self._knows_the_tables():
                return None
            ids = [uuid.uuid4().hex for _ in runs]
            rows: dict[str, list[_Row]] = {table: [] for table in _COLUMNS}
            for run_id, run in zip(ids, runs, strict=True):
                for table, row in _rows(run_id, run, int(experiment), artifacts):
                    rows[table].append(row)
            for table in _COLUMNS:
                database.executemany(f"INSERT {_into(table)}", rows[table])
        return ids

    def amend(self, amendments: Sequence[Amendment], as_of: float) -> bool:
        """Set tags and metrics of existing runs, all or none, and say whether that was done.

        It is not if the tables are not as we know them, or if a run is not active.
        """
        with self._database as database:
            database.execute("BEGIN IMMEDIATE")
            query = "SELECT 1 FROM runs WHERE run_uuid = ? AND lifecycle_stage = 'active'"
            are_active = all(database.execute(query, [it.run]).fetchone() for it in amendments)
            if not (are_active and self._knows_the_tables()):
                return False
            for run, tags, metrics in amendments:
                rows = [(key, text, run) for key, text in tags.items()]
                database.executemany(f"REPLACE {_into('tags')}", rows)
                if NAME in tags:
                    query = "UPDATE runs SET name = ? WHERE run_uuid = ?"
                    database.execute(query, [tags[NAME], run])
                points = [
                    (key, _finite(value), milliseconds(as_of), run, 0, math.isnan(value))
                    for key, value in metrics.items()
                ]
                database.executemany(f"INSERT OR IGNORE {_into('metrics')}", points)
                database.executemany(f"INSERT {_into('latest_metrics')} {_IF_LATER}", points)
        return True

    def _knows_the_tables(self) -> bool:
        (schema,) = self._database.execute("PRAGMA schema_version").fetchone()
        if schema != self._known_schema and not _is_known(self._database):
            return False
        self._known_schema = schema
        return True


def relocate(file: Path, run: str, folder: Path) -> None:
    """Give a run a new artifact folder, which MLflow's client cannot do."""
    with connected(file) as database, database:
        database.execute(
            "UPDATE runs SET artifact_uri = :new WHERE run_uuid = :id AND artifact_uri != :new",
            {"new": folder.as_uri(), "id": run},
        )


def _into(table: str) -> str:
    """Write the part of an SQL statement that puts a whole row into one of the tables."""
    names = _COLUMNS[table].split()
    return f"INTO {table} ({', '.join(names)}) VALUES ({', '.join('?' * len(names))})"


def _is_known(database: sqlite3.Connection) -> bool:
    """Say whether the tables that we write have exactly the expected columns, and no triggers.

    A further column or a trigger would mean that MLflow keeps more about a run than we write.
    """
    query = "SELECT tbl_name FROM sqlite_master WHERE type = 'trigger'"
    tables_with_triggers = {table for (table,) in database.execute(query)}
    for table, columns in _COLUMNS.items():
        if table in tables_with_triggers:
            return False
        actual_columns = {column[1] for column in database.execute(f"PRAGMA table_info({table})")}
        if actual_columns != set(columns.split()):
            return False
    return True


def _rows(run_id: str, run: NewRun, experiment: int, artifacts: str) -> Iterator[tuple[str, _Row]]:
    """Yield the database rows that make up a run, each with the name of its table."""
    head = run_id, run.name, "UNKNOWN", "", "", run.tags.get("mlflow.user", "unknown"), run.status
    times = milliseconds(run.started), milliseconds(run.ended)
    folder = f"{artifacts.rstrip('/')}/{run_id}/artifacts"
    yield "runs", (*head, *times, "", "active", folder, experiment, None)
    for key, text in {**run.tags, NAME: run.name}.items():
        yield "tags", (key, text, run_id)
    for key, text in run.params.items():
        yield "params", (key, text, run_id)
    points = {
        (key, step, milliseconds(moment), _finite(value), math.isnan(value))
        for key, value, step, moment in run.points
    }
    latest = {}
    # In this order, the last point of each metric is the one that MLflow calls the latest.
    for key, step, moment, value, is_nan in sorted(points):
        latest[key] = key, value, moment, run_id, step, is_nan
        yield "metrics", latest[key]
    for row in latest.values():
        yield "latest_metrics", row


def _finite(value: float) -> float:
    """Convert a metric's value to the finite number that MLflow's databases keep.

    They keep NaN as 0 with a flag, and infinity as the largest number.
    """
    largest = sys.float_info.max
    return 0.0 if math.isnan(value) else max(-largest, min(float(value), largest))
