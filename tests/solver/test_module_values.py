"""A change to an imported module never goes unseen."""

import importlib
import sys
import warnings

import pytest

import iga
from iga.solver.function import Function
from tests.support import write_files

MODULE = """
import os, time
import numba
import numpy as np

CHEAP, OPTIONS, UNUSED = False, {"tries": 1}, 0
BEGAN, RNG, CACHE, CALLS = time.time_ns(), np.random.default_rng(0), {}, 0

class Limits:
    most = 3

def configure(cheap):
    global CHEAP
    CHEAP = cheap

@numba.njit
def helper():
    return 1

def solve(problem, run, noise=0.0):
    global CALLS
    CALLS += 1
    CACHE[CALLS] = RNG.random()
    return CHEAP, OPTIONS.get("tries"), Limits.most, helper(), BEGAN
"""


@pytest.fixture
def mymod(tmp_path, monkeypatch):
    (tmp_path / "mymod.py").write_text(MODULE)
    monkeypatch.syspath_prepend(tmp_path)
    yield importlib.import_module("mymod")
    del sys.modules["mymod"]


@pytest.mark.slow
def test_a_changed_value_is_refused_until_the_module_is_reloaded(mymod):
    changes = {
        "mymod.CHEAP = True": "CHEAP",
        "mymod.configure(True)": "CHEAP",
        "mymod.OPTIONS['tries'] = 2": "OPTIONS",
        "mymod.Limits.most = 4": "Limits",
        "mymod.helper = lambda: 2": "helper",
        "mymod.solve.__defaults__ = (0.5,)": "solve",
    }
    for change, name in changes.items():
        exec(change)
        with pytest.raises(iga.InputError, match=f"uses mymod.{name}, which .*functools.partial"):
            Function.of("mine", mymod.solve)
        importlib.reload(mymod)
    Function.of("mine", mymod.solve)


def test_a_cell_that_reads_a_changed_value_is_refused_too(mymod):
    cell = {"__name__": "__main__", "mymod": mymod}
    exec("def mine(problem, run): return mymod.CHEAP", cell)
    Function.of("mine", cell["mine"])
    mymod.CHEAP = True
    with pytest.raises(iga.InputError, match=r"mymod\.CHEAP"):
        Function.of("mine", cell["mine"])


def test_a_solvers_own_state_and_an_edit_to_its_file_are_no_such_change(mymod, tmp_path):
    mymod.solve(None, None)
    mymod.UNUSED = 1
    digest = Function.of("mine", mymod.solve).digest
    (tmp_path / "mymod.py").write_text(MODULE.replace("= False", "= True"))
    assert Function.of("mine", mymod.solve).digest == digest


def test_a_variant_that_names_a_changed_module_is_refused(mymod, tmp_path):
    write_files(tmp_path, {"variant/mine.yaml": "{_target_: mymod.solve, _partial_: true}"})
    mymod.CHEAP = True
    with pytest.raises(iga.InputError, match=r"mine uses mymod\.CHEAP"):
        iga.run("variant=mine", "instances=demo11", config_dir=tmp_path, store=tmp_path)


def test_a_scripts_cache_that_an_earlier_call_has_filled_gets_a_warning(tmp_path):
    (script := tmp_path / "script.py").write_text("SEEN = {}\ndef mine(problem, run): SEEN[1] = 1")
    exec(compile(script.read_text(), script, "exec"), cell := {"__name__": "__main__"})
    with warnings.catch_warnings(action="error"):
        Function.of("mine", cell["mine"])
    cell["mine"](None, None)
    with pytest.warns(UserWarning, match="writes to SEEN, which is not empty"):
        Function.of("mine", cell["mine"])
