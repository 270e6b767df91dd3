"""`PricedSearch`, under which releases offered both of our solvers."""

from typing import Any

from iga.common import checks, released

_SOLVERS = {"covering": "iga.solver.IgaPlus", "partitioning": "iga.solver.Partition"}
_ARGUMENTS = (
    "solves pricing core_per_row genetic decoder local_search refinement walks walk_work patience "
    "reductions recombination closing"
)


class PricedSearch:
    """An earlier name of both our solvers. It gives an `IgaPlus` or a `Partition`, by `solves`."""

    def __new__(cls, *given: Any, **named: Any) -> Any:
        """Presolve, crossover and the exact methods are off unless they are asked for."""
        off: dict[str, Any] = {"reductions": False, "recombination": False, "closing": None}
        settings = off | dict(zip(_ARGUMENTS.split(), given, strict=False)) | named
        checks.one_of("solves", settings.get("solves"), _SOLVERS)
        return released.part(_SOLVERS[settings["solves"]])(**settings)
