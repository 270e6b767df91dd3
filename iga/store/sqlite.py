"""Reading an SQLite store directly, which is ten times as quick as MLflow and never migrates it.

These tables and columns are the same in every MLflow since 1.2.
"""

import math
import re
import sqlite3
from collections.abc import Mapping, Sequence
from contextlib import closing
from pathlib import Path, PurePath

from iga.store.stored import StoredRun


def experiments_tagged(file: Path, tag: str) -> list[tuple[str, str, str]]:
    """List the active experiments that have a tag, each as its name, its id and the tag's value."""
    query = """SELECT name, CAST(experiment_id AS TEXT), value
        FROM experiments JOIN experiment_tags USING (experiment_id)
        WHERE key = ? AND lifecycle_stage = 'active'"""
    with connected(file) as database:
        return database.execute(query, [tag]).fetchall()


def experiment_tags(file: Path, experiment: str) -> dict[str, str]:
    query = "SELECT key, value FROM experiment_tags WHERE experiment_id = ?"
    with connected(file) as database:
        return dict(database.execute(query, [int(experiment)]))


def find(
    file: Path, experiment: str, tags: Mapping[str, str], status: str, without: Sequence[str]
) -> list[StoredRun]:
    """Read an experiment's active runs that have all of `tags`, oldest first.

    A `status` that is not empty must match too. Tags that begin with a prefix in `without` are not
    read. With the empty prefix, nor are the metrics.
    """
    terms = ["experiment_id = ?", "lifecycle_stage = 'active'", "? IN ('', status)"]
    terms += ["run_uuid IN (SELECT run_uuid FROM tags WHERE key = ? AND value = ?)"] * len(tags)
    values = [int(experiment), status, *(part for tag in tags.items() for part in tag)]
    where_run_matches = "WHERE run_uuid IN (SELECT run_uuid FROM found)"
    with connected(file) as database:
        database.execute("PRAGMA temp_store = MEMORY")
        database.execute("BEGIN")  # So that all queries see one state.
        query = "SELECT run_uuid, status, start_time, end_time FROM runs WHERE "
        database.execute(f"CREATE TEMP TABLE found AS {query} {' AND '.join(terms)}", values)
        query = "SELECT * FROM found ORDER BY start_time, run_uuid"
        runs = {
            run: StoredRun(run, state, (started or 0) / 1000, {}, {}, (ended or 0) / 1000)
            for run, state, started, ended in database.execute(query)
        }
        if "" in without:
            return list(runs.values())
        query = f"SELECT run_uuid, key, value FROM tags {where_run_matches}"
        query += " AND key NOT LIKE ?" * len(without)
        for run, key, value in database.execute(query, [f"{prefix}%" for prefix in without]):
            runs[run].tags[key] = value
        query = f"SELECT run_uuid, key, value, is_nan FROM latest_metrics {where_run_matches}"
        for run, key, value, is_nan in database.execute(query):
            runs[run].metrics[key] = math.nan if is_nan else value
    return list(runs.values())


def connected(file: Path) -> closing[sqlite3.Connection]:
    """Open an existing SQLite file for a `with` block, which closes it at the end."""
    return closing(connection(file))


def connection(file: Path) -> sqlite3.Connection:
    """Open an existing SQLite file. The caller must close the connection."""
    # Not read-only, since a write that a kill has cut off must be rolled back first.
    return sqlite3.connect(f"{uri_of(file)}?mode=rw", uri=True, timeout=60, check_same_thread=False)


def uri_of(file: PurePath) -> str:
    """Return a file's URI in the form that SQLite accepts.

    SQLite takes no host in a URI, so the server of a Windows share goes into the path.
    """
    return re.sub("^file://(?!/)", "file:////", file.as_uri())
