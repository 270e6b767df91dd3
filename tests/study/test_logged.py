"""A solver's own figures."""

import pandas as pd
import pytest

import iga
from iga.common.columns import OWN_COLUMNS
from tests.study.solvers import sweep, write_solvers
from tests.support import stored, write_files

FUNCTIONS = """
def counting(problem, run, restarts=0):
    for count in range(restarts + run.seed + 1):
        run.log(restarts=count)
    run.offer(good(problem))

def clashing(problem, run):
    run.log(cost=1)
"""


@pytest.mark.slow
def test_they_reach_mlflow_the_runs_and_the_report(work, call, succeed):
    write_solvers(work, FUNCTIONS)
    write_files(work, {"mine/variant/more.yaml": "defaults: [counting, _self_]\nrestarts: 0"})
    succeed(*sweep(["more"], "variant.restarts=0,10", "instances=demo11", "seeds=2"))
    said = succeed(*sweep(["clashing"], "instances=demo11", "seeds=2"), status=1)
    assert "cost is one of iga's own columns" in said
    runs = iga.load_runs()
    assert runs["restarts"].tolist()[:4] == [0, 1, 10, 11]
    assert runs["variant.restarts"].tolist()[:4] == [0, 0, 10, 10]
    assert set(runs) - OWN_COLUMNS == {"restarts", "variant.restarts"}
    values = stored("mlflow.db", "SELECT value FROM latest_metrics WHERE key = 'restarts'")
    assert sorted(value for (value,) in values) == [0, 0.5, 1, 10, 10.5, 11]
    call("report")
    assert pd.read_csv("report/runs.csv")["restarts"].sum() == 22
    assert pd.read_csv("report/logged.csv")["restarts"].tolist() == [0.5, 10.5]


@pytest.mark.parametrize("figures", [{"a": "1"}, {"a": None}, {"a b": 1}, {"Seed": 1}])
def test_nonsense_is_refused(figures):
    with pytest.raises(iga.IgaError, match=r"run\.log: "):
        iga.Run(iga.read("demo11"), 0).log(**figures)


@pytest.mark.slow
def test_signs_that_a_database_cannot_hold_do_not_stop_a_study(work, succeed):
    write_solvers(
        work, "def odd(problem, run):\n    raise OSError('a' + chr(0) + chr(0xDC80) + 'b')"
    )
    said = succeed(*sweep(["odd"], "instances=demo11", "seeds=2"), status=1)
    assert "2 of the runs failed" in said
    assert iga.load_runs()["error"].str.contains("a\ufffd\ufffdb").all()
    assert not [text for (text,) in stored("mlflow.db", "SELECT value FROM tags") if "\0" in text]
