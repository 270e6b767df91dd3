import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import iga
from iga.study.machine import speed
from tests.support import IGA, finish, needs_posix, start, write_files


def test_the_help_lists_variants_and_studies_of_ones_own_too(call, tmp_path):
    write_files(tmp_path, {"variant/zebra.yaml": "a: 1", "experiments/yak.yaml": "seeds: 1"})
    out = call("run", "--help", "--config-dir", ".")[1]
    assert all(word in out for word in ("zebra", "yak", "bech", "crossovers", "budget.seconds"))
    first = out.partition("variant=NAME:")[2].partition("studies")[0]
    assert first.split()[:4] == ["basic,", "new_cost,", "four_criteria,", "iga,"]
    assert "plus_no" not in first


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("iga rep", ["report ", "reproduce "]),
        ("iga run variant=iga,iga_plu", ["iga,iga_plus"]),
        ("iga run experiment=cross", ["crossovers"]),
        ("iga run variant=iga_plus variant.pat", ["variant.patience="]),
    ],
)
@needs_posix
def test_bash_completes(line, expected):
    script = (
        'eval "$(iga run -sc install=bash)"; COMP_LINE=$1 COMP_POINT=${#1} COMP_WORDS=($1); '
        '_iga_complete; printf "%s\\n" "${COMPREPLY[@]}"'
    )
    path = {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    command = ["bash", "-c", script, "bash", line]
    printed = subprocess.check_output(command, env=os.environ | path, text=True)
    assert printed.splitlines() == expected


@pytest.mark.slow
def test_a_setting_that_only_the_swept_variants_have(work, call):
    sweep = "variant=iga_plus,plus_no_local_search", "variant.patience=1000"
    assert call("run", "-m", *sweep, "instances=demo11", "seed=1,2", "workers=1")[0] == 0
    runs = iga.load_runs()
    assert runs.groupby("label")["seed"].agg(list).to_dict() == {
        "iga_plus patience=1000": [1, 2],
        "plus_no_local_search patience=1000": [1, 2],
    }


@pytest.mark.slow
@pytest.mark.parametrize("delay", [0.4, 0.6, 0.9, 1.4])
@needs_posix
def test_an_early_ctrl_c_gives_no_traceback(work, delay):
    process = start(work, "run", "suite=demo", "seeds=1000", command=IGA)
    # Python itself prints a traceback if it is interrupted before our first line.
    while sum(process.cpu_times()[:2]) < delay:
        time.sleep(0.01)
    process.send_signal(signal.SIGINT)
    assert "interrupted" in finish(process, 130).stderr


PRESS = "os.kill(os.getpid(), signal.SIGINT); time.sleep(0.01)"
MISHANDLING = {
    "swallowed": f"try: {PRESS}\n    except BaseException: pass",
    "turned into an error": f"try: {PRESS}\n    except BaseException: raise ImportError",
    "in a finaliser": f"type('A', (), {{'__del__': lambda _: exec({PRESS!r})}})()",
    "logged": (
        f"try: {PRESS}\n    except BaseException: logging.getLogger('a').exception('b'); raise"
    ),
    "in exec": f"exec({PRESS!r})",
}


@pytest.mark.slow
@pytest.mark.parametrize("on_import", [False, True])
@pytest.mark.parametrize("way", MISHANDLING)
@needs_posix
def test_no_library_loses_a_ctrl_c(tmp_path, way, on_import):
    code = f"import logging, os, signal, time\ndef make():\n    {MISHANDLING[way]}\n"
    code += "make(); make = None\n" * on_import
    code += "def solver():\n    make and make()\n    time.sleep(600)"
    write_files(tmp_path, {"slow.py": code, "variant/slow.yaml": "_target_: slow.solver"})
    process = start(tmp_path, "run", "variant=slow", "suite=demo1", "-cd", ".", command=IGA)
    assert "interrupted" in finish(process, 130).stderr


def test_a_machine_keeps_its_factor_until_it_is_measured_again(call, tmp_path, monkeypatch):
    monkeypatch.setenv("IGA_CACHE_DIR", str(tmp_path))
    trials = iter([[530.0, 100.0, 200.0], [1060.0]])
    monkeypatch.setattr(speed, "trial_mflops", lambda _: next(trials))
    for arguments, factor in (([], 100), ([], 100), (["--again"], 200), ([], 200)):
        assert f"DECstation factor: {factor}," in call("clock", *arguments)[1]
        speed.machine_speed.cache_clear()
