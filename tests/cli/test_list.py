"""iga list and iga delete"""

import io
import json
import sys

import pytest

import iga
from iga.store.location import Location
from iga.store.tracking import mlflow
from tests.study.solvers import sweep, write_solvers
from tests.support import REPRODUCED, covers, stored


@pytest.mark.slow
def test_the_list_has_each_experiment_and_configuration(demo_copy, call, succeed):
    write_solvers(
        demo_copy, "def odd(problem, run):\n    assert run.seed\n    run.offer(poor(problem))"
    )
    succeed(
        *sweep(["odd"], "instances=demo11", "seeds=3", "tracking.tags.a=b", "tracking.note=Oops"),
        status=1,
    )
    experiments = json.loads(call("list", "--json")[1])
    assert [(it["experiment"], it["runs"], it["failed"]) for it in experiments] == [
        ("iga", 3, 1),
        ("paper-demo", 12 * len(REPRODUCED), 0),
    ]
    demo = json.loads(call("list", "--experiment", "paper-demo", "--json")[1])
    assert [it["label"] for it in demo] == REPRODUCED
    assert (len(demo[0]["instances"]), demo[0]["seeds"]) == (6, [0, 1])
    assert call("list", "--experiment", "iga")[1].splitlines()[1].split()[:8] == [
        "odd", "demo11", "0", "to", "2", "3", "1", "0",
    ]  # fmt: skip
    assert call("list", "--experiment", "iga")[1].endswith("  a=b Oops\n")
    assert "iga list --experiment iga" in call("list")[1]
    assert "Did you mean paper-demo" in succeed("list", "--experiment", "paper-dmo", status=2)


def test_delete_asks_and_can_be_undone(demo_copy, call, succeed, monkeypatch):
    before = covers(iga.load_runs())
    for answer in ("", "n\n"):
        monkeypatch.setattr(sys, "stdin", io.StringIO(answer))
        status, shown, said = call("delete", "*_exact", "New Cost")
        assert (status, "3 configurations with 36 runs? [y/N]" in shown) == (1, True), said
    assert covers(iga.load_runs()) == before

    monkeypatch.setattr(sys, "stdin", io.StringIO("y\n"))
    succeed("delete", "*_exact", "New Cost")
    succeed("delete", "iga", "--yes")
    gone = {"new_cost", "four_criteria_exact", "iga_exact", "iga"}
    assert set(REPRODUCED) - set(iga.load_runs()["label"]) == gone
    assert "Did you mean basic" in succeed("delete", "bech", "basci", "--yes", status=2)

    client = mlflow.MlflowClient(Location.of().uri)
    for (run,) in stored(
        "mlflow.db", "SELECT run_uuid FROM runs WHERE lifecycle_stage = 'deleted'"
    ):
        client.restore_run(run)
    assert covers(iga.load_runs()) == before


@pytest.mark.usefixtures("demo_copy")
def test_after_a_mistyped_study_is_deleted_the_one_before_is_the_last(succeed):
    succeed("run", "-m", "instances=demo11", "seeds=1", "budget.evaluations=5,6")
    assert "fits 2 configurations" in succeed("delete", "iga", "--yes", status=2)
    succeed("delete", "iga *", "--yes")
    assert set(iga.load_runs()["experiment"]) == {"paper-demo"}
