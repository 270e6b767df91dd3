"""No run and no machine code outlives an edit to the code behind it."""

import os
import shutil
import sys

import pytest

from iga.common.imports import reachable
from iga.common.source import fingerprint
from tests.support import ROOT, command, write_files


@pytest.mark.parametrize(
    ("idea", "helper"),
    [
        ("import numpy\nfrom helper import POWER", "helper.py"),
        ("from tools.helper import POWER", "tools/helper.py"),
        ("def solve():\n    from tools import helper", "tools/helper.py"),
        ("import importlib\nimportlib.import_module('hel' + 'per')", "helper.py"),
    ],
)
def test_a_fingerprint_follows_imports_and_ignores_comments(tmp_path, idea, helper):
    def given(text):
        write_files(tmp_path, {"idea.py": idea, helper: text})
        return fingerprint(reachable([tmp_path / "idea.py"]))

    assert given("POWER = 2") == given('"""Why."""\nPOWER=2  # Two.') != given("POWER = 3")


def test_a_fingerprint_is_the_same_under_every_python(tmp_path):
    code = "def f(d, w):\n    return f\"{d['a']} {d['b']!r:>{w}}\", (x for x, in d)\nclass A: ..."
    (tmp_path / "idea.py").write_text(code)
    assert fingerprint([tmp_path / "idea.py"]) == "dd0d9d0ccd38"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("importing", "call"),
    [
        ("from iga.callee import value", "value()"),
        ("from iga import callee", "callee.value()"),
        ("import iga.callee as other", "other.value()"),
        ("from .callee import (\n    value as Other,\n)", "Other()"),
    ],
)
def test_an_edited_callee_is_compiled_anew_although_the_cache_cannot_be_written(
    tmp_path, importing, call
):
    shutil.copytree(ROOT / "iga", tmp_path / "iga", ignore=shutil.ignore_patterns("__pycache__"))
    callee = "from iga.common.compiled import inner\n@inner\ndef value():\n    return {}"
    caller = (
        f"from iga.common.compiled import kernel\n{importing}\n"
        f"@kernel\ndef answer():\n    return {call}"
    )
    # Beneath a file, since permissions do not stop the superuser.
    caches = {"IGA_CACHE_DIR": f"{os.devnull}/iga", "XDG_CACHE_HOME": str(tmp_path / "cache")}
    for value in ("1", "22"):
        write_files(tmp_path, {"iga/caller.py": caller, "iga/callee.py": callee.format(value)})
        asked = "-c", "from iga.caller import answer; print(answer())"
        assert (
            command(tmp_path, *asked, command=[sys.executable], env=caches).stdout == f"{value}\n"
        )
    assert not list((tmp_path / "iga").rglob("*.nbi"))


@pytest.mark.parametrize("change", ["del CompileResultCacheImpl", "del Cache._load_overload"])
def test_numbas_own_cache_stands_in_if_its_private_classes_change(tmp_path, change):
    script = (
        f"from numba.core import caching; exec({change!r}, vars(caching))\n"
        "from iga.problem.cover import _coverage; print(type(_coverage._cache).__module__)"
    )
    env = {"NUMBA_CACHE_DIR": str(tmp_path)}
    done = command(tmp_path, "-c", script, command=[sys.executable], env=env)
    assert done.stdout == "numba.core.caching\n"


@pytest.mark.parametrize(
    ("file", "old", "new", "counts"),
    [
        ("compiled.py", "njit(", "njit(fastmath=True, ", True),
        ("trace.py", "GRACE", "OTHER_GRACE", True),
        ("wording.py", "more", "further", False),
    ],
)
def test_a_fingerprint_has_the_helpers_that_can_change_a_result(tmp_path, file, old, new, counts):
    shutil.copytree(ROOT / "iga", tmp_path / "iga", ignore=shutil.ignore_patterns("__pycache__"))
    script = (
        "from pathlib import Path; from iga.common import imports, source\n"
        "print(source.fingerprint(imports.reachable([Path('iga/methods/covering.py')])))"
    )
    before = command(tmp_path, "-c", script, command=[sys.executable]).stdout
    edited = tmp_path / "iga/common" / file
    assert old in edited.read_text()
    edited.write_text(edited.read_text().replace(old, new))
    after = command(tmp_path, "-c", script, command=[sys.executable]).stdout
    assert (after != before) == counts
