"""The reference costs that a user gives."""

import csv
import io
import re
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from iga.common import checks
from iga.common.errors import InputError
from iga.library.catalogue import catalogue_entry
from iga.library.names import InstanceNames
from iga.problem.readers.numbers import SpellingError, read_numbers
from iga.problem.readers.packing import read_bytes
from iga.problem.readers.text import decoded

# In order of preference.
_NAMES = ("instance", "name", "file", "filename", "problem")
_COSTS = ("bestknown", "bestknowncost", "bks", "optimum", "opt", "best", "cost", "value")


def given_values(best_known: Any, sources: list[str]) -> dict[str, float]:
    """By source. They may be named in any way that `InstanceNames` knows."""
    if best_known is None:
        return {}
    names = InstanceNames(sources)
    if isinstance(best_known, str):
        pairs = _from_file(best_known, names)
    elif isinstance(best_known, Mapping):
        pairs = [(str(name), value) for name, value in best_known.items()]
        for name in best_known:
            if isinstance(name, float) and catalogue_entry(f"{name}0"):
                raise InputError(
                    f"best_known: {name} and {name}0 are the same number. Write scp41, say"
                )
    elif len(sources) > 1:
        raise InputError("with several instances, write best_known={NAME:COST}, or name a CSV file")
    else:
        pairs = [(sources[0], best_known)]
    values: dict[str, float] = {}
    for name, value in pairs:
        try:
            source = names.find(name)
        except InputError as error:
            raise InputError(f"best_known.{error}") from None
        if source is None:
            checks.one_of("a name in best_known", name, names.spellings)
        checks.between(f"best_known.{name}", value, 0, checks.LARGEST_NUMBER)
        if values.setdefault(str(source), float(value)) != value:
            raise InputError(f"best_known gives two values for {source}")
    if isinstance(best_known, str) and (
        missing := [each for each in sources if each not in values]
    ):
        warnings.warn(f"{best_known} has no value for {', '.join(missing[:9])}", stacklevel=2)
    return values


def _from_file(file: str, names: InstanceNames) -> list[tuple[str, float]]:
    """A table may hold other instances than this study's."""
    try:
        text = decoded(read_bytes(Path(file).expanduser()), notes=[])  # A garbled name is missed.
        cells, delimiter = _names_and_costs(text, names)
        numbers = read_numbers([cost for _, cost in cells], None if delimiter == ";" else ".")
    except (InputError, SpellingError, csv.Error) as error:
        raise InputError(f"best_known: {file}: {error}") from None
    return [(name, numbers[cost]) for name, cost in cells]


def _names_and_costs(text: str, names: InstanceNames) -> tuple[list[tuple[str, str]], str]:
    for delimiter in ";\t,| ":
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        lines = [[cell.strip() for cell in line] for line in reader]
        ours = [line for line in lines if any(cell in names for cell in line)]
        if not any(len(line) > 1 for line in ours):
            continue
        name, cost, width = next(filter(None, map(_columns, lines)), (0, 1, 2))
        ours = [line + [""] * width for line in ours if line[name:][:1] and line[name] in names]
        if any(any(line[width:]) for line in ours):
            raise InputError("its lines must be NAME,COST, or have a header with name and cost")
        if ours:
            return [(line[name], line[cost]) for line in ours if line[cost]], delimiter
    raise InputError("no line has the name of one of the instances, and its cost")


def _columns(line: list[str]) -> tuple[int, int, int] | None:
    """If this is a header: the places of name and cost, and its width."""
    cells = [re.sub(r"[\W_]", "", cell.casefold()) for cell in line]
    name, cost = (
        [cells.index(each) for each in known if each in cells] for known in (_NAMES, _COSTS)
    )
    return (name[0], cost[0], len(cells)) if name and cost else None
