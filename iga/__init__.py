"""Aickelin's indirect genetic algorithm for set covering, its study, and a solver of our own."""

from typing import TYPE_CHECKING

from iga.common.exports import lazily

if TYPE_CHECKING:
    from iga import plots
    from iga.api import Interrupted, decode, evolve, read, solve
    from iga.common.errors import IgaError, InputError
    from iga.methods.program.program import Program
    from iga.problem.cover import Cover
    from iga.problem.problem import Problem
    from iga.report.api import compare, factors, interactions, ranking, table2, table3
    from iga.report.data.runs import load_runs
    from iga.report.paper.verdicts import verdicts
    from iga.solver.result import Result
    from iga.solver.run import Run
    from iga.studies import run, write_report

__version__ = "1.3.0"
__all__ = [
    "Cover",
    "IgaError",
    "InputError",
    "Interrupted",
    "Problem",
    "Program",
    "Result",
    "Run",
    "compare",
    "decode",
    "evolve",
    "factors",
    "interactions",
    "load_runs",
    "plots",
    "ranking",
    "read",
    "run",
    "solve",
    "table2",
    "table3",
    "verdicts",
    "write_report",
]

# Imported on first use, so that solving a file does not wait for MLflow and pandas.
_HOMES = {
    "api": ("Interrupted", "decode", "evolve", "read", "solve"),
    "common.errors": ("IgaError", "InputError"),
    "problem.cover": ("Cover",),
    "problem.problem": ("Problem",),
    "report.paper.verdicts": ("verdicts",),
    "report.api": ("compare", "factors", "interactions", "ranking", "table2", "table3"),
    "report.data.runs": ("load_runs",),
    "methods.program.program": ("Program",),
    "solver.result": ("Result",),
    "solver.run": ("Run",),
    "studies": ("run", "write_report"),
    "plots": ("plots",),
}
__getattr__ = lazily(
    __name__, {name: f"iga.{home}" for home, names in _HOMES.items() for name in names}
)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
