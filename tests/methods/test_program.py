"""Programs in each convention, in C and in shell."""

import json
import re
import shutil
import subprocess
import sys

import pandas as pd
import psutil
import pytest

import iga
from iga.common import system
from iga.methods.program.output import CostsAndValues
from iga.problem.writer import WRITERS, as_hgr
from iga.solver.budget import Budget
from iga.solver.result import perform
from tests.problem.writers import read
from tests.study.solvers import EVERY_COLUMN, sweep
from tests.support import DATA, alive, dense, needs_posix, random_problem, write_files

PROBLEM = iga.read("demo11")
UNICOST = iga.Problem.from_matrix(dense(PROBLEM))
FIRSTS = sorted({PROBLEM.columns(row)[0] for row in range(PROBLEM.n_rows)})
TRIANGLE = iga.Problem.from_sets([{0, 1}, {1, 2}, {0, 2}], [1, 2, 4])


@pytest.fixture(scope="module")
def solver(tmp_path_factory):
    if not shutil.which("cc"):
        pytest.skip("needs a C compiler")
    binary = tmp_path_factory.mktemp("c") / "solver"
    subprocess.run(["cc", "-w", "-o", binary, DATA / "solver.c"], check=True)
    return str(binary)


def study(work, succeed, variants, *overrides, seconds=0.2, status=0):
    files = {name: json.dumps({"_target_": "iga.Program"} | own) for name, own in variants.items()}
    write_files(work, {f"mine/variant/{name}.yaml": text for name, text in files.items()})
    budget = f"budget.seconds={seconds}"
    said = succeed(*sweep(variants, "seeds=1", budget, *overrides), status=status)
    succeed("export", "runs.zip")
    succeed("verify", "runs.zip")
    return iga.load_runs().set_index("label"), said


def printing(text, output, status=0, problem=TRIANGLE):
    script = f"import os; os.write(1, b'{text}'); os._exit({status})"
    program = iga.Program([sys.executable, "-I", "-S", "-c", script], output=output)
    return perform(program, iga.Run(problem, 0, Budget(9 if system.CAN_SIGNAL else None)))


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.* after its signal")
def test_programs_that_print_once_on_a_signal(work, succeed, solver):
    (work / "unit.hgr").write_text(as_hgr(UNICOST))
    pace = {"input": "hgr", "stdin": True, "output": "pace"}
    variants = {
        way: pace | {"command": [solver, way]} for way in ("prompt", "slow", "forking", "deaf")
    }
    runs, said = study(work, succeed, variants, "instances=unit.hgr")
    assert runs["cover"].tolist() == [FIRSTS] * 3 + [[]]
    assert (runs["cpu_seconds_to_best"].count(), runs["outcome"]["deaf"]) == (0, "unsolved")
    assert runs["cpu_seconds_after_signal"]["slow"] >= 0.29
    assert re.search("slow.* after its signal.* could decide", said)
    child = int(re.search(r"child (\d+)", runs["output"]["forking"])[1])
    assert not (psutil.pid_exists(child) and alive([psutil.Process(child)]))

    said = succeed(*sweep(variants, "instances=demo11"), status=2)
    assert "prompt on demo11: the solver's input, such as hgr, cannot hold unequal costs" in said


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.* after its signal")
def test_what_a_program_never_told_is_left_out_of_the_tables_of_time(work, succeed, call, solver):
    (work / "unit.hgr").write_text(as_hgr(UNICOST))
    pace = {"command": [solver, "prompt"], "input": "hgr", "stdin": True, "output": "pace"}
    study(work, succeed, {"once": pace}, "instances=unit.hgr")
    assert "is unknown" in succeed("report", "--at", 0.1, status=2)
    succeed("run", "variant=basic", "instances=unit.hgr", "seeds=1", "budget.seconds=0.2")
    assert "once prints its cover only at the end" in call("report")[1]
    assert pd.read_csv("report/expected_time.csv")["configuration"].tolist() == ["basic"]
    assert pd.read_csv("report/summary.csv")["until best s"].isna().tolist() == [True, False]
    assert "Left out: what once had found by then is unknown" in call("report", "--at", 0.1)[1]
    assert pd.read_csv("report/ranking.csv")["configuration"].tolist() == ["basic"]


@pytest.mark.slow
def test_programs_that_print_costs_and_stop_by_themselves(work, succeed, solver):
    def variant(way, improves=0.05, ends="{seconds}", **settings):
        command = [solver, way, "{instance}", ends, improves]
        metrics = {"restarts": r"restarts (\d+)"}
        return {"command": command, "output": "ov", "stop": "itself", "metrics": metrics} | settings

    variants = {way: variant(way) for way in ("live", "buffered", "lying")}
    variants["late"] = variant("live", improves=1.5)
    variants["signalled"] = variant("live", ends=600, stop="signal")  # It cannot end first.
    variants["misread"] = variant("live", output="line")
    # A line is dated when it is read, which on a busy machine may be well after it was printed.
    runs, _ = study(work, succeed, variants, "instances=demo11", seconds=1, status=1)
    costs = [PROBLEM.costs.sum(), PROBLEM.costs[FIRSTS].sum()]
    for way in ("live", "buffered"):
        assert [step.cost for step in runs["trace"][way]] == costs
        assert (runs["cover"][way], runs["restarts"][way]) == (FIRSTS, 7)
    assert (runs["cost"]["late"], runs["cover"]["late"]) == (costs[0], [])
    assert runs["unscored_cover"]["late"] == FIRSTS
    assert list(runs.index[runs["outcome"] == "failed"]) == ["lying", "signalled", "misread"]
    assert f"claims the cost {costs[1] - 1:g}, but its v line costs" in runs["error"]["lying"]
    assert "set stop: itself" in runs["error"]["signalled"]
    assert re.search("begins 'o .* fits output: ov", runs["error"]["misread"])


@needs_posix
def test_parameters_are_settings_and_an_instance_is_written_once(work, succeed):
    script = f'stat -c "file %i %z" "$1" >&2; echo "value $2" >&2; {EVERY_COLUMN}'
    variant = {"command": ["sh", "-c", script, "sh", "{instance}", "{weight}"]}
    variant["parameters"] = {"weight": 1}
    values = "variant.parameters.weight=5,'$(touch x) {seed}'"
    runs, _ = study(work, succeed, {"mine": variant}, values, "instances=demo11", "seeds=2")
    assert list(runs.index.unique()) == ["mine weight=5", "mine weight=$(touch x) {seed}"]
    assert not (work / "x").exists()
    assert [runs["output"].str.extract(f"{it} (.*)")[0].nunique() for it in ("file", "value")] == [
        1,
        2,
    ]


@pytest.mark.parametrize(
    ("output", "text"),
    [
        ("pace", r"c x\r\n2\r\n\r\n1\r\nc y\r\n2"),
        ("pace", r"3\n1\n2\n3\n2\n2\n1\n"),
        ("ov", r"o 7\no 3\ns OPTIMUM FOUND\nv 110\n"),
        ("ov", r"o 3.0 0.5\r\nv 1 1\r\nv 0"),
        ("ov", r"v 111\nv 110\n"),
    ],
)
def test_spellings(output, text):
    assert printing(text, output=output).columns == [0, 1]


@pytest.mark.parametrize(
    ("output", "text", "message"),
    [
        ("line", r"2\n1\n2\n", "fits output: pace"),
        ("pace", r"1 2\n", "fits output: line"),
        ("ov", r"1 2\n", "fits output: line"),
        ("pace", r"3\n1\n2\n", "announced 3 columns, and gave 2"),
        ("ov", r"o 1\nv 100\n", "uncovered, in its v line"),
        ("ov", r"o 3\nv 11\n", "each of the 3 columns"),
        ("ov", r"o 2\no 3\nv 110\n", "claims the cost 2"),
        ("ov", r"o 3\n", "no v line"),
        ("line", "hello", "begins 'hello'.* pace or ov"),
    ],
)
def test_output_that_is_not_understood(output, text, message):
    with pytest.raises(iga.IgaError, match=message):
        printing(text, output=output)


@pytest.mark.parametrize(
    ("costs", "lines", "trace"),
    [
        ([1, 2, 4], "o 7,o 3,o 3", [(1, 7), (2, 3)]),
        ([1.1, 2, 2.3], "o 5,o 3,o 3", [(1, 5.5), (2, 3.5), (3, 3.1)]),
        ([1.1, 2, 2.3], "o 5.4,o 3.1,o 3.1", [(1, 5.4), (2, 3.1)]),
        ([1001, 2000, 2003], "o 3.00e3,o 3.00e3", [(1, 3005), (2, 3001)]),
    ],
)
def test_a_cover_is_dated_by_the_first_line_that_cannot_stand_for_a_dearer_one(costs, lines, trace):
    output = CostsAndValues(run := iga.Run(iga.Problem.from_matrix(dense(TRIANGLE), costs), 0))
    for seconds, line in enumerate([*lines.split(","), "v 110"], 1):
        output.take([line.encode()], seconds, True)
    output.finish(False)
    assert [(step.cpu_seconds, step.cost) for step in run.trace] == trace


def test_the_exit_statuses_of_maxsat_are_no_crash_under_its_convention():
    for status in (10, 30):
        result = printing(r"o 3\nv 110", "ov", status)
        assert (result.columns, result.proven_optimal) == ([0, 1], False)
    odd_cycle = iga.Problem.from_matrix(dense(TRIANGLE), partition=True)
    assert not printing("s UNSATISFIABLE", "ov", 20, odd_cycle).feasible
    for status, text, output in ((10, "1 2", "line"), (11, "v 110", "ov"), (20, "s UNSAT", "ov")):
        with pytest.raises(iga.IgaError, match=rf"exit status {status}|no cover"):
            printing(text, output, status)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"input": "hgt"}, "Did you mean hgr"),
        ({"parameters": {"alpha": 1}}, "would have no effect"),
        ({"parameters": {"seed": 1}}, "cannot be named seed"),
        ({"metrics": {"cost": "(.*)"}}, "own columns"),
        ({"metrics": {"a": "("}}, "not a regular expression"),
        ({"metrics": {"a": "b"}}, "one group"),
    ],
)
def test_settings_that_are_refused(settings, message):
    with pytest.raises(iga.InputError, match=message):
        iga.Program(["true"], **settings)


@pytest.mark.parametrize("layout", WRITERS)
def test_each_layout_holds_the_problem(layout):
    for seed in range(25):
        problem = random_problem(seed)
        problem = iga.Problem.from_matrix(dense(problem)) if layout == "hgr" else problem
        problem.partition = layout in ("lp", "mps") and seed % 2 == 1
        found = read(WRITERS[layout][1](problem), layout)[0]
        assert (found.digest, found.partition) == (problem.digest, problem.partition), seed
