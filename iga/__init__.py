"""Aickelin's indirect genetic algorithm for set covering, and a solver that grew out of it."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from iga.api import Interrupted, decode, evolve, read, solve
    from iga.common.errors import IgaError, InputError
    from iga.problem.cover import Cover
    from iga.problem.problem import Problem
    from iga.report.comparisons import compare
    from iga.report.runs import load_runs
    from iga.report.tables import table2, table3
    from iga.report.verdicts import verdicts
    from iga.solver.result import Result

__version__ = "1.0.0"
__all__ = [
    "Cover",
    "IgaError",
    "InputError",
    "Interrupted",
    "Problem",
    "Result",
    "compare",
    "decode",
    "evolve",
    "load_runs",
    "read",
    "solve",
    "table2",
    "table3",
    "verdicts",
]

# Imported on first use, so that solving a file does not wait for MLflow and pandas.
_HOMES = {
    "api": ("Interrupted", "decode", "evolve", "read", "solve"),
    "common.errors": ("IgaError", "InputError"),
    "problem.cover": ("Cover",),
    "problem.problem": ("Problem",),
    "report.verdicts": ("verdicts",),
    "report.comparisons": ("compare",),
    "report.runs": ("load_runs",),
    "report.tables": ("table2", "table3"),
    "solver.result": ("Result",),
}


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"iga.{home}"), name)
    raise AttributeError(f"module 'iga' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
