"""A run counts as it stood at its budget and grace, however it goes on."""

import json
import re

import pytest

import iga
from iga.problem.cover import verified
from tests.study.solvers import EVERY_COLUMN, sweep, write_solvers
from tests.support import DATA, needs_posix, store_as_released

FUNCTIONS = """
import os

def punctual(problem, run):
    cover = good(problem)
    run.offer(poor(problem))
    while not run.expired():
        run.count()
    run.offer(cover)

def late(problem, run):
    run.offer(poor(problem))
    burn(0.3)
    run.offer(good(problem))
    run.bound(run.cost)

def lazy(problem, run):
    run.offer(poor(problem))
    run.offer(burn(0.01) or column for column in good(problem))

def endless(problem, run):
    run.offer(poor(problem))
    while True:
        run.count(run.budget.evaluations or 0)

def raising(problem, run):
    late(problem, run)
    raise KeyError

def dying(problem, run):
    run.offer(poor(problem))
    burn(0.3)
    os.abort()

def tardy(problem, run):
    burn(0.3)
    run.offer(good(problem))
"""
SCRIPTS = {
    "on_signal": f"all=$({EVERY_COLUMN}); trap 'echo $all; exit' TERM; while :; do :; done",
    "mute": "while :; do :; done",
}
PROBLEM = iga.read("demo11")
POOR = PROBLEM.costs.sum()


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.* claimed a lower bound")
@needs_posix
def test_only_what_is_offered_in_time_is_scored(work, call, succeed):
    write_solvers(work, FUNCTIONS, SCRIPTS)
    kept = ["late", "lazy", "endless", "raising", "dying", "on_signal"]
    variants = ["punctual", *kept, "tardy", "mute"]
    said = succeed(*sweep(variants, "instances=demo11", "seeds=1", "budget.seconds=0.1"))
    runs = iga.load_runs().set_index("label")
    assert runs.loc[kept, "cost"].tolist() == [POOR] * len(kept)
    assert runs["outcome"].tolist() == ["solved"] * 7 + ["unsolved"] * 2
    assert not runs["proven_optimal"].any()
    for run in runs.query("feasible").itertuples():
        assert verified(PROBLEM, run.cover).cost == run.cost == run.trace[-1].cost
    late = runs.loc["late"]
    assert verified(PROBLEM, late["unscored_cover"]).cost == late["unscored_trace"][0].cost < POOR
    assert "1 overran the budget" in said
    succeed("export", "runs.zip")
    succeed("verify", "runs.zip")
    report = call("report")[1]
    assert "punctual has the lowest mean rank" in report
    assert re.search(r"late, lazy, .* overran their budget and its grace in (\d) of \1 ", report)

    succeed(*sweep(["late"], "instances=demo11", "seeds=1", "budget.seconds=0.1", "budget.grace=1"))
    assert iga.load_runs().iloc[-1]["cost"] == runs.loc["punctual", "cost"]


def test_a_budget_of_evaluations_allows_for_handing_over(work, succeed):
    write_solvers(work, FUNCTIONS)
    succeed(*sweep(["punctual", "endless"], "instances=demo11", "seeds=1", "budget.evaluations=50"))
    punctual, endless = iga.load_runs().itertuples()
    assert (punctual.evaluations, punctual.cost < POOR, endless.cost) == (50, True, POOR)


@pytest.mark.parametrize("steps_in_time", [0, 1])
def test_a_late_run_of_format_2_is_scored_from_its_trace(work, steps_in_time):
    parent, child = json.loads((DATA / "format-2.json").read_text())
    first, *_, last = json.loads(child["tags"]["iga.trace.0"])
    trace = [[0.5 if steps_in_time else 1.5, *first[1:]], [3.0, *last[1:]]]
    configuration = json.loads(parent["tags"]["iga.configuration.0"])
    configuration["settings"]["budget.seconds"] = 1
    parent["tags"]["iga.configuration.0"] = json.dumps(configuration)
    child["tags"]["iga.trace.0"] = json.dumps(trace)
    store_as_released(parent, child)

    (run,) = iga.load_runs().itertuples()
    assert (run.outcome, run.cover) == (["unsolved", "solved"][steps_in_time], [])
    assert (run.cost == first[2]) == bool(steps_in_time)
    assert verified(PROBLEM, run.unscored_cover).cost == last[2]
