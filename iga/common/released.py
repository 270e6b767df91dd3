"""The public names of solvers' parts, and the names of settings that a release had."""

from collections.abc import Callable, Mapping
from functools import cache, wraps
from importlib import import_module
from typing import Any

# By public name: where it is defined, below iga.methods.
PARTS = {
    "iga.covering.Candidate": "paper.rule.Candidate",
    "iga.covering.Greedy": "paper.greedy.Greedy",
    "iga.covering.Priced": "search.lagrangian_greedy.LagrangianGreedy",
    "iga.covering.Proof": "exact.sub_mip.SubMip",
    "iga.covering.Refinement": "search.refinement.Refinement",
    "iga.covering.RowWeighting": "search.rwls.RowWeighting",
    "iga.covering.Rule": "paper.rule.Rule",
    "iga.partitioning.Branching": "exact.branching.Branching",
    "iga.partitioning.LinearPrices": "bounds.linear.LinearRelaxation",
    "iga.partitioning.NoOverlap": "search.no_overlap.NoOverlap",
    "iga.partitioning.Repartition": "search.repartition.Repartition",
    "iga.pricing.Subgradient": "bounds.volume.VolumeAlgorithm",
    "iga.solver.IgaPlus": "covering.IgaPlus",
    "iga.solver.IndirectSearch": "paper.indirect.IndirectSearch",
    "iga.solver.Partition": "partitioning.Partition",
    "iga.solver.PricedSearch": "priced_search.PricedSearch",
}
_OF_BOTH_SOLVERS = {"pricing": "bound", "walks": "starts", "walk_work": "restarts.work_per_entry"}
# By class: each released setting's name today. An empty one means that it never had an effect.
SETTINGS = {
    "IgaPlus": _OF_BOTH_SOLVERS
    | {"closing": "sub_mip", "reductions": "presolve", "recombination": "crossover"},
    "Partition": _OF_BOTH_SOLVERS
    | {"closing": "exact", "reductions": "", "recombination": "", "refinement": ""},
    "RowWeighting": {
        "price_weight": "multiplier_weight",
        "calm_weight": "plateau_weight",
        "calm_steps": "plateau_steps",
    },
    "LagrangianGreedy": {
        "weights.new_prices": "weights.new_rows",
        "weights.covered_prices": "weights.covered_rows",
    },
    "NoOverlap": {"weights.surcharge": "weights.reduced_cost"},
}
_SWITCHES = ("reductions", "recombination")  # They were flags, and are blocks now.


def exports(package: str) -> tuple[list[str], Callable[[str], Any]]:
    """A package's `__all__` and `__getattr__`. Parts are imported on first use."""
    names = [name.rpartition(".")[2] for name in PARTS if name.startswith(f"{package}.")]

    def find(name: str) -> Any:
        if name not in names:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return part(f"{package}.{name}")

    return names, find


@cache
def part(public_name: str) -> Any:
    """The class of this name, which takes its released arguments too."""
    module, _, name = PARTS[public_name].rpartition(".")
    found = getattr(import_module(f"iga.methods.{module}"), name)
    if name in SETTINGS:
        build = found.__init__

        @wraps(build)
        def build_renamed(self: Any, *given: Any, **named: Any) -> None:
            if len(given) > (most := len(found.__match_args__)):
                raise TypeError(
                    f"{name} takes at most {most} positional arguments, not {len(given)}"
                )
            in_order = dict(zip(found.__match_args__, given, strict=False))
            build(self, **renamed(dict(**in_order, **named), name))

        found.__init__ = build_renamed
    return found


def renamed(settings: Mapping[str, Any], kind: str) -> dict[str, Any]:
    """The settings of a class under today's names. Where both names are given, the old one wins."""
    result = dict(settings)
    for old, new in SETTINGS.get(kind, {}).items():
        block, _, key = old.rpartition(".")
        if block and isinstance(result.get(block), Mapping):
            result[block] = dict(result[block])
        holder = result.get(block) if block else result
        if isinstance(holder, dict) and key in holder:
            value = holder.pop(key)
            if old in _SWITCHES and isinstance(value, bool):
                value = {} if value else None
            if new:
                _put(result, new, value)
    return result


def released_names(setting: str) -> list[str]:
    """What a release called the setting of this dotted name."""
    pairs = {pair for names in SETTINGS.values() for pair in names.items() if pair[1]}
    whole = f".{setting}."
    return [
        whole.replace(f".{new}.", f".{old}.")[1:-1] for old, new in pairs if f".{new}." in whole
    ]


def _put(settings: dict[str, Any], path: str, value: Any) -> None:
    key, _, rest = path.partition(".")
    value = {rest: value} if rest else value
    are_blocks = isinstance(value, Mapping) and isinstance(settings.get(key), Mapping)
    settings[key] = {**settings[key], **value} if are_blocks else value
