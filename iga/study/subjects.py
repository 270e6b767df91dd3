"""Which instances a job asks for, and what their deviations are measured from."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from iga.common import checks
from iga.common.errors import InputError
from iga.library.catalogue import suites
from iga.library.instances import Instance, load_instance, named_entry
from iga.problem.problem import Problem
from iga.solver.bound import cost_grain, rounded_up
from iga.solver.build import build
from iga.solver.variants import load_variant
from iga.store.records import Subject

OWN = "own"


def sources_of(suite: Any, instances: Any) -> list[str]:
    """Catalogue names and paths. Nothing is read yet."""
    if instances is None:
        known = {name.lower(): name for name in suites()}
        sources = []
        for name in suite if isinstance(suite, list) else [suite]:
            name = known.get(str(name).lower(), str(name))
            checks.one_of("suite", name, suites())
            sources += suites()[name]
    else:
        sources = instances if isinstance(instances, list) else [instances]
        for source in sources:
            if not isinstance(source, str):
                raise InputError(
                    f"instances: {source!r} is not a name. Write scp41 or scp410, "
                    "since 4.1 and 4.10 are the same number"
                )
            named_entry(source)
    if not sources:
        raise InputError("no instances are given")
    return list(dict.fromkeys(sources))


def split_sources(sources: list[str], split: str | None) -> list[list[str]]:
    """The sources of each job."""
    if split is None:
        return [sources]
    checks.one_of("split", split, ("set", "instance"))
    groups: dict[str, list[str]] = {}
    for source in sources:
        entry = named_entry(source) if split == "set" else None
        groups.setdefault(entry.set if entry else source, []).append(source)
    return list(groups.values())


def given_values(best_known: Any, sources: list[str]) -> dict[str, float]:
    """A user's reference values by source. They may be named by path, file name or stem."""
    if best_known is None:
        return {}
    if not isinstance(best_known, Mapping):
        if len(sources) > 1:
            raise InputError("with several instances, write best_known={NAME:COST,NAME:COST}")
        best_known = {sources[0]: best_known}
    names = {
        name: [other for other in sources if name in _names_of(other)]
        for source in sources
        for name in _names_of(source)
    }
    values = {}
    for name, value in best_known.items():
        checks.one_of("a name in best_known", str(name), names)
        checks.between(f"best_known.{name}", value, 0, checks.LARGEST_NUMBER)
        if len(names[str(name)]) > 1:
            raise InputError(f"best_known.{name} could mean {' or '.join(names[str(name)])}")
        values[names[str(name)][0]] = float(value)
    return values


def load_subject(
    source: str, format: str | None, partition: bool, given: float | None
) -> tuple[Subject, Problem]:
    subject, problem = _loaded(source, format, partition)
    if given is not None:
        subject = replace(subject, reference=given, reference_kind="given")
    return subject, problem


def is_partitioning(source: str, format: str | None) -> bool:
    entry = named_entry(source)
    return entry.partition if entry else _loaded(source, format, False)[1].partition


def _names_of(source: str) -> list[str]:
    return [source, Path(source).name, Path(source).name.partition(".")[0]]


@cache
def _loaded(source: str, format: str | None, partition: bool) -> tuple[Subject, Problem]:
    instance = load_instance(source, format, partition)
    return _described(instance, Path(source).name), instance.problem


def _described(instance: Instance, file_name: str) -> Subject:
    problem, entry = instance
    key = problem.digest + ("p" if problem.partition else "")
    size = problem.n_rows, problem.n_columns
    if entry is None:
        return Subject(key, file_name, file_name, OWN, OWN, *size, _bound(problem), "lower bound")
    origin = "OR-Library" if entry.file else "generated"
    names = entry.name, entry.label, entry.set, origin
    return Subject(key, *names, *size, entry.best_known, "best known")


def _bound(problem: Problem) -> float:
    prices = build(load_variant("iga_plus")["pricing"])(problem)
    return max(rounded_up(prices.bound, cost_grain(problem.costs)), 0.0)
