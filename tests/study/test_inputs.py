"""A run is reused only while what its solver runs and reads is the same, whatever it writes."""

import json
import re
import shutil
import subprocess
import sys

import pytest

import iga
from iga.study.inputs.mentions import mentioned
from tests.study.solvers import EVERY_COLUMN, sweep, write_solvers
from tests.support import write_files

FUNCTIONS = """
import ctypes, functools, os, subprocess

@functools.cache
def table():
    return open(os.path.join("data", "tab" + "le.txt")).read()

def reading(problem, run):
    table()
    print(run.seed, file=open("own.log", "a"), flush=True)
    open("own.log").read()
    run.offer(poor(problem))

def loading(problem, run):
    ctypes.CDLL("./lib" + "x.so")
    run.offer(poor(problem))

def listing(problem, run):
    run.offer(poor(problem))
"""
SCRIPTS = {
    "wrapper": f'"$(dirname "$0")/../build/solver"; {EVERY_COLUMN}',
    "module": f"{sys.executable} -m package.solver; {EVERY_COLUMN}",
    "logging": EVERY_COLUMN + '; date +%N >> "$4"',
}
NAMES = ["reading", "loading", "listing", *SCRIPTS]
EDITED = ["data/table.txt", "extra/deep/notes", "package/helper.py"]


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
def test_runs_are_stale_once_an_input_changes(work, succeed):
    def prepare(value):
        write_files(work, dict.fromkeys(EDITED, f"VALUE = {value}"))
        for options in (["-o", "build/solver"], ["-shared", "-o", "libx.so"]):
            source = f"int value = {value}; int main() {{}}"
            subprocess.run(["cc", *options, "-xc", "-"], input=source, text=True, check=True)

    def done():
        said = succeed(
            *sweep(NAMES, "instances=demo11", "seeds=2", "workers=1", "budget.seconds=9")
        )
        return re.findall(r"^(\w+) \S+: 2 runs done", said, re.M), said

    def change(name, **settings):
        file = work / f"mine/variant/{name}.yaml"
        file.write_text(json.dumps(json.loads(file.read_text()) | settings))

    write_solvers(work, FUNCTIONS, SCRIPTS)
    write_files(work, {"build/.keep": "", "package/solver.py": "from package import helper"})
    change("listing", _files_=["extra"])
    change("logging", command=["sh", "logging.sh", "{instance}", "0", "0", "run.log"])
    prepare(1)
    assert done()[0] == NAMES
    write_files(work, {"run.log": "emptied", "own.log": "emptied"})
    assert done()[0] == []
    prepare(2)
    again, said = done()
    assert again == NAMES[:-1]
    assert "wrapper budget.seconds=9: build/solver changed" in said
    runs = iga.load_runs()
    assert (len(runs), runs["current"].sum()) == (22, 12)
    assert all("data/table.txt" in each for each in runs.query("variant == 'reading'")["inputs"])


@pytest.mark.parametrize(
    ("script", "found"),
    [
        ("cd bin && ./solver", "bin/solver"),
        ("$HERE/bin/solver --weights=weights.txt", "bin/solver weights.txt"),
        ("PYTHONPATH=source python3 -m idea", "source/idea.py weights.txt"),
        ("true  # See weights.txt", ""),
        pytest.param(
            r"%~dp0BIN\tool .\weights.txt",
            "bin/tool.exe weights.txt",
            marks=pytest.mark.skipif(sys.platform != "win32", reason="needs Windows"),
        ),
    ],
)
def test_what_a_script_names(tmp_path, script, found):
    files = {"bin/solver": "", "weights.txt": "", "source/idea.py": "open('weights.txt')"}
    write_files(tmp_path, files | {"run.sh": script, "bin/tool.exe": ""})
    expected = {tmp_path / name for name in ["run.sh", *found.split()]}
    assert (
        set(filter(lambda file: tmp_path in file.parents, mentioned(["run.sh"], [tmp_path])))
        == expected
    )


def test_a_listed_file_must_exist(work, call):
    write_files(work, {"variant/mine.yaml": "defaults: [iga, _self_]\n_files_: [gone.txt]"})
    status, _, said = call("run", "variant=mine", "suite=demo", "-cd", ".")
    assert (status, "no file is found at gone.txt" in said) == (2, True)
