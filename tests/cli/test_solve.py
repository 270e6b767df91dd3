import csv
import gzip
import json
import os
import signal
import sys

import pytest

import iga
from tests.support import DATA, IGA, command, finish, needs_posix, start

INPUTS = DATA / "inputs"
with (INPUTS / "expected.csv").open() as file:
    EXPECTED = {line["file"]: line for line in csv.DictReader(file)}
CAUSES = {
    "knapsack.lp": "constraint r2 is not a covering constraint",
    "empty.txt": "the file is empty",
    "truncated.txt": "line 7: the file ends early, in row 6 of 6",
    "from-zero.txt": "columns are numbered from 1",
    "out-of-range.txt": "line 8: row 6 names column 9",
    "uncoverable.txt": "row 7 is covered by no column",
    "negative.txt": "column 2 has the negative cost -8",
    "nan.txt": "column 2 has the cost nan",
    "huge-header.txt": "2,000,000,000 rows are more than the limit",
    "not-found.txt": "web page",
}


@pytest.mark.filterwarnings("ignore:the file is not UTF-8")
@pytest.mark.parametrize("name", EXPECTED)
def test_users_files(call, name):
    status, out, err = call("solve", INPUTS / name, "--json")
    if EXPECTED[name]["outcome"] == "refused":
        assert (status, out) == (2, "")
        assert name in err
        assert CAUSES[name] in err
    else:
        answer = json.loads(out)
        assert (status, answer["cost"]) == (0, float(EXPECTED[name]["cost"]))
        costs = iga.read(INPUTS / name).costs
        assert sum(costs[column - 1] for column in answer["columns"]) == answer["cost"]
        assert 9 not in answer["columns"]


def test_the_cover_is_saved_with_its_names(call, tmp_path):
    (tmp_path / "sets.csv").write_bytes('name;covers\nFrüh;a\n"=SUM(1);""x""";b'.encode("cp1252"))
    for suffix in ("csv", "txt", "json"):
        assert "Früh, =SUM(1)" in call("solve", "sets.csv", "--out", f"cover.{suffix}")[1]
    names = ["Früh", '=SUM(1);"x"']
    assert json.loads((tmp_path / "cover.json").read_text())["names"] == names
    assert (tmp_path / "cover.txt").read_text("utf-8").splitlines() == names
    table = csv.DictReader((tmp_path / "cover.csv").read_text("utf-8").splitlines())
    assert [line["name"] for line in table] == [names[0], f"'{names[1]}"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["demo1"], "Did you mean demo"),
        (["."], "this is a folder"),
        (["demo11", "--variant", "iga_plsu"], "Did you mean iga_plus"),
        (["demo11", "--variant", "iga", "--workers", 2], "searches on one core only"),
        (["demo11", "--seed", -1], "seed must be"),
        (["demo11", "--time-limit", "nan"], "time limit must be"),
        (["demo11", "--out", "no/such/folder.txt"], "a folder that exists"),
        ([INPUTS / "rows.txt", "--format", "row"], "Did you mean rows"),
        ([INPUTS / "rows.txt", "--out", INPUTS / "rows.txt"], "would overwrite the problem"),
    ],
)
def test_bad_arguments(call, arguments, message):
    status, _, err = call("solve", *arguments)
    assert status == 2
    assert message in err


def test_no_partition_is_a_failure_and_not_a_cost(call, tmp_path):
    (tmp_path / "triangle.csv").write_text("name,covers\na,x y\nb,y z\nc,x z")
    status, out, err = call("solve", "triangle.csv", "--partition", "--json")
    assert (status, out) == (1, "")
    assert "none exists: it is proved impossible" in err


@pytest.mark.parametrize(
    "name", [[], ["solve"], ["run"], ["reproduce"], ["report"], ["ui"], ["clock"]]
)
def test_each_help_has_an_example(call, name):
    status, out, _ = call(*name, "--help")
    assert status == 0
    assert out.partition("examples:\n")[2].lstrip().startswith(" ".join(["iga", *name]))


def test_version(call):
    assert call("--version")[:2] == (0, f"iga {iga.__version__}\n")


@pytest.mark.slow
def test_only_the_first_run_compiles_and_none_imports_the_tracking_stack(tmp_path):
    # The one test of code that is compiled as users get it, without checks of bounds.
    cache = {"IGA_CACHE_DIR": str(tmp_path), "NUMBA_CACHE_DIR": "", "NUMBA_BOUNDSCHECK": "0"}
    arguments = "solve", "demo21", "--variant", "basic", "--json"
    first = command(tmp_path, *arguments, env=cache)
    assert "Compiling" in first.stderr
    pinned = json.loads((DATA / "golden.json").read_text())["basic"][0]["columns"]
    assert json.loads(first.stdout)["columns"] == [column + 1 for column in pinned]
    assert command(tmp_path, *arguments, env=cache).stderr == ""
    traced = [sys.executable, "-X", "importtime", *IGA[1:]]
    lines = command(tmp_path, "solve", INPUTS / "rows.txt", command=traced).stderr.splitlines()
    imported = {line.rpartition("|")[2].strip() for line in lines}
    assert "numba" in imported
    assert not imported & {"mlflow", "pandas", "matplotlib", "highspy", "scipy.optimize"}


@needs_posix
def test_a_terminal_sees_progress_and_ctrl_c_prints_the_best_so_far(tmp_path):
    terminal, theirs = os.openpty()
    arguments = "solve", "demo31", "--time-limit", 300, "--json"
    process = start(tmp_path, *arguments, env={"TERM": "xterm"}, stderr=theirs)
    os.close(theirs)
    shown = b""
    while b"Best cost" not in shown:
        shown += os.read(terminal, 4096)
    process.send_signal(signal.SIGINT)
    answer = json.loads(finish(process, 130).stdout)
    os.close(terminal)
    assert answer["cost"] == iga.read("demo31").costs[[c - 1 for c in answer["columns"]]].sum()


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap")
def test_oversized_input_is_refused_under_a_memory_cap(tmp_path):
    (tmp_path / "bomb.gz").write_bytes(gzip.compress(b"1 " * 5_000_000) * 400)
    (tmp_path / "deep.json").write_text("[" * 10**6)
    (tmp_path / "huge.hgr").write_text("p hs 2000000000 1\n1")

    def cap():
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (2 * 10**9,) * 2)

    for file in ("bomb.gz", INPUTS / "huge-header.txt", "huge.hgr", "deep.json"):
        said = command(tmp_path, "solve", file, status=2, preexec_fn=cap).stderr
        assert ("nested too deeply" if file == "deep.json" else "limit of") in said
