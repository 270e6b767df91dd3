"""A digest of a function or any other object, with all the code and values that it uses."""

import dis
import hashlib
import inspect
import pickle
import sys
from collections.abc import Iterator
from functools import cache, cached_property
from pathlib import Path
from types import CodeType, FunctionType, GetSetDescriptorType, MemberDescriptorType, ModuleType
from typing import Any

from numba.core.dispatcher import Dispatcher

from iga.common.imports import is_library

_ATOMS = (str, bytes, int, float, complex, type(None), type(...))
_FLAGS_OF_A_CALL = inspect.CO_VARARGS | inspect.CO_VARKEYWORDS
# What a class has that is not its author's code.
_OF_ANY_CLASS = (
    "__dict__",
    "__weakref__",
    "__doc__",
    "__firstlineno__",
    "_abc_impl",
    "__slotnames__",
)


class Walk:
    """A digest that, unlike a pickle, leaves out line numbers, docstrings and the order of sets."""

    def __init__(self) -> None:
        self.files: set[Path] = set()
        self.sources: set[str] = set()
        self._open: list[object] = []

    def digest(self, value: Any) -> str:
        if type(value) in (*_ATOMS, bool):
            return hashlib.sha256(pickle.dumps(value, 4)).hexdigest()
        for place, each in enumerate(self._open):
            if value is each:
                return f"the one {len(self._open) - place} above"
        self._open.append(value)
        parts = [self.digest(part) for part in self._parts(value)]
        self._open.pop()
        parts = sorted(parts) if isinstance(value, set | frozenset) else parts
        return hashlib.sha256(" ".join([type(value).__name__, *parts]).encode()).hexdigest()

    def _parts(self, value: Any) -> Any:
        if type(value) in (list, tuple, set, frozenset):
            return value
        if type(value) in (dict, type(vars(int))):
            return value.items()
        if isinstance(value, ModuleType):
            return [self._noted(value)]
        if isinstance(value, CodeType):
            return _instructions(value)
        if isinstance(value, FunctionType | type) and self._goes_by_name(value):
            return [self._noted(sys.modules[value.__module__]), value.__qualname__]
        if isinstance(value, FunctionType):
            self.sources.add(value.__code__.co_filename)
            defaults = value.__defaults__, value.__kwdefaults__
            return [
                value.__code__,
                defaults,
                _enclosed(value),
                self._globals_of(value),
                vars(value),
            ]
        if isinstance(value, type):
            own = {key: part for key, part in vars(value).items() if key not in _OF_ANY_CLASS}
            return [value.__name__, type(value), value.__bases__, own]
        return _contents(value)

    def _goes_by_name(self, value: Any) -> bool:
        return _is_importable(value)

    def _globals_of(self, function: FunctionType) -> dict[str, Any]:
        known = function.__globals__
        return {name: known[name] for name in _names(function.__code__) if name in known}

    def _noted(self, module: ModuleType) -> str:
        if is_users(module):
            self.files.add(Path(str(module.__file__)))
        return module.__name__


def is_users(module: object) -> bool:
    """Whether it is a module that a worker imports from a file, and no installed library."""
    file = vars(module).get("__file__") if isinstance(module, ModuleType) else None
    return bool(file) and vars(module)["__name__"] != "__main__" and not _is_library(str(file))


@cache
def _is_library(file: str) -> bool:
    return is_library(Path(file))


def _contents(value: Any) -> list[Any]:
    if isinstance(value, staticmethod | classmethod):
        return [value.__func__]
    if isinstance(value, property):
        return [value.fget, value.fset, value.fdel]
    if isinstance(value, cached_property):
        return [value.func]
    if isinstance(value, Dispatcher):  # Its own state has a random id, and what it has compiled.
        fixed = (
            []
            if vars(value).get("_can_compile", True)
            else list(map(str, value.nopython_signatures))
        )
        return [value.py_func, value.targetoptions, str(value.locals), fixed]
    if isinstance(value, MemberDescriptorType | GetSetDescriptorType):
        return [value.__name__]
    try:
        reduced = value.__reduce_ex__(4)
    except TypeError:  # Such as a view of a dict, which only cloudpickle can send.
        import cloudpickle

        return [cloudpickle.dumps(value)]
    if isinstance(reduced, str):  # Only its name, as for a function under functools.cache.
        return [reduced, getattr(value, "__wrapped__", None)]
    if type(value).__module__.startswith("numba.") and hasattr(value, "__wrapped__"):
        return [type(value), value.__wrapped__, getattr(value, "targetoptions", None)]
    return [list(part) if isinstance(part, Iterator) else part for part in reduced]


def _enclosed(function: FunctionType) -> list[Any]:
    """List the values that a function takes from the scopes around it."""
    cells = zip(function.__code__.co_freevars, function.__closure__ or (), strict=True)
    # From Python 3.14, a class's annotations enclose its whole namespace, line number included.
    # What matters of that is digested with the class.
    return [cell.cell_contents for name, cell in cells if name != "__classdict__"]


def _instructions(code: CodeType) -> list[Any]:
    """A constant stands for itself, since a docstring would shift the numbers of the others."""
    steps = [
        (step.opname, code.co_consts[step.arg or 0] if step.opcode in dis.hasconst else step.arg)
        for step in dis.get_instructions(code)
    ]
    names = code.co_names, code.co_varnames, code.co_freevars, code.co_cellvars
    counts = code.co_argcount, code.co_posonlyargcount, code.co_kwonlyargcount
    return [names, counts, code.co_flags & _FLAGS_OF_A_CALL, code.co_exceptiontable, *steps]


def _names(code: CodeType) -> list[str]:
    """The global names that it reads."""
    inner = [name for each in code.co_consts if isinstance(each, CodeType) for name in _names(each)]
    steps = dis.get_instructions(code)
    return sorted(
        {*(it.argval for it in steps if it.opname in ("LOAD_GLOBAL", "LOAD_NAME")), *inner}
    )


def _is_importable(value: Any) -> bool:
    found: Any = sys.modules.get(value.__module__) if value.__module__ != "__main__" else None
    for name in value.__qualname__.split("."):
        found = getattr(found, name, None)
    return found is value or (isinstance(value, type) and value.__module__ == "builtins")
