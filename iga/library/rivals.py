"""A user's table of the costs that others have published."""

import csv
import io
import math
import re
import unicodedata
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from iga.common.errors import InputError
from iga.common.wording import listed
from iga.problem.readers import workbook
from iga.problem.readers.numbers import SpellingError, read_numbers
from iga.problem.readers.packing import read_bytes
from iga.problem.readers.text import decoded

# In order of preference.
_HEADINGS = {
    "method": ("method", "algorithm", "solver", "variant", "heuristic"),
    "instance": ("instance", "problem", "file", "filename", "name"),
    "cost": ("cost", "bestcost", "best", "objective", "value"),
    "seconds": ("seconds", "cpuseconds", "times", "time", "cpus", "cpu", "runtime"),
}
# Headings of what describes an instance or a run, and is no method's cost.
_NO_COST = re.compile(
    r"%|\b(times?|seconds?|secs?|cpu|runtime|gap|dev(iation)?|rpd|sd|std\w*|iter\w*|best known)\b|"
    r"^(# ?)?(m|n|rows|col(umn)?s|elements|sets?|size|density|seeds?|runs?|hits|mean|avg|average|"
    r"worst|opt(imum|imal)?|bks|lb|lower bound|reference)$"
)
_TITLE_LINES = 100
_BLANK = ("", "-", "\N{EN DASH}", "\N{EM DASH}", "na", "n/a", "nan")


class Published(NamedTuple):
    method: str
    instance: str
    cost: float
    seconds: float


def read_published(file: Path) -> list[Published]:
    """From a line for each method and instance, a column for each method, or one method's costs.

    A line without a cost is left out. Seconds may be missing.
    """
    try:
        data = read_bytes(file.expanduser())
        is_workbook = data.startswith(workbook.MAGIC)
        texts = workbook.sheets_as_text(data).values() if is_workbook else [decoded(data, [])]
        tables = (table for text in texts for sign in ";\t,| " for table in _tables(text, sign))
        table = max(tables, key=lambda it: len(it.places.keys() - {"seconds"}), default=None)
        if table is None or "instance" not in table.places:
            raise _missing("instance", table)
        mark = None if table.delimiter == ";" else "."
        return list(_numbered(_lines(table, file.name.partition(".")[0] or file.name), mark))
    except (InputError, SpellingError, csv.Error) as error:
        raise InputError(f"{file}: {error}") from None


class _Table(NamedTuple):
    header: list[str]
    places: dict[str, int]  # Of the headings that we know, by their role.
    body: list[list[str]]
    delimiter: str


def _tables(text: str, delimiter: str) -> Iterator[_Table]:
    """Each line that could be the header under this delimiter."""
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    lines = [[cell.strip() for cell in line] for line in reader]
    for number, header in enumerate(lines[:_TITLE_LINES]):
        plain = list(map(_plain, header))
        places = {
            role: next(plain.index(it) for it in names if it in plain)
            for role, names in _HEADINGS.items()
            if set(names) & set(plain)
        }
        body = [it for it in lines[number + 1 :] if "".join(it).strip("-:") and it[0][:1] != "#"]
        is_title = "method" not in places and not (body and len(body[0]) >= len(header) > 1)
        if places and not is_title:
            yield _Table(header, places, body, delimiter)


def _lines(table: _Table, own_name: str) -> list[list[str]]:
    """Each has a method, an instance, a cost and seconds. A lone method gets the `own_name`."""
    header, places = table.header, table.places
    for line in table.body:
        if any(line[len(header) :]):
            raise InputError(f"the line {table.delimiter.join(line)!r} is longer than the header")
    body = [line + [""] * (len(header) + 1) for line in table.body]
    instance, seconds = places["instance"], places.get("seconds", len(header))
    if "method" in places:
        if "cost" not in places:
            raise _missing("cost", table)
        return [
            [it[places["method"]], it[instance], it[places["cost"]], it[seconds]] for it in body
        ]
    others = [at for at, heading in enumerate(header) if heading and at != instance]
    costs = [at for at in others if not _NO_COST.search(_spaced(header[at]))]
    if not costs:
        raise _missing("cost", table)
    if costs == [places.get("cost")]:
        return [[own_name, line[instance], line[costs[0]], line[seconds]] for line in body]
    if unused := [repr(header[at]) for at in others if at not in costs]:
        warnings.warn(f"these columns are not read as methods: {listed(unused, 9)}", stacklevel=1)
    return [[header[at], line[instance], line[at], ""] for at in costs for line in body]


def _missing(role: str, table: _Table | None) -> InputError:
    found = f"; its columns are {listed(filter(None, table.header), 9)}" if table else ""
    return InputError(f"the column {role} is missing{found}. Give one the heading {role}")


def _plain(heading: str) -> str:
    return re.sub(r"[\W_]", "", heading.casefold())


def _spaced(heading: str) -> str:
    return re.sub(r"[^\w%#]+|_", " ", heading.casefold()).strip()


def _numbered(lines: list[list[str]], mark: str | None) -> Iterator[Published]:
    lines = [line for line in lines if line[2].casefold() not in _BLANK]
    words = [word for line in lines for word in line[2:] if word.casefold() not in _BLANK]
    numbers, methods = read_numbers(words, mark), dict[str, str]()
    for method, instance, cost, seconds in lines:
        if not (method and instance and 0 <= numbers[cost] < math.inf):
            raise InputError(f"the line {method},{instance},{cost} needs two names and a cost")
        key = unicodedata.normalize("NFKC", method).casefold().rstrip(".")
        method = methods.setdefault(key, method)
        yield Published(method, instance, numbers[cost], numbers.get(seconds, math.nan))
