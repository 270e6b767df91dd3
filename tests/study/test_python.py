"""Studies from Python, and what a user sees of a crash."""

import logging
import os
import shlex
import sys
from importlib import import_module

import pytest
from hydra.core.global_hydra import GlobalHydra

import iga
from iga.solver.function import Function
from iga.store import tracking
from tests.study.solvers import sweep, write_solvers
from tests.support import DATA, QUICK, needs_a_fine_clock, write_files

CELL = """
import numpy as np

SKIP, KINDS = {skip}, {{"a", "b", "c"}}

class Chooser:
    {comment}
    @staticmethod
    def of(problem, row):
        return problem.columns(row)[SKIP + len(KINDS) - 3]

def rows(count):
    return np.arange({rows})

def mine(problem, run):
    run.offer({{Chooser.of(problem, row) for row in rows(problem.n_rows)}})
"""
CRASH = """
def inner(seed):
    raise KeyError(seed)

def crashing(problem, run, depth=0):
    if os.environ.get("STOP"):
        breakpoint()
    inner(run.seed)
"""


def cell(skip=0, comment="", rows="count"):
    names = {"__name__": "__main__"}
    text = CELL.format(skip=skip, comment=comment, rows=rows)
    exec(text, names)
    return names["mine"]


def test_a_cells_digest_follows_its_code_and_values_but_not_its_comments():
    same = {Function.of("mine", it).digest for it in (cell(), cell(comment='"Why."  # So.\n\n'))}
    others = {Function.of("mine", it).digest for it in (cell(skip=1), cell(rows="count + 0"))}
    assert (len(same), len(same | others)) == (1, 3)


@pytest.mark.slow
@needs_a_fine_clock
def test_functions_run_beside_variants_and_the_process_is_left_as_it_was(work, call, capfd):
    def state():
        hydra, mlflow = GlobalHydra.instance(), tracking.mlflow
        level = logging.getLogger("mlflow").level
        return (
            os.getcwd(),
            dict(os.environ),
            list(sys.path),
            hydra.hydra,
            mlflow.get_tracking_uri(),
            level,
        )

    before, study = state(), ("instances=demo11", "workers=2")
    runs = iga.run("variant=basic,iga", *QUICK, *study, "seeds=2", solvers={"mine": cell()})
    assert runs["variant"].tolist() == ["basic"] * 2 + ["iga"] * 2 + ["mine"] * 2
    assert runs["cost"].iloc[-1] == iga.solve(iga.read("demo11"), cell()).cost
    capfd.readouterr()
    assert iga.run(*study, "seed=1", solvers={"mine": cell()})["seed"].tolist() == [1]
    assert "0 runs done, 1 already" in capfd.readouterr().err
    (edited,) = iga.run(*study, "seed=1", solvers={"mine": cell(skip=1)}).itertuples()
    assert (edited.label, edited.cost != runs["cost"].iloc[-1]) == ("mine", True)
    assert state() == before

    assert len(iga.plots.anytime(runs).axes[0].lines) == 3
    with pytest.raises(iga.InputError, match="needs a sweep over two settings"):
        iga.plots.heatmap(runs)
    assert "Against mine" in iga.write_report(runs, "out", baseline="mine").read_text()
    with pytest.raises(iga.InputError, match="iga is the name of a variant"):
        iga.run(*study, solvers={"iga": cell()})


def test_an_instance_that_was_edited_between_two_calls_is_read_again(work, call):
    sizes = []
    for name in ("rows.txt", "one-by-one.txt"):
        (work / "own.txt").write_bytes((DATA / "inputs" / name).read_bytes())
        runs = iga.run("instances=own.txt", "seeds=1", solvers={"mine": cell()}, store=work)
        sizes += runs["n_rows"].tolist()
    assert sizes[0] > sizes[1] == 1


def test_a_crash_shows_the_users_frames_once_and_can_be_repeated(work, call, succeed, monkeypatch):
    write_solvers(work, "import os\n" + CRASH)
    said = succeed(
        *sweep(["crashing"], "+variant.depth=2", "instances=demo11", "seeds=[4,5]"), status=1
    )
    stored = iga.load_runs()["traceback"]
    assert (said.count("Traceback"), stored.str.count("  File ").tolist()) == (1, [2, 2])
    assert stored[1].endswith("in inner\n    raise KeyError(seed)\nKeyError: 5\n")

    stops = []
    monkeypatch.setenv("STOP", "1")
    monkeypatch.setattr(
        sys, "breakpointhook", lambda: stops.append(sys._getframe(1).f_locals["depth"])
    )
    command = shlex.split(said.partition("in the foreground: ")[2].splitlines()[0])
    assert "in inner" in succeed(*command[1:], status=1)
    assert stops == [2]
    assert call("debug", "variant=iga", *QUICK, "instances=demo11")[1].startswith("cost ")
    assert "asks for 6 runs" in succeed("debug", "suite=demo", status=2)


def test_an_mlflow_that_cannot_use_this_sqlalchemy_is_named(tmp_path, succeed, monkeypatch):
    """MLflow 3.1.4 imports a pool that SQLAlchemy 2.1 no longer has."""
    write_files(tmp_path, {"old/utils.py": "from sqlalchemy.pool import RemovedPool"})
    package = import_module("mlflow.store.db")
    monkeypatch.delattr(package, "utils", raising=False)
    monkeypatch.delitem(sys.modules, "mlflow.store.db.utils", raising=False)
    monkeypatch.setattr(package, "__path__", [str(tmp_path / "old")])
    tracking.schema_revision.cache_clear()
    said = succeed("run", "instances=demo11", status=2)
    assert f"MLflow {tracking.mlflow.__version__} cannot open any store under SQLAlchemy 2." in said
    assert "pip install 'sqlalchemy<2.1'" in said
