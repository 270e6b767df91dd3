"""A user's table of the costs that others have published."""

import math
import unicodedata
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from iga.common.errors import InputError
from iga.common.wording import listed
from iga.library.names import InstanceNames
from iga.library.result_tables import (
    COST,
    INSTANCE,
    METHOD,
    SECONDS,
    UPPER_BOUND,
    ResultTable,
    faults_named,
    read_tables,
)

_COST = COST + UPPER_BOUND


class Published(NamedTuple):
    method: str
    instance: str
    cost: float
    seconds: float


def read_published(file: Path) -> list[Published]:
    """Read a line for each method and instance, a column for each method, or one method's costs.

    A line without a cost is left out. Seconds may be missing. A lone method gets the file's name.
    """
    with faults_named(file):
        tables = read_tables(file, InstanceNames([]))
        if not tables:
            raise InputError("no line has the name of an instance, and a cost")
        if not any(table.places(INSTANCE) for table in tables):
            raise _missing("instance", tables[-1].header or tables[-1].lines[0])
        lines: list[Published] = []
        for table in tables:
            if table.places(INSTANCE):
                lines += _lines(table, file.name.partition(".")[0] or file.name)
            elif table.header:
                _note(f"a table has no column instance, and is not read: {_listed(table.header)}")
    return _with_one_spelling(lines)


def _lines(table: ResultTable, lone_method: str) -> Iterator[Published]:
    table.check_widths()
    costs, seconds = _places_to_read(table)
    read = {*table.places(METHOD), *costs, *seconds}
    if unread := [table.header[at] for at in table.columns_of_numbers() if at not in read]:
        _note(f"these columns are not read as methods: {listed(map(repr, unread), 9)}")
    instances, count = table.cells(table.instance), len(table.lines)
    times = table.cells(seconds[0]) if seconds else [""] * count
    numbers = table.numbers([*times, *(cost for place in costs for cost in table.cells(place))])
    for place in costs:
        if table.places(METHOD):
            methods = table.cells(table.places(METHOD)[0])
        elif costs == table.places(_COST)[:1]:
            methods = [lone_method] * count
        else:
            methods = [table.header[place]] * count
        for method, instance, cost, time in zip(
            methods, instances, table.cells(place), times, strict=True
        ):
            if not cost:
                continue
            if not (method and instance and 0 <= numbers[cost] < math.inf):
                raise InputError(f"the line {method},{instance},{cost} needs two names and a cost")
            yield Published(method, instance, numbers[cost], numbers.get(time, math.nan))


def _places_to_read(table: ResultTable) -> tuple[list[int], list[int]]:
    """Find the columns of costs, and the one of seconds if it is clear whose they are."""
    if table.places(METHOD):
        costs = table.places(_COST)[:1]
    else:
        others = (at for at, name in enumerate(table.header) if name and at != table.instance)
        costs = [place for place in others if not table.describes(place)]
    if not costs:
        raise _missing("cost", table.header)
    seconds = table.places(SECONDS)[:1] or table.columns_of_seconds()
    is_one_cost = costs == table.places(_COST)[:1]
    return costs, seconds if is_one_cost and len(seconds) == 1 else []


def _with_one_spelling(lines: list[Published]) -> list[Published]:
    """Give each method the name that it has on its first line."""
    names: dict[str, str] = {}
    result = []
    for line in lines:
        key = unicodedata.normalize("NFKC", line.method).casefold().rstrip(".")
        result.append(line._replace(method=names.setdefault(key, line.method)))
    return result


def _missing(role: str, header: list[str]) -> InputError:
    return InputError(
        f"the column {role} is missing; its columns are {_listed(header)}. "
        f"Give one the heading {role}"
    )


def _listed(header: list[str]) -> str:
    return listed(filter(None, header), 9)


def _note(text: str) -> None:
    warnings.warn(text, stacklevel=1)
