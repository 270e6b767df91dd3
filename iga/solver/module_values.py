"""The values that a solver reads from a user's modules, which a worker imports anew.

A value that was changed after the import would never reach the worker, so it is refused.
"""

import ast
import linecache
import os
import pickle
import random
import subprocess
import sys
import warnings
from collections.abc import Iterator
from contextlib import suppress
from importlib.machinery import ModuleSpec
from types import CodeType, FunctionType
from typing import Any

import numpy as np

from iga.common.errors import InputError
from iga.common.folders import PACKAGE
from iga.common.wording import listed
from iga.solver.digest import Walk, is_users

Place = tuple[str, str]  # A module's name, and a name in it.
_CHANGING_METHODS = {
    "add",
    "append",
    "clear",
    "extend",
    "insert",
    "pop",
    "seed",
    "setdefault",
    "update",
}
GENERATORS = random.Random, np.random.Generator, np.random.RandomState
# The values that were found to be as imported. They stay so if the file is edited afterwards.
_as_imported: dict[tuple[Place, str], ModuleSpec | None] = {}


class ModuleValues(Walk):
    """It goes into the functions and classes of a user's modules, and digests each value apart."""

    def __init__(self, solver: object) -> None:
        super().__init__()
        self.digests: dict[Place, str] = {}
        self._waiting: list[Place] = []
        self._codes: set[CodeType] = set()
        self.sent: dict[str, Any] = {}  # The globals of a script, which travel with its functions.
        self.own_digest = self.digest(solver)
        while self._waiting:
            if (place := self._waiting.pop()) not in self.digests:
                self.digests[place], value = "", vars(sys.modules[place[0]]).get(place[1])
                with suppress(Exception):  # Whatever an object's own pickling raises.
                    self.digests[place] = self._digest_at(place, value)
                self._open.clear()

    def written_names(self) -> set[str]:
        """Those that the solver's own code changes. They are its state, and no setting."""
        reached = {(code.co_filename, code.co_name) for code in self._codes}
        return {
            name
            for file in {file for file, _ in reached}
            for node in ast.walk(_syntax(file))
            if isinstance(node, ast.FunctionDef) and (file, node.name) in reached
            for name in _written_in(node)
        }

    def _digest_at(self, place: Place, value: Any) -> str:
        return "" if isinstance(value, GENERATORS) else self.digest(value)

    def _goes_by_name(self, value: Any) -> bool:
        if not _is_foreign(module := sys.modules.get(value.__module__)):
            return super()._goes_by_name(value)
        self._use(module, value.__qualname__.partition(".")[0])
        return False

    def _globals_of(self, function: FunctionType) -> dict[str, Any]:
        used, names = super()._globals_of(function), set(_all_names(function.__code__))
        self._codes.add(function.__code__)
        cells = [cell.cell_contents for cell in function.__closure__ or ()]
        modules = list(filter(_is_foreign, [*used.values(), *cells, *map(sys.modules.get, names)]))
        for module in modules:
            for name in names & vars(module).keys():
                self._use(module, name)
                if _is_foreign(inner := vars(module)[name]) and inner not in modules:
                    modules.append(inner)
        home = sys.modules.get(function.__globals__.get("__name__", ""))
        if not _is_foreign(home) or vars(home) is not function.__globals__:
            self.sent |= used
            return used
        for name in used:
            self._use(home, name)
        return {}

    def _use(self, module: Any, name: str) -> None:
        if name in vars(module) and not name.startswith("__"):
            self._waiting.append((module.__name__, name))


def refuse_changed_values(name: str, solver: object, pickled: bytes) -> None:
    """`pickled` is the solver as a worker gets it."""
    values = ModuleValues(solver)
    written = values.written_names()
    for own in sorted(written & values.sent.keys()):
        if isinstance(value := values.sent[own], dict | list | set) and value:
            warnings.warn(
                f"the solver {name} writes to {own}, which is not empty. Every run "
                "starts with what "
                "it holds: if that is left from an earlier call, empty it first",
                stacklevel=2,
            )
    now = {place: digest for place, digest in values.digests.items() if place[1] not in written}
    specs = {item: sys.modules[item[0][0]].__spec__ for item in now.items()}  # New at a reload.
    doubtful = [item[0] for item, spec in specs.items() if _as_imported.get(item) is not spec]
    # If the import fails there, the worker will meet the same error, and report it.
    if doubtful and (first := _in_a_new_process(pickled)) is not None:
        doubtful = [place for place in doubtful if first.get(place) != now[place]]
        # A value that differs from one import to the next, such as a time, says nothing.
        second = _in_a_new_process(pickled) if doubtful else None
        if second and (changed := sorted(it for it in doubtful if first.get(it) == second.get(it))):
            raise InputError(
                f"the solver {name} uses {listed(map('.'.join, changed))}, which is not as the "
                "module's file defines it. The workers import that file, and would not see the "
                "change. Pass the value as an argument with functools.partial, or undo the change "
                "with importlib.reload"
            )
    _as_imported.update(specs)


def _in_a_new_process(pickled: bytes) -> dict[Place, str] | None:
    script = (
        f"import os, pickle, sys; sys.path[:] = {list(map(str, sys.path))!r}\n"
        "given, out = sys.stdin.buffer.read(), os.fdopen(os.dup(1), 'wb'); os.dup2(2, 1)\n"
        f"from {__name__} import ModuleValues\n"
        "pickle.dump(ModuleValues(pickle.loads(given)).digests, out); out.close(); os._exit(0)"
    )
    done = subprocess.run([sys.executable, "-P", "-c", script], input=pickled, capture_output=True)
    return pickle.loads(done.stdout) if done.returncode == 0 and done.stdout else None


def _syntax(file: str) -> ast.AST:
    """Of a file, or of a notebook's cell."""
    try:
        return ast.parse("".join(linecache.getlines(file)))
    except (SyntaxError, ValueError):
        return ast.Pass()


def _is_foreign(module: Any) -> bool:
    return is_users(module) and not module.__file__.startswith(f"{PACKAGE}{os.sep}")


def _all_names(code: CodeType) -> Iterator[str]:
    """Of globals, attributes and imports; and its texts, which `getattr` may take for names."""
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _all_names(constant)
        elif isinstance(constant, str):
            yield constant


def _written_in(function: ast.FunctionDef) -> Iterator[str]:
    declared = {
        it for node in ast.walk(function) if isinstance(node, ast.Global) for it in node.names
    }
    for node in ast.walk(function):
        is_stored = isinstance(getattr(node, "ctx", None), ast.Store | ast.Del)
        if isinstance(node, ast.Name) and is_stored and node.id in declared:
            yield node.id
        is_changed = is_stored or getattr(node, "attr", "") in _CHANGING_METHODS
        if isinstance(node, ast.Attribute | ast.Subscript) and is_changed:
            yield getattr(node.value, "id", "") or getattr(node.value, "attr", "")
