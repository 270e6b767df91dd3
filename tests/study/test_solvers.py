"""Functions, programs and peers as variants, and each way in which they can go wrong."""

import shutil
import sys

import psutil
import pytest

import iga
from iga.solver.variants import load_variant
from tests.study.solvers import EVERY_COLUMN, sweep, write_solvers
from tests.support import (
    DATA,
    PEERS,
    alive,
    command,
    needs_posix,
    shared_folder,
    stored,
    write_files,
)

FUNCTIONS = """
import os, subprocess, sys, time

BURN = "import time\\nwhile time.process_time() < 0.25: pass"

def improving(problem, run):
    run.offer(range(problem.n_columns))
    run.offer(range(problem.n_columns))
    run.offer({problem.columns(row)[0] for row in range(problem.n_rows)})

def delegating(problem, run):
    subprocess.run([sys.executable, "-c", BURN])
    improving(problem, run)

def raising(problem, run):
    raise KeyError("oops")

def crashing(problem, run):
    print(subprocess.Popen(["sleep", "600"]).pid, file=open("pids", "a"), flush=True)
    os.abort()

def hanging(problem, run):
    time.sleep(600)

def cheating(problem, run):
    try:
        run.offer([0])
    except Exception:
        improving(problem, run)

def boasting(problem, run):
    run.bound(1e9)
    improving(problem, run)

def silent(problem, run):
    pass
"""
PROGRAMS = {
    "talking": f"echo seed $2 of $3 s; {EVERY_COLUMN}",
    "lingering": (
        f"trap '{EVERY_COLUMN}; exit' TERM; (trap '' TERM; exec sleep 600) & echo $! >> pids; "
        "while :; do :; done"
    ),
    "failing": "echo no licence >&2; exit 3",
    "wrong": "echo 1",
}
CAUSES = {
    "raising": "KeyError: 'oops'",
    "crashing": "its worker died with",
    "hanging": "the solver hangs",
    "cheating": "uncovered",
    "boasting": "is above the cost of its own solution",
    "silent": "ended with no cover",
    "failing": "exit status 3. It said: no licence",
    "wrong": "in the line '1'",
}
GOOD = ["improving", "delegating", "talking", "lingering", *PEERS]


@pytest.fixture(scope="session")
def study(tmp_path_factory, empty_store):
    arguments = "instances=demo11", "seed=7", "budget.seconds=0.5", "budget.idle_seconds=1"
    with shared_folder(tmp_path_factory, "any solver") as folder:
        if not (folder / "said").exists():
            write_solvers(folder, FUNCTIONS, PROGRAMS)
            shutil.copy(empty_store, folder)
            done = command(folder, *sweep([*GOOD, *CAUSES], *arguments), status=1)
            (folder / "said").write_text(done.stderr)
    return folder


@pytest.mark.slow
@needs_posix
def test_each_fault_fails_its_own_run_with_its_cause_and_leaves_no_process(study):
    lines = (study / "said").read_text().splitlines()
    for name, cause in CAUSES.items():
        (line,) = [each for each in lines if each.startswith(f"{name} on demo11, seed 7 failed")]
        assert cause in line
    assert len(
        stored(study / "mlflow.db", "SELECT 1 FROM runs WHERE status = 'FAILED'")
    ) == 2 * len(CAUSES)
    pids = list(map(int, (study / "pids").read_text().split()))
    assert len(pids) == 2
    assert not alive([psutil.Process(pid) for pid in pids if psutil.pid_exists(pid)])


@pytest.mark.slow
@needs_posix
def test_the_others_are_recorded_with_their_traces_and_their_childrens_time(study):
    runs = iga.load_runs(store=study).set_index("label")
    everything, own = iga.read("demo11").costs.sum(), runs.loc["improving"]
    assert list(runs.index) == [*GOOD, *CAUSES]
    assert runs["outcome"].tolist() == ["solved"] * len(GOOD) + ["failed"] * len(CAUSES)
    assert all(cause in runs.loc[name, "error"] for name, cause in CAUSES.items())
    assert runs["cost"].notna().tolist() == runs["error"].isna().tolist()
    assert [step[1:] for step in own["trace"]] == [(1, everything), (3, own["cost"])]
    assert (own["evaluations_to_best"], own["author"], own["seed"]) == (3, "A. User", 7)
    assert own["command"].startswith("iga run -m variant=improving,")
    assert runs.loc["delegating", "cpu_seconds_to_best"] >= 0.24
    assert runs.loc["lingering", "cpu_seconds"] >= 0.5
    assert runs.loc[["talking", "lingering"], "cost"].tolist() == [everything] * 2
    assert runs.loc[PEERS, "evaluations_to_best"].isna().all()


def test_a_peer_without_its_package_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "pycft", None)
    with pytest.raises(iga.InputError, match="Install the extra cft"):
        iga.solve(iga.read("demo11"), "cft")


def test_a_changed_method_is_not_its_authors(tmp_path):
    write_files(tmp_path, {"variant/mine.yaml": "defaults: [iga, _self_]"})
    assert (load_variant("iga").author, load_variant("mine", None, tmp_path).author) == (
        "Aickelin (2002)",
        "",
    )


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_current_means_last_asked_for_and_a_mended_crash_is_forgotten(work, call, succeed):
    def run(text, status=0):
        write_files(work, {"tools/helper.py": text})
        return succeed(*study, status=status)

    algorithm = (
        "def solve(problem, run):\n    from tools.helper import COLUMNS\n    run.offer(COLUMNS)"
    )
    write_files(
        work, {"algo.py": algorithm, "variant/mine.yaml": "{_target_: algo.solve, _partial_: true}"}
    )
    shutil.copy(DATA / "inputs/shifts.csv", work)
    count = iga.read("shifts.csv").n_columns
    study = "run", "variant=mine", "instances=shifts.csv", "seeds=1", "-cd", "."
    git = {"command": ["git", "-c", "user.name=t", "-c", "user.email=t@example.org"]}
    for arguments in (["init"], ["add", "algo.py", "variant"], ["commit", "-m", "Start"]):
        command(work, *arguments, **git)

    assert "NameError" in run("COLUMNS = oops", status=1)
    assert "1 runs done" in run(f"COLUMNS = range({count})")
    assert "1 runs done" in run(f"COLUMNS = list(range({count}))")
    assert "0 runs done" in run(f"COLUMNS = range({count})")
    first, second = iga.load_runs().itertuples()
    assert (first.label, second.label[:11]) == ("mine", "mine (older")
    head = command(work, "rev-parse", "HEAD", **git).stdout.strip()
    assert (first.own_commit, first.own_edited) == (head, "true")
    assert "missing" not in call("report")[1]
    assert "Against mine<" in (work / "report/index.html").read_text()


PARALLEL = """
import numba

def total(count):
    result = 0
    for number in numba.prange(count):
        result += number
    return result

START

def parallel(problem, run):
    run.log(total=total(100))
    run.offer(poor(problem))
"""


@pytest.mark.slow
@pytest.mark.parametrize(
    "start",
    [
        "total = numba.njit('i8(i8)', parallel=True)(total)",
        "numba.set_num_threads(1); total = numba.njit(parallel=True)(total)",
    ],
)
def test_a_solver_may_start_numbas_threads_when_it_is_imported(work, succeed, start):
    write_solvers(work, PARALLEL.replace("START", start))
    succeed(*sweep(["parallel"], "instances=demo11", "seeds=2", "workers=1"))
    assert list(iga.load_runs()["total"]) == [4950, 4950]
