import json
import os
import re
import shutil
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import iga
from iga.problem.cover import verified
from iga.store import encoding, tracking
from iga.store.ledger import Ledger
from iga.store.location import Location
from iga.store.store import Store
from iga.store.tracking import mlflow
from iga.study.machine.linpack import solve_in_place
from tests.support import DATA, QUICK, REPRODUCED, covers, statuses, store_as_released, stored

RUNS = 12 * len(REPRODUCED)
RESUME = ["run", "suite=demo", "seeds=2", "tracking.experiment=paper-demo", "workers=1"]


def mlflow_runs(folder, query):
    client = mlflow.MlflowClient(Location.of(folder).uri)
    experiment = client.get_experiment_by_name("paper-demo").experiment_id
    return client, client.search_runs([experiment], query)


def test_each_run_is_what_solve_gives_for_that_seed(demo):
    runs = iga.load_runs(store=demo)
    assert (len(runs), list(runs["label"].unique())) == (RUNS, REPRODUCED)
    for run in runs.query("instance == 'demo12'").itertuples():
        problem = iga.read(run.instance)
        result = iga.solve(problem, run.variant, run.seed)
        assert (run.cover, run.evaluations) == (result.columns, result.evaluations)
        assert run.cost == verified(problem, run.cover).cost == run.trace[-1].cost
        assert run.deviation_pct == pytest.approx(100 * (run.cost - 285) / 285)
        assert run.decstation_seconds == pytest.approx(run.cpu_seconds * run.decstation_factor)


def test_parents_summarise_and_children_carry_their_settings(demo):
    client, (parent,) = mlflow_runs(demo, "attributes.run_name = 'basic'")
    table = iga.table2(iga.load_runs(store=demo))["Basic", "measured", "deviation %"]
    assert parent.data.metrics["deviation_pct"] == pytest.approx(table["Overall"])
    assert parent.data.metrics["set_demo2_deviation_pct"] == pytest.approx(table["demo2"])
    _, children = mlflow_runs(demo, f"tags.mlflow.parentRunId = '{parent.info.run_id}'")
    child = children[0]
    assert len(children) == parent.data.metrics["runs"] == 12
    assert (child.data.params["genetic.population"], child.data.tags["iga.format"]) == ("200", "5")
    assert "numba" in child.data.tags["iga.machine"]
    assert 2 <= len(client.get_metric_history(child.info.run_id, "best_cost")) <= 25


@pytest.mark.slow
def test_deleted_runs_are_left_out_and_done_again_and_foreign_ones_ignored(demo_copy, succeed):
    before = covers(iga.load_runs())
    client, (child, *_) = mlflow_runs(demo_copy, "params.variant = 'iga' and params.seed = '1'")
    _, (parent,) = mlflow_runs(demo_copy, "attributes.run_name = 'basic'")
    for run in (child, parent):
        client.delete_run(run.info.run_id)
    for tags in ({}, {"mlflow.parentRunId": child.data.tags["mlflow.parentRunId"]}):
        foreign = client.create_run(child.info.experiment_id, tags=tags).info.run_id
        client.log_metric(foreign, "cost", 1)
        client.set_terminated(foreign)
    assert len(iga.load_runs()) == RUNS - 1 - 12

    said = succeed(*RESUME, "-m", "variant=basic,iga")
    assert "basic: 12 runs done, 0 already" in said
    assert "iga: 1 runs done, 11 already" in said
    assert covers(iga.load_runs()) == before


@pytest.mark.slow
def test_a_rerun_replaces_its_runs(demo_copy, succeed):
    succeed(*RESUME, "instances=[demo11]", "rerun=true", "decstation.factor=7")
    runs = iga.load_runs()
    assert (len(runs), (runs["decstation_factor"] == 7).sum()) == (RUNS, 2)
    assert statuses("mlflow.db") == {"FINISHED": RUNS}


def test_the_name_of_a_deleted_experiment_can_be_used_again(demo_copy):
    client, (run, *_) = mlflow_runs(demo_copy, "")
    client.delete_experiment(run.info.experiment_id)
    with pytest.raises(iga.InputError, match="iga reproduce suite=demo"):
        iga.load_runs()
    assert Store(Location.of()).enter_experiment("paper-demo") != run.info.experiment_id


@pytest.mark.parametrize("name", ["with space", "50% ü#" + "?" * (os.name == "posix"), "a%20b"])
def test_a_moved_store_opens_whole(demo, tmp_path, name):
    (tmp_path / name).mkdir()
    moved = shutil.copy(demo / "mlflow.db", tmp_path / name)
    pd.testing.assert_frame_equal(iga.load_runs(store=moved), iga.load_runs(store=demo))


def test_through_mlflow_in_pages_that_overlap_one_reads_what_the_file_holds(demo, monkeypatch):
    opened, pages = Store(Location.of(demo)), tracking._pages
    asked = opened.experiment_named(None)[1], {"iga.role": "run"}, "FINISHED"
    monkeypatch.setattr(tracking, "_PAGE", 25)
    monkeypatch.setattr(tracking, "_pages", lambda search: 2 * list(pages(search)))
    through_mlflow = tracking.Client(opened.location).find(*asked)
    assert len(through_mlflow) == RUNS
    assert sorted(through_mlflow) == sorted(opened.find(*asked))


@pytest.mark.parametrize("version", [1, 2, 3, 4, 5])
def test_each_format_opens_and_a_later_one_is_refused(work, version):
    """The files hold tags and metrics exactly as a release wrote them. Never edit them."""
    parent, child = json.loads((DATA / f"format-{version}.json").read_text())
    opened, run = store_as_released(parent, child)
    (found,) = iga.load_runs("old").itertuples()
    assert (found.label, found.instance, found.seed, found.best_known) == ("iga", "demo11", 0, 262)
    assert verified(iga.read("demo11"), found.cover).cost == found.cost
    assert found.settings["genetic.population"] == 200
    assert found.outcome == "solved"
    assert found.history["generation"][-1] == found.generations
    assert bool(found.trace) == (found.cpu_seconds_to_best > 0) == (version > 1)

    opened.tag(run, {"iga.format": "99"})
    with pytest.raises(iga.InputError, match="upgrade iga"):
        iga.load_runs("old")


def test_a_cover_longer_than_a_tag_comes_back_whole(demo_copy):
    opened = Store(Location.of())
    ledger = Ledger(opened, opened.experiment_named(None)[1])
    parent, (configuration, *_) = next(iter(ledger.parents().items()))
    record = replace(next(iter(ledger.records(parent).values())), columns=list(range(30_000)))
    ledger.add([(parent, configuration, record)])
    assert ledger.records(parent)[record.instance.key, record.seed] == record
    assert max(map(len, encoding.record_tags(record).values())) <= 5000


@pytest.mark.slow
def test_own_instances_in_a_study(work, call, succeed):
    shutil.copy(DATA / "inputs/rows.txt", work / "scp41.txt")
    study = ["run", "instances=[scp41.txt]", "seeds=1", "workers=1", *QUICK]
    succeed(*study)
    said = call("report")[1]
    assert "Deviation is from a lower bound for scp41.txt" in said
    assert "published" not in (work / "report/table3.csv").read_text()
    for text in (said, (work / "report/index.html").read_text()):
        assert not re.search("DECstation|not run", text)
    assert re.search("0 runs done.* below the best known", succeed(*study, "best_known=20"))
    (run,) = iga.load_runs().itertuples()
    assert (run.best_known, run.deviation_pct, run.reference_kind) == (
        20,
        5 * run.cost - 100,
        "given",
    )
    assert "is below the best known on scp41.txt" in call("report")[1]


@pytest.mark.slow
def test_a_run_without_a_partition_is_counted_as_a_failure(work, call, succeed):
    (work / "none.csv").write_text("name,covers\na,x y\nb,y z\nc,x z")
    (work / "one.csv").write_text("name,covers\na,x y\nb,z\nc,x z")
    succeed("run", "instances=[none.csv,one.csv]", "partition=true", "seeds=2", "workers=1")
    assert "partition had no solution in time in 2 of 4 runs." in call("report")[1]
    runs = pd.read_csv(work / "report/runs.csv")
    assert runs["cost"].isna().tolist() == (~runs["feasible"]).tolist() == [True] * 2 + [False] * 2
    means = pd.read_csv(work / "report/instances.csv")["partition mean"]
    assert means.isna().tolist() == [True, False]
    assert iga.table2(iga.load_runs()).iloc[-1, :1].isna().all()


def test_linpack_solves_its_system():
    columns, solution = np.random.default_rng(0).normal(size=(30, 30)), np.arange(30.0)
    right_side = columns.T @ solution
    solve_in_place(columns, right_side)
    assert right_side == pytest.approx(solution, abs=1e-9)


@pytest.mark.parametrize("value", [sys.float_info.max, 1e300, -5])
def test_a_store_with_an_impossible_figure_opens(work, succeed, value):
    parent, child = json.loads((DATA / "format-4.json").read_text())
    child["metrics"] |= dict.fromkeys(["evaluations", "generations", "cpu_seconds_to_best"], value)
    child["tags"]["iga.history.0"] = '{"a": 1}'
    store_as_released(parent, child)
    assert set(iga.load_runs()["evaluations"]) == {0}
    succeed("report")


def test_a_later_mlflow_may_rename_its_private_function(demo, monkeypatch):
    monkeypatch.delattr("mlflow.store.db.utils._get_latest_schema_revision")
    tracking.schema_revision.cache_clear()
    tracking.check_schema(Location.of(demo), may_be_empty=False)
    assert stored(demo / "mlflow.db", "SELECT * FROM alembic_version") == [
        (tracking.schema_revision(),)
    ]
