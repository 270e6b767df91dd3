"""The reference costs that a user gives."""

import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from iga.common import checks
from iga.common.errors import InputError
from iga.common.wording import listed
from iga.library.catalogue import catalogue_entry
from iga.library.names import InstanceNames
from iga.library.result_tables import (
    BEST_KNOWN,
    COST,
    UPPER_BOUND,
    ResultTable,
    faults_named,
    read_tables,
)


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
    """Read the lines of this study's instances. A table may hold others too."""
    pairs, has_any = [], False
    with faults_named(f"best_known: {file}"):
        for whole in read_tables(Path(file), names):
            named = zip(whole.cells(whole.instance), whole.lines, strict=True)
            table = whole._replace(lines=[line for name, line in named if name in names])
            if table.lines:
                has_any = True
                costs = table.cells(_place_of_costs(whole, table, file))
                numbers = table.numbers(costs)
                lines = zip(table.cells(table.instance), costs, strict=True)
                pairs += [(name, numbers[cost]) for name, cost in lines if cost]
        if not has_any:
            raise InputError("no line has the name of one of the instances, and its cost")
    return pairs


def _place_of_costs(whole: ResultTable, table: ResultTable, file: str) -> int:
    """Choose the column, and name it unless it is plain. `table` has the study's lines alone."""
    if not table.header:
        if any(any(line[2:]) for line in table.lines):
            raise InputError("its lines must be NAME,COST, or have a header with name and cost")
        return 1
    table.check_widths()
    numeric = whole.columns_of_numbers()
    # A column `Optimal` may only say whether the best cost is proven.
    costs = [at for at in numeric if not set(whole.cells(at)) <= {"", "0", "1"}] or numeric
    headed = whole.places(BEST_KNOWN + UPPER_BOUND + COST)
    known = [at for at in headed if at in costs or not costs]
    if not known and len(costs) != 1:
        raise InputError(
            f"its columns are {listed(filter(None, table.header), 9)}. "
            "Give the one with the costs the heading `best known`"
        )
    place = (known or costs)[0]
    if table.header.count(heading := table.header[place]) > 1:
        raise InputError(f"several columns have the heading {heading}")
    if len({*numeric, *headed}) > 1 or (not known and table.describes(place)):
        warnings.warn(
            f"best_known: the costs are from the column {heading!r} of {file}", stacklevel=1
        )
    return place
