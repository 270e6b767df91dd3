"""MLflow's own client changes no result, and iga loses nothing that a user has added with it."""

import json
import math
from contextlib import suppress

import pandas as pd
import pytest

import iga
from iga.store.location import Location
from iga.store.tracking import mlflow
from tests.store.test_browsing import SWEEP, Shown, open_ui
from tests.support import DATA, store_as_released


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
