"""An edit is never reported as a setting's effect, and other code that a setting chooses is."""

import json
import re
import sqlite3
from contextlib import closing
from dataclasses import replace

import pytest

import iga
from iga.store.edits import current_keys
from iga.store.records import Configuration
from tests.support import write_files

SOLVER = """
def solve(problem, run, a=0, helper=None):
    spare = {spare} + int(open("spare.txt").read()) + (helper() if helper else 0)
    cover = {{problem.columns(row)[0] for row in range(problem.n_rows)}}
    run.offer(cover | set(range(problem.n_columns - spare, problem.n_columns)))
"""
VARIANT = {"_target_": "algo.solve", "_partial_": True, "a": 0, "_files_": ["tables"]}
SETTINGS_EFFECT = "(mattered|change is set against)"
STUDY = "run", "-m", "variant=mine", "suite=demo", "seeds=2", "workers=1", "-cd", "."
EDITS = {
    "code": {"algo.py": SOLVER.format(spare=9)},
    "input": {"spare.txt": "9"},
    "listed": {"tables/second.txt": ""},
}


@pytest.fixture
def project(work):
    files = {"algo.py": SOLVER.format(spare=30), "variant/mine.yaml": json.dumps(VARIANT)}
    write_files(work, files | {"spare.txt": "30", "tables/first.txt": ""})
    return work


def standing():
    runs = iga.load_runs().drop_duplicates("label")
    return [label.partition(",")[0] for label in runs["label"]]


@pytest.mark.slow
@pytest.mark.parametrize("edit", EDITS)
def test_an_edit_between_two_sweeps_is_no_effect(project, call, succeed, edit):
    succeed(*STUDY, "variant.a=0,1")
    write_files(project, EDITS[edit])
    succeed(*STUDY, "variant.a=2")
    expected = ["mine a=0 (older", "mine a=1 (older", "mine a=2"]
    assert standing() == expected
    assert not re.search(SETTINGS_EFFECT, call("report")[1])
    assert not re.search(SETTINGS_EFFECT, (project / "report/index.html").read_text())
    if edit == "code":
        succeed("export", "a.zip")
        succeed("delete", "*", "--yes")
        succeed("import", "a.zip")
        assert standing() == expected
        assert "older, since the later code has no runs: mine" in call("delete", "*a=2", "-y")[1]


@pytest.mark.slow
def test_a_setting_may_choose_other_code(project, call, succeed):
    write_files(project, {f"by{it}.py": f"def spare(): return {it}" for it in (0, 40)})
    for name in ("by0", "by40"):
        succeed(*STUDY, f"+variant.helper={{_target_:{name}.spare,_partial_:true}}")
    assert iga.load_runs()["current"].all()
    assert re.search(r"Worse: \S+=by40.spare \(\+", call("report")[1])


@pytest.mark.slow
def test_imported_runs_of_other_code_are_no_effect(project, call, succeed):
    succeed(*STUDY, "variant.a=2")
    succeed("export", "a.zip")
    succeed("delete", "*", "--yes")
    write_files(project, EDITS["code"])
    succeed(*STUDY, "variant.a=0,1")
    succeed("import", "a.zip")
    assert sorted(standing()) == ["mine a=0", "mine a=1", "mine a=2 (imported"]
    assert "a=2" not in re.search(f"(?s){SETTINGS_EFFECT}.*?\n\\s*\n", call("report")[1])[0]


def test_what_is_older_once_an_edit_is_undone_and_in_earlier_formats():
    def configuration(a, source, target="algo.solve"):
        return Configuration("mine", {"a": a, "_target_": target}, ["a"], source)

    def current(*asked):
        return [each.settings["a"] for each in asked if each.key in current_keys([*asked])]

    first, edited, undone = configuration(0, "x"), configuration(1, "y"), configuration(2, "x")
    assert current(first, edited) == [1]
    assert current(first, edited, undone) == [0, 2]
    assert current(first, configuration(1, "y", "other.solve")) == [0, 1]
    assert current(first, configuration(1, "x+1")) == [0, 1]
    assert current(first, replace(edited, variant="other")) == [0, 1]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("files", "cause"),
    [
        (EDITS["code"], "since algo.py changed"),
        (EDITS["listed"], "since tables changed"),
        ({"variant/mine.yaml": json.dumps(dict(reversed(VARIANT.items())))}, "in another order"),
        ({"variant/mine.yaml": json.dumps(VARIANT | {"a": 1})}, "since the variant's a changed"),
    ],
)
def test_repeats_are_announced_with_their_number_and_cause(project, succeed, files, cause):
    assert "done again" not in succeed(*STUDY, "seeds=1")
    count = len(iga.load_runs())
    write_files(project, files)
    said = succeed(*STUDY)
    note = said.splitlines()[0]
    assert f"{count} recorded runs of mine will be done again" in note
    assert cause in note
    assert "done again" not in succeed(*STUDY, "seeds=3")


@pytest.mark.slow
def test_an_upgrade_leaves_the_findings_and_the_notes_as_they_are(work, call, succeed):
    study = "run", "-m", "variant=basic,iga", "suite=demo", "workers=1", "budget.evaluations=300"
    succeed(*study, "seeds=3")
    with closing(sqlite3.connect(work / "mlflow.db")) as database, database:
        database.execute(
            """UPDATE tags SET value = replace(value, '"source":"', '"source":"earlier')"""
        )
        database.execute("UPDATE tags SET value = 'earlier' || value WHERE key = 'iga.key'")
    assert "24 recorded runs of basic budget" in succeed(*study, "seeds=2")
    said = call("report")[1]
    assert "(older" not in said
    assert "Left out: 36 runs" in said
    assert "the best cost of 2 seeds" in (work / "report/table2.md").read_text()
    assert "(older" in call("report", "--only", "*")[1]
