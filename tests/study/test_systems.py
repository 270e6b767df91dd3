"""Budgets hold under the behaviour of macOS and Windows, which these tests give to Linux."""

import json
import re
import sys
import time

import pytest

import iga
from iga.common import system
from iga.methods.peers.cft import Cft
from iga.report.naming.settings import varied_settings
from iga.report.paper.claims import CLAIMS
from iga.study.planning.plan import plan
from tests.study.solvers import sweep, write_solvers
from tests.support import PEERS, QUICK, command, solved, statuses, write_files
from tests.systems import SYSTEMS, command_on

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(sys.platform != "linux", reason="imitates others"),
]

WRAPPERS = """
import subprocess, sys

def step():
    subprocess.run([sys.executable, "-S", "-c", "import algo; algo.burn(0.1)"], cwd="mine")

def alone(problem, run):
    time.sleep(1.5)
    run.offer(good(problem))

def late(problem, run):
    run.offer(poor(problem))
    subprocess.run([sys.executable, "mine/steps.py", "15"])
    run.offer(good(problem))

def endless(problem, run):
    run.offer(poor(problem))
    subprocess.run([sys.executable, "mine/steps.py", "100000"])
"""
STEPS = """
import sys, algo
print(*sys.argv[2:3], flush=True)
for _ in range(int(sys.argv[1])):
    algo.step()
print(*sys.argv[3:], flush=True)
"""


@pytest.mark.parametrize("name", SYSTEMS)
def test_a_wrapper_is_charged_wall_time_and_the_study_says_so(work, name):
    write_solvers(work, WRAPPERS)
    problem = iga.read("demo11")
    covers = range(problem.n_columns), iga.solve(problem, "basic").columns
    lines = [" ".join(str(column + 1) for column in cover) for cover in covers]
    words = [sys.executable, "steps.py", "40", *lines]
    program = {"_target_": "iga.Program", "command": words}
    write_files(work, {"mine/steps.py": STEPS, "mine/variant/program.yaml": json.dumps(program)})
    variants = ["alone", "late", "endless", "program"]
    done = command_on(
        name, work, *sweep(variants, "instances=demo11", "seeds=1", "budget.seconds=1")
    )

    with pytest.warns(match="wall time"):
        runs = iga.load_runs().set_index("variant").loc[variants]
    assert runs["machine"].str.endswith("wall time").tolist() == [False, True, True, True]
    assert (runs["cpu_seconds"] >= 1).tolist() == [False, True, True, True]
    poor = problem.costs.sum()
    assert runs["cost"].iloc[0] < poor
    assert runs["cost"].iloc[1:].tolist() == [poor] * 3
    assert "3 of the runs were charged their wall time" in " ".join(done.stderr.split())


PROMPT = """
def prompt(problem, run):
    while not run.expired():
        pass
    burn(0.004)
    run.offer(good(problem))
"""


def test_under_a_ticking_clock_every_solver_hands_over_in_time(work):
    write_solvers(work, PROMPT)
    variants = ["prompt", "iga_plus", *["cft"] * ("cft" in PEERS)]
    budgets = "budget.seconds=0.05,0.11"
    command_on("Windows", work, *sweep(variants, "instances=demo11", "seeds=4", budgets))
    runs = iga.load_runs()
    assert runs["outcome"].tolist() == ["solved"] * 8 * len(variants)
    assert {settings["budget.grace"] for settings in runs["settings"]} == {0.032}
    assert not runs["label"].str.contains("grace").any()


def test_runs_within_one_tick_are_reported(work):
    command_on("Windows", work, *sweep(["basic", "iga"], "suite=demo1", "seeds=2", *QUICK)[:-2])
    assert (iga.load_runs()["cpu_seconds"] == 0).any()
    done = command(work, "report")
    assert not re.search(r"\b(nan|inf|Warning)\b", done.stdout + done.stderr)


@pytest.mark.skipif("cft" not in PEERS, reason="needs pycft")
def test_cft_goes_on_before_the_first_tick(monkeypatch):
    began = time.perf_counter()
    monkeypatch.setattr(system, "CPU_TICK_SECONDS", 0.5)
    monkeypatch.setattr(time, "process_time", lambda: (time.perf_counter() - began) // 0.5 * 0.5)
    assert solved(Cft(), iga.Problem.from_sets([{1, 2}, {2}, {3}]), seconds=0.4).cost == 2


def test_windows_scores_no_program_that_waits_for_a_signal(work):
    waiting = "trap 'seq -s \" \" 1 9; exit' TERM; while :; do :; done"
    write_solvers(work, "", {"waiting": waiting})
    study = sweep(["waiting"], "instances=demo11", "seeds=1", "budget.seconds=0.2")
    said = command_on("Windows", work, *study[:3], "+variant.output=pace", *study[3:], status=2)
    assert "Windows has none to send" in " ".join(said.stderr.split())
    assert not statuses(work / "mlflow.db")

    command_on("Windows", work, *study, status=1)
    assert "when Windows ended it" in iga.load_runs()["error"].item()


def test_the_longer_grace_is_no_change_to_a_study(monkeypatch):
    monkeypatch.setattr(system, "CPU_TICK_SECONDS", 1 / 64)
    jobs = plan(["experiment=equal_time", "suite=demo1", "budget.seconds=0.25,5"], True, None).jobs
    configurations = [job.configuration for job in jobs]
    assert {each.settings.get("budget.grace") for each in configurations} == {0.032, None}
    assert varied_settings(configurations) == ["budget.seconds"]
    arms = [arm for claim in CLAIMS if claim.study == "equal_time" for arm in claim.arms.values()]
    assert all(any(arm.matches(each) for arm in arms) for each in configurations)
