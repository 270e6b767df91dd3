"""A solver that is given as an object, and may be defined in a script or a notebook's cell."""

import linecache
import os
import pickle
from pathlib import Path
from typing import Any, NamedTuple

from iga.common.errors import InputError
from iga.solver.digest import Walk
from iga.solver.module_values import refuse_changed_values


class Function(NamedTuple):
    """`digest` covers its code and all the values that it uses. `files` are its modules."""

    pickled: bytes
    digest: str
    files: tuple[Path, ...]
    cells: dict[str, list[str]]  # The source that is in no file, for tracebacks.

    @staticmethod
    def of(name: str, solver: object) -> "Function":
        """Refuses what cannot be sent to a worker."""
        import cloudpickle

        if not callable(solver):
            raise InputError(f"the solver {name} must be a function of (problem, run)")
        try:
            pickled = cloudpickle.dumps(solver)
            digest = (walk := Walk()).digest(solver)
        except Exception as error:  # Whatever an object's own pickling raises.
            raise InputError(
                f"the solver {name} uses what cannot be sent to a worker: {error}"
            ) from None
        refuse_changed_values(name, solver, pickled)
        cells = {
            file: linecache.getlines(file) for file in walk.sources if not os.path.isfile(file)
        }
        return Function(pickled, digest, tuple(sorted(walk.files)), cells)

    def load(self) -> Any:
        """A fresh copy of the solver."""
        for file, lines in self.cells.items():
            linecache.cache[file] = (0, None, lines, file)
        return pickle.loads(self.pickled)
