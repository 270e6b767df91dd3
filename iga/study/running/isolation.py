"""Doing each run of a user's solver in a forked process, so that no run affects a later one.

Such a process is a copy of the worker. What a copy has imported or compiled would be lost with it.
So it leaves a list of that, and the worker does the same once, for all later copies.
"""

import gc
import io
import os
import pickle
import signal
import sys
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any, NoReturn

import numba
from numba.core.dispatcher import Dispatcher

from iga.common import processes
from iga.common.imports import is_library
from iga.solver.module_values import ModuleValues

_SHARED_KINDS = Dispatcher, numba.types.Type


class Copies:
    """The processes that a worker forks as copies of itself, of which each does one run.

    `notes` is the file in which a copy lists what it has imported and compiled.
    """

    def __init__(self, notes: Path) -> None:
        self._notes, self._copy = notes, 0
        self._shared: dict[int, Any] = {}  # By id, which a copy's objects keep.
        self._functions: list[Any] = []
        self._modules = 0  # How many there were when those two were found.

    def run(self, work: Callable[[], None]) -> None:
        """Call `work` in a newly forked process, and wait until it is done.

        If that process dies, this one ends with the same exit status or signal.
        """
        if len(sys.modules) != self._modules:
            self._find_shared()
        sys.stdout.flush()
        sys.stderr.flush()
        if not (pid := os.fork()):
            self._be_the_copy(work)
        ending = os.waitid(os.P_PID, pid, os.WEXITED | os.WSTOPPED | os.WNOWAIT)
        assert ending is not None
        if ending.si_code != os.CLD_STOPPED:
            _end_alike(ending.si_code == os.CLD_EXITED, ending.si_status)
        self._copy = pid

    def learn_from_the_last(self) -> None:
        """Kill the last forked process, and import and compile here what it had to.

        Later forks then start with that work done. By now, the main process has finished looking at
        which files the last one used.
        """
        if not self._copy:
            return
        os.kill(self._copy, signal.SIGKILL)
        os.waitpid(self._copy, 0)
        self._copy = 0
        with suppress(FileNotFoundError), self._notes.open("rb") as notes:
            self._notes.unlink()
            for name in pickle.load(notes):
                with suppress(Exception):  # Whatever a library raises.
                    import_module(name)
            for note in pickle.load(notes):
                with suppress(Exception):  # The next copy will then compile it again.
                    function, signature, values = self._loaded(note)
                    # Numba builds the values of globals into the code, and a run may have set them.
                    if values == _values_used_by(function):
                        function.compile(signature)
                        self._modules = 0

    def _find_shared(self) -> None:
        gc.unfreeze()
        shared = [value for value in gc.get_objects() if issubclass(type(value), _SHARED_KINDS)]
        self._functions = [value for value in shared if isinstance(value, Dispatcher)]
        shared += map(numba.typeof, self._functions)
        self._shared, self._modules = {id(value): value for value in shared}, len(sys.modules)
        gc.freeze()

    def _be_the_copy(self, work: Callable[[], None]) -> NoReturn:
        try:
            processes.adopt_orphans()
            modules, counts = (
                set(sys.modules),
                [len(function.signatures) for function in self._functions],
            )
            work()
            with suppress(Exception):
                self._leave_notes([name for name in sys.modules if name not in modules], counts)
            signal.raise_signal(signal.SIGSTOP)  # The pool still looks at the files that it maps.
        finally:
            os._exit(1)

    def _leave_notes(self, modules: list[str], counts: list[int]) -> None:
        compiled = []
        for function, count in zip(self._functions, counts, strict=True):
            # Compiling parallel code starts threads, after which the worker could not fork.
            if function.targetoptions.get("parallel"):
                continue
            for signature in function.signatures[count:]:
                with suppress(Exception):  # Not every type can be pickled.
                    compiled.append(self._dumped((function, signature, _values_used_by(function))))
        if modules or compiled:
            libraries = pickle.dumps(list(filter(_is_installed, modules)))
            self._notes.write_bytes(libraries + pickle.dumps(compiled))

    def _dumped(self, note: object) -> bytes:
        pickler = _Pickler(data := io.BytesIO())
        pickler.shared = self._shared
        pickler.dump(note)
        return data.getvalue()

    def _loaded(self, note: bytes) -> Any:
        unpickler = _Unpickler(io.BytesIO(note))
        unpickler.shared = self._shared
        return unpickler.load()


class _Pickler(pickle.Pickler):
    shared: dict[int, Any]

    def persistent_id(self, value: object) -> int | None:
        return id(value) if id(value) in self.shared else None


class _Unpickler(pickle.Unpickler):
    shared: dict[int, Any]

    def persistent_load(self, key: int) -> Any:
        return self.shared[key]


def _is_installed(name: str) -> bool:
    file = getattr(sys.modules.get(name), "__file__", None)
    return isinstance(file, str) and (name.startswith("iga.") or is_library(Path(file)))


def _values_used_by(function: Any) -> object:
    if (function.py_func.__module__ or "").startswith(("iga.", "numba.")):
        return None
    values = ModuleValues(function.py_func)
    return values.own_digest, values.digests


def _end_alike(has_exited: bool, status: int) -> NoReturn:
    if not has_exited:
        with suppress(OSError):  # SIGKILL has no handler.
            signal.signal(status, signal.SIG_DFL)
        signal.raise_signal(status)
    os._exit(status)
