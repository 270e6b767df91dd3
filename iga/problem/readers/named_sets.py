"""A CSV file of named sets: name, cost (optional), covers."""

import csv
import io
import re
import unicodedata
import warnings
from collections.abc import Iterator
from typing import NamedTuple

from iga.common.errors import InputError
from iga.problem.limits import MAX_BYTES, check_size
from iga.problem.problem import Problem, bad_costs, cost_fault
from iga.problem.readers.numbers import SpellingError, read_numbers

_HEADINGS = {
    "name": re.compile(r"(set[ _-]?)?names?|sets?"),
    "cost": re.compile(r"(costs?|price|weight)\b.*|costs?_.*"),
    "covers": re.compile(r"covers?|elements|items|rows"),
}
_LIST_MARKS = re.compile(r"[,;|\n]")
_TITLE_LINES = 100


class Header(NamedTuple):
    line: int
    delimiter: str
    cells: list[str]
    places: dict[str, int]


class _Entry(NamedTuple):
    line: int
    cost: str
    covers: str


def find_header(text: str) -> Header | None:
    for line, content in enumerate(text[:100_000].split("\n")[:_TITLE_LINES], start=1):
        for delimiter in ",;\t|":
            raw = next(csv.reader([content], delimiter=delimiter, skipinitialspace=True), [])
            cells = [cell.strip().lstrip("# ").casefold() for cell in raw]
            places = {
                heading: place
                for heading, pattern in _HEADINGS.items()
                for place, cell in reversed(list(enumerate(cells)))
                if pattern.fullmatch(cell)
            }
            if "name" in places and "covers" in places:
                return Header(line, delimiter, cells, places)
    return None


def parse(text: str, partition: bool) -> Problem:
    header = find_header(text)
    if header is None:
        raise InputError("no line is a header such as name,cost,covers")
    entries: dict[str, _Entry] = {}
    for name, entry in _entries(text, header):
        if entries.setdefault(name, entry) is not entry:
            raise InputError(f"line {entry.line}: {name!r} is on line {entries[name].line} too")
        check_size(columns=len(entries))
    if not entries:
        raise InputError(f"the file ends early, after the header on line {header.line}")
    costs = _costs(entries, header)
    sets = dict(zip(entries, _elements(list(entries.values())), strict=True))
    return Problem.from_sets(sets, costs, partition=partition)


def _entries(text: str, header: Header) -> Iterator[tuple[str, _Entry]]:
    lines = io.StringIO(text)
    for _ in range(header.line):
        lines.readline()
    # Where nothing follows the covers, a list that was not quoted runs on over further cells.
    last = max(place for place, cell in enumerate(header.cells) if cell)
    reader = csv.reader(lines, delimiter=header.delimiter, skipinitialspace=True)
    usual_limit = csv.field_size_limit(MAX_BYTES)
    try:
        for raw in reader:
            line, cells = header.line + reader.line_num, [cell.strip() for cell in raw]
            is_comment = cells[:1] and cells[0].startswith("#") and not any(cells[1:])
            if not any(cells) or is_comment or [cell.casefold() for cell in cells] == header.cells:
                continue
            if any("\n" in cell and header.delimiter in cell for cell in cells):
                raise InputError(f"line {line}: a quote that opens above is not closed in time")
            if len(cells) <= max(header.places.values()):
                raise InputError(f"line {line}: it ends early, with too few cells for the header")
            if any(cells[last + 1 :]) and header.places["covers"] != last:
                raise InputError(f"line {line}: there are more cells than in the header")
            named = {heading: cells[place] for heading, place in header.places.items()}
            if not named["name"]:
                raise InputError(f"line {line}: the set has no name")
            covers = ",".join(filter(None, [named["covers"], *cells[last + 1 :]]))
            name = unicodedata.normalize("NFC", named["name"])
            yield name, _Entry(line, named.get("cost", ""), covers)
    except csv.Error as error:
        raise InputError(f"line {header.line + reader.line_num}: {error}") from None
    finally:
        csv.field_size_limit(usual_limit)


def _costs(entries: dict[str, _Entry], header: Header) -> list[float] | None:
    if "cost" not in header.places:
        for place, cell in enumerate(header.cells):
            if cell and place not in header.places.values():
                raise InputError(
                    f"line {header.line}: call the column {cell!r} cost if it holds the costs, "
                    "or remove it to have every set cost 1"
                )
        return None
    lines = {entry.cost: entry.line for entry in reversed(entries.values())}
    if "" in lines:
        raise InputError(f"line {lines['']}: the cost is missing")
    try:
        # Where semicolons separate, a point may well mark thousands.
        values = read_numbers(lines, None if header.delimiter == ";" else ".")
    except SpellingError as error:
        raise InputError(f"line {lines[error.word]}: the cost {error}") from None
    costs = [values[entry.cost] for entry in entries.values()]
    for column in bad_costs(costs)[:1]:
        name, entry = list(entries.items())[column]
        raise InputError(f"line {entry.line}: {cost_fault(repr(name), costs[column])}")
    return costs


def _elements(entries: list[_Entry]) -> list[list[str]]:
    """Split at spaces; or, if any list has commas or the like, at those, keeping inner spaces."""
    marked = any(_LIST_MARKS.search(entry.covers) for entry in entries)
    first_seen: dict[str, tuple[str, str, int]] = {}
    sets, n_entries, respelled = [], 0, None
    for entry in entries:
        covers = unicodedata.normalize("NFC", entry.covers)
        if covers[:1] + covers[-1:] in ("[]", "{}"):  # As pandas writes a list or a set.
            covers = covers[1:-1].replace("'", "")
        elements = []
        for word in _LIST_MARKS.split(covers) if marked else covers.split():
            if spelling := " ".join(word.split()):
                key = spelling.casefold()
                key, first, _ = first_seen.setdefault(key, (key, spelling, entry.line))
                respelled = respelled or (first != spelling and (first, spelling))
                elements.append(key)
        sets.append(elements)
        n_entries += len(elements)
        check_size(len(first_seen), entries=n_entries)
    for key, spelling, line in first_seen.values():
        if " " in key and all(word in first_seen for word in key.split()):
            raise InputError(
                f"line {line}: is {spelling!r} one element or several? "
                "Separate elements in the same way on every line"
            )
    if respelled:
        warnings.warn("{!r} and {!r} are read as one element".format(*respelled), stacklevel=2)
    return sets
