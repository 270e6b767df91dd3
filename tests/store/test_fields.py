"""MLflow's own fields: times, durations and the user."""

import getpass
import time

import pytest

import iga
from iga.store.children import busy_seconds
from iga.store.records import Record
from tests.support import stored, write_files

SLOW = """
import time
def solve(problem, run):
    run.offer(range(problem.n_columns))
    while run.clock.cpu_seconds < 0.2:
        pass
    run.offer(range(1, problem.n_columns))
    time.sleep(0.3)
"""
STUDY = ["run", "variant=slow", "instances=[demo11]", "seeds=1", "--config-dir", "."]


def times(role, store="mlflow.db"):
    query = f"""SELECT start_time / 1e3, end_time / 1e3, user_id
        FROM runs JOIN tags USING (run_uuid) WHERE key = 'iga.role' AND value = '{role}'"""
    return stored(store, query)


@pytest.mark.slow
def test_times_are_the_solvers_and_outlast_a_repeat_and_an_export(work, succeed, monkeypatch):
    write_files(
        work, {"slow.py": SLOW, "variant/slow.yaml": "_target_: slow.solve\n_partial_: true"}
    )
    before = time.time()
    succeed(*STUDY)
    ((started, ended, user),), (parent,) = times("run"), times("configuration")
    assert before < started <= ended - 0.499 < time.time()
    assert user == parent[2] == getpass.getuser()
    assert parent[1] - parent[0] == pytest.approx(ended - started, abs=0.002)
    curve = "SELECT timestamp / 1e3 - {} FROM metrics WHERE key = 'best_cost' ORDER BY step"
    (trace,) = iga.load_runs()["trace"]
    moments = [moment for (moment,) in stored("mlflow.db", curve.format(started))]
    assert moments == pytest.approx([step.cpu_seconds for step in trace], abs=0.002)

    succeed(*STUDY)
    assert times("configuration") == [parent]
    succeed("export", "slow.zip")
    monkeypatch.setenv("MLFLOW_TRACKING_URI", "other.db")
    succeed("import", "slow.zip")
    assert times("run", "other.db") == [(started, ended, "unknown")]


def test_a_configuration_lasts_as_long_as_any_of_its_runs_is_under_way():
    periods = [(10, 14), (11, 12), (13, 15), (100, 101)]
    records = [Record(None, 0, {}, [], {}, "", started=a, ended=b) for a, b in periods]
    assert busy_seconds(dict(enumerate(reversed(records)))) == 6
