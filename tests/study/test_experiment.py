"""What holds for a whole experiment, however many commands it took."""

import shutil
import sqlite3
from contextlib import closing

import pandas as pd
import pytest

import iga
from tests.study.solvers import sweep, write_solvers
from tests.support import DATA, stored, write_files

FUNCTIONS = """
def steady(problem, run):
    run.offer(good(problem))

def boasting(problem, run):
    run.offer(poor(problem))
    run.bound(run.cost)

def lucky(problem, run):
    assert run.seed == 0, "unlucky"
    run.offer(iga.solve(problem, "basic").columns)
"""


@pytest.fixture
def study(work, succeed):
    write_solvers(work, "import iga\n" + FUNCTIONS)
    shutil.copy(DATA / "inputs/rows.txt", work)
    return lambda variants, *more, **options: succeed(
        *sweep(variants.split(), "instances=rows.txt", "seeds=1", "workers=1", *more), **options
    )


def metric(name, role):
    query = (
        "SELECT iif(is_nan, NULL, latest_metrics.value) FROM latest_metrics "
        "JOIN runs USING (run_uuid) JOIN tags USING (run_uuid) "
        f"WHERE latest_metrics.key = '{name}' "
        f"AND tags.key = 'iga.role' AND tags.value = '{role}' ORDER BY start_time"
    )
    return [value for (value,) in stored("mlflow.db", query)]


@pytest.mark.slow
def test_failures_of_an_earlier_command_count_and_stand_on_the_page(study, call, page, work):
    study("lucky", "seeds=4", status=1)
    study("steady", "seeds=4")
    assert "steady has the lowest mean rank" in call("report")[1]
    assert metric("mean_deviation_pct", "configuration")[0] is None
    assert metric("failed", "configuration") == [3, 0]
    page.goto((work / "report/index.html").as_uri())
    cells = page.locator("nav + figure td").all_inner_texts()
    assert cells[:4] == ["lucky", "1", "0", "3"]
    assert "AssertionError: unlucky" in cells[4]
    from_csv = iga.ranking(pd.read_csv(work / "report/runs.csv"))
    pd.testing.assert_frame_equal(from_csv, iga.ranking(iga.load_runs()))
    assert list(pd.read_csv(work / "report/ranking.csv")["configuration"]) == list(from_csv.index)


@pytest.mark.slow
def test_a_corrected_best_known_holds_for_all_runs(study, work):
    write_files(work, {"best.csv": "rows,10"})
    study("steady lucky", "best_known=best.csv")
    write_files(work, {"best.csv": "rows,11"})
    assert iga.load_runs()["best_known"].tolist() == [11, 11]
    study("steady", "best_known=12")
    runs = iga.load_runs()
    assert runs["best_known"].tolist() == metric("reference", "run") == [12, 12]
    assert metric("mean_deviation_pct", "configuration") == pytest.approx(runs["deviation_pct"])


def test_files_of_one_name_stay_two_instances(study, work):
    for folder, file in {"a": "rows.txt", "b": "fractions.txt"}.items():
        (work / folder).mkdir()
        shutil.copy(DATA / "inputs" / file, work / folder / "one.txt")
    study("steady", "instances=[a,b]")
    runs = iga.load_runs()
    assert runs["instance"].tolist() == ["a/one.txt", "b/one.txt"]
    assert metric("instances", "configuration") == [2]
    assert metric("deviation_pct", "configuration") == pytest.approx([runs["deviation_pct"].mean()])


@pytest.mark.slow
def test_a_bound_that_another_solver_refutes_is_set_aside(study):
    study("boasting")
    assert "boasting claimed a lower bound above a verified cover" in study("steady")
    assert (metric("lower_bound", "run"), metric("proven_optimal", "run")) == ([None], [0, 0])
    with pytest.warns(UserWarning, match="claimed a lower bound"):
        runs = iga.load_runs()
    assert runs["lower_bound"].isna().all()
    assert not runs["proven_optimal"].any()


@pytest.mark.slow
def test_unlike_machines_are_pointed_out_under_a_budget_in_seconds(study, call):
    assert "unlike" not in study("steady", "budget.seconds=1")
    with closing(sqlite3.connect("mlflow.db")) as database, database:
        database.execute("UPDATE tags SET value = 'Abacus; v1' WHERE key = 'iga.machine'")
    assert "unlike machines" not in study("lucky")
    assert "unlike machines (" in study("steady", "budget.seconds=1", "seeds=2")
    assert "unlike machines" in call("report")[1]
