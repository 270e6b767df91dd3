"""MLflow's own client changes no result, and iga loses nothing that a user has added with it."""

import json
import math
import shutil
from contextlib import suppress
from pathlib import Path

import pandas as pd
import pytest

import iga
from iga.store.descriptions import NOTE
from iga.store.ledger import Ledger
from iga.store.location import Location
from iga.store.stored import StoreError
from iga.store.tracking import get_artifact_repository, mlflow
from tests.store.test_browsing import NAME, SWEEP, Shown, open_ui
from tests.support import DATA, QUICK, covers, store_as_released


@pytest.fixture(autouse=True)
def fluent_api(monkeypatch):
    """Leave no run open, and no store named, for the next test."""
    monkeypatch.delenv("MLFLOW_TRACKING_URI", raising=False)
    yield
    mlflow.end_run()
    mlflow.set_tracking_uri(None)


def reopen(run_id):
    mlflow.set_tracking_uri(Location.of().uri)
    return mlflow.start_run(run_id=run_id)


def crash_within(run_id):
    with suppress(ZeroDivisionError), reopen(run_id):
        raise ZeroDivisionError


@pytest.mark.slow
def test_an_error_within_a_reopened_run_changes_no_result(work, call, succeed):
    succeed(*SWEEP)
    before, shown = iga.load_runs(), Shown()
    for run in shown.runs("run", "params.`genetic.population` = '40'"):
        crash_within(run.info.run_id)
        shown.client.log_metric(run.info.run_id, "cost", 1, step=1)
    shown.client.set_terminated(shown.parent(40).info.run_id, "KILLED")
    pd.testing.assert_frame_equal(iga.load_runs(), before)
    assert "Not finished" not in call("report")[1]
    assert succeed(*SWEEP).count(" 0 runs done") == 2


@pytest.mark.slow
def test_a_run_that_is_still_open_is_not_half_written(work, call, succeed, monkeypatch):
    monkeypatch.setattr("iga.store.writers._ABANDONED_SECONDS", 0)
    succeed(*SWEEP)
    before, listed, shown = iga.load_runs(), call("list")[1], Shown()
    shown.client.update_run(shown.runs("run")[0].info.run_id, "RUNNING")
    with reopen(shown.parent(4).info.run_id):
        assert call("list")[1] == listed
        assert succeed(*SWEEP).count(" 0 runs done") == 2
        open_ui()
        pd.testing.assert_frame_equal(iga.load_runs(), before)


@pytest.mark.slow
def test_a_run_without_an_end_is_half_written(work, succeed, monkeypatch):
    monkeypatch.setattr("iga.store.writers._ABANDONED_SECONDS", 0)
    succeed(*SWEEP)
    shown = Shown()
    whole = shown.runs("run")[0]
    half = shown.client.create_run(shown.id, tags=whole.data.tags).info.run_id
    shown.client.delete_run(whole.info.run_id)
    assert " 1 runs done" in succeed(*SWEEP)
    assert shown.client.get_run(half).info.lifecycle_stage == "deleted"


@pytest.mark.parametrize("version", [1, 2, 3, 4])
def test_a_solved_run_of_an_earlier_format_stays_solved(work, version):
    _, run = store_as_released(*json.loads((DATA / f"format-{version}.json").read_text()))
    crash_within(run)
    assert list(iga.load_runs()["outcome"]) == ["solved"]


def test_a_failed_run_of_an_earlier_format_stays_failed(work):
    parent, child = json.loads((DATA / "format-4.json").read_text())
    child["tags"]["iga.error"], child["metrics"]["cost"] = "ValueError", math.nan
    store_as_released(parent, child)  # As FINISHED, which it is once a user has closed it.
    assert list(iga.load_runs()["outcome"]) == ["failed"]


def artifacts(shown, run_id):
    """As the UI finds them. MLflow's client remembers a run's folder for the whole process."""
    uri = shown.client.get_run(run_id).info.artifact_uri
    return get_artifact_repository(uri, shown.client.tracking_uri)


def log_file(shown, run_id):
    Path("mine.txt").write_text("mine")
    artifacts(shown, run_id).log_artifact("mine.txt", "plots")


def files_of(shown, run_id, folder=None):
    return [artifact.path for artifact in artifacts(shown, run_id).list_artifacts(folder)]


def has_file(shown, run_id):
    return files_of(shown, run_id, "plots") == ["plots/mine.txt"]


@pytest.mark.slow
@pytest.mark.parametrize("place", ["file", "server"])
def test_a_file_logged_to_the_report_stays(work, succeed, request, monkeypatch, place):
    if place == "server":
        monkeypatch.setenv("MLFLOW_TRACKING_URI", request.getfixturevalue("server").uri)
    succeed(*SWEEP)
    open_ui()
    shown = Shown()
    report = shown.runs("report")[0].info.run_id
    log_file(shown, report)
    assert "factors.csv" in files_of(shown, report)
    succeed("delete", "*population=4 *", "--yes")
    open_ui()
    assert has_file(shown, report)
    assert "factors.csv" not in files_of(shown, report)
    succeed("delete", "*", "--yes")
    assert [it.info.run_id for it in shown.runs("report")] == [report]
    assert files_of(shown, report) == ["plots"]


@pytest.mark.slow
def test_an_artifact_folder_of_the_users_stays(work, succeed):
    folder = (work / "my/mlruns").as_uri()
    mlflow.MlflowClient(Location.of().uri).create_experiment("iga-demo", folder)
    succeed(*SWEEP)
    open_ui()
    shown = Shown()
    assert shown.experiment.artifact_location == folder
    assert shown.runs("run")[0].info.artifact_uri.startswith(folder)


@pytest.mark.slow
@pytest.mark.parametrize("copy", ["far/mlflow.db", "twin.db"])
def test_a_copy_of_a_store_lists_the_users_files(work, succeed, monkeypatch, copy):
    succeed(*SWEEP)
    open_ui()
    runs = [Shown().runs(role)[0].info.run_id for role in ("run", "configuration", "report")]
    for run in runs:
        log_file(Shown(), run)
    (work / "far").mkdir()
    monkeypatch.setenv("MLFLOW_TRACKING_URI", shutil.copy("mlflow.db", copy))
    open_ui()
    assert all(has_file(Shown(), run) for run in runs)


@pytest.mark.slow
def test_a_rerun_takes_over_what_the_user_has_added(work, succeed):
    study = "run", *QUICK, "instances=[demo11]", "seeds=1", "tracking.experiment=iga-demo"
    succeed(*study)
    shown = Shown()
    old = shown.runs("run")[0].info.run_id
    for tag, text in {"verdict": "odd", NOTE: "Look at this.", NAME: "the odd one"}.items():
        shown.client.set_tag(old, tag, text)
    for step in range(3):
        shown.client.log_metric(old, "eval/gap", step, step=step)
    shown.client.log_param(old, "judge", "exact")
    log_file(shown, old)
    shown.client.log_table(old, {"gap": [0.5]}, "gaps.json")
    experiment = shown.client.get_run(old).info.experiment_id
    nested = shown.client.create_run(experiment, tags={"mlflow.parentRunId": old}).info.run_id
    for _ in range(2):
        succeed(*study, "rerun=true")
    (new,) = shown.runs("run")
    assert new.info.run_id != old
    assert (new.data.tags["verdict"], new.info.run_name) == ("odd", "the odd one")
    assert new.data.tags[NOTE].count("Look at this.") == 1
    assert new.data.params["judge"] == "exact"
    assert len(shown.client.get_metric_history(new.info.run_id, "eval/gap")) == 3
    assert has_file(shown, new.info.run_id)
    assert shown.client.load_table(experiment, "gaps.json")["gap"].tolist() == [0.5]
    assert shown.client.get_parent_run(nested).info.run_id == new.info.run_id


@pytest.mark.parametrize("version", [4, 5])
def test_an_export_of_a_run_with_a_users_metrics_can_be_imported(work, succeed, version):
    _, run = store_as_released(*json.loads((DATA / f"format-{version}.json").read_text()))
    for name in ("eval/gap", "runs", "my gap.1"):
        Shown("old").client.log_metric(run, name, 0.5)
    succeed("export", "a.zip")
    succeed("verify", "a.zip")
    succeed("delete", "*", "--yes")
    succeed("import", "a.zip")
    succeed("report")
    assert ("eval/gap" in iga.load_runs()) == (version == 4)


@pytest.mark.slow
def test_a_corrected_reference_reaches_the_runs_in_the_ui(work, succeed):
    table = work / "best.csv"
    table.write_text("instance,best\ndemo11,200\n")
    study = "run", *QUICK, "instances=[demo11]", "seeds=1", "tracking.experiment=iga-demo"
    succeed(*study, "best_known=best.csv")
    for reference in (250, 200):
        table.write_text(f"instance,best\ndemo11,{reference}\n")
        open_ui()
        run, parent = (Shown().runs(role)[0].data.metrics for role in ("run", "configuration"))
        assert run["reference"] == reference
        expected = pytest.approx(100 * (run["cost"] / reference - 1))
        assert (run["deviation_pct"], parent["deviation_pct"]) == (expected, expected)


def test_a_sweep_goes_on_when_the_configuration_under_way_is_deleted(work, succeed, monkeypatch):
    monkeypatch.setattr("iga.study.running.runner._LOOK_SECONDS", 0)
    add = Ledger.add

    def add_and_delete(ledger, runs):
        add(ledger, runs := list(runs))
        ledger.delete({it.key for _, it, _ in runs if it.settings["genetic.population"] == 4})

    monkeypatch.setattr(Ledger, "add", add_and_delete)
    said = succeed(*SWEEP, "workers=1")
    assert said.count("was deleted, so its other runs are left out") == 1
    assert [it["genetic.population"] for it in iga.load_runs()["settings"]] == [40] * 12
    assert len(Shown().runs("run", "params.`genetic.population` = '4'")) < 12


@pytest.mark.slow
def test_a_configuration_that_is_run_again_and_then_restored_stands_once(work, succeed):
    succeed(*SWEEP, "seeds=3")
    shown = Shown()
    old = shown.parent(4).info.run_id
    shown.client.set_tag(old, "verdict", "too small")
    log_file(shown, old)
    shown.client.log_table(old, {"gap": [1]}, "old.json")
    succeed("delete", "*population=4 *", "--yes")
    succeed(*SWEEP)
    shown.client.log_table(shown.parent(4).info.run_id, {"gap": [2]}, "new.json")
    shown.client.restore_run(old)
    before = covers(iga.load_runs())
    open_ui()
    parent = shown.parent(4)
    assert (parent.data.metrics["runs"], parent.data.tags["verdict"]) == (18, "too small")
    assert has_file(shown, parent.info.run_id)
    tables = [shown.client.load_table(shown.id, name) for name in ("old.json", "new.json")]
    assert [table["gap"].tolist() for table in tables] == [[1], [2]]
    assert len(shown.runs("run", f"tags.mlflow.parentRunId = '{parent.info.run_id}'")) == 18
    assert (len(shown.runs("run")), covers(iga.load_runs())) == (36, before)


@pytest.mark.slow
def test_an_import_that_is_repeated_after_a_run_stands_once(work, succeed, monkeypatch):
    def fill_the_disk(*_):
        raise StoreError("the disk is full")

    succeed(*SWEEP, "seeds=3")
    succeed("export", "a.zip")
    before = covers(iga.load_runs())
    Shown().client.delete_experiment(Shown().id)
    with monkeypatch.context() as patch:
        patch.setattr(Ledger, "commit", fill_the_disk)
        succeed("import", "a.zip", status=1)
    succeed(*SWEEP)
    succeed("import", "a.zip")
    assert [it.data.metrics["runs"] for it in Shown().runs("configuration")] == [18, 18]
    assert (len(Shown().runs("run")), covers(iga.load_runs())) == (36, before)
