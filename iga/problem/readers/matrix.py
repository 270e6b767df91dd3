"""A labelled 0/1 matrix: with a line for each element, or for each set."""

import re
from array import array
from collections.abc import Sequence

from iga.common.errors import InputError
from iga.problem.convert import Incidence
from iga.problem.limits import check_size
from iga.problem.problem import Problem
from iga.problem.readers import bare_numbers, headings
from iga.problem.readers.headings import COST, ELEMENT_LABEL, SET_LABEL, flag, places
from iga.problem.readers.source import AmbiguousError, Options, Source, formats
from iga.problem.readers.table import Line, Table, find_table, possible_tables
from iga.problem.sparse import lists_from, transpose

_SAMPLE_LINES = 5


def has_header(table: Table) -> bool:
    """Distinct labels, above lines of a label and flags."""
    labels = table.cells[_first_place(table) + 1 :]
    is_data = table.cells[0] and all(flag(label) is not None for label in labels)
    is_data = is_data or (table.delimiter == " " and table.cells[0].endswith(":"))  # A set's name.
    if not labels or not all(labels) or is_data or _is_number(table.cells[0]):
        return False
    sample = table.sample(50 * (len(table.cells) + 100))[:_SAMPLE_LINES]
    table = _with_corner(table, sample[0][1]) if sample else table
    first, costs = _first_place(table), places(COST, table.cells)
    rows = [cells for _, cells in sample if not places(COST, cells[first : first + 1])]
    if not rows or any(len(cells) < len(table.cells) for cells in rows):
        return False
    flags = [
        flag(cell) for own in rows for at, cell in enumerate(own) if at > first and at not in costs
    ]
    are_named = not any(_is_number(cells[first]) for cells in rows)
    # A stray cell is better refused by this reader, which can name it.
    strays = len(flags) // 3 if are_named or not table.cells[0] else 0
    return any(flags) and flags.count(None) <= strays and (are_named or table.delimiter != " ")


def read(source: Source) -> Problem:
    if not any(map(has_header, possible_tables(source))):
        return bare_numbers.read(source)
    table = find_table(source, has_header, ",a,b,c above lines such as x,1,0,1")
    above = source.text[: table.start].strip().rpartition("\n")[2]
    if not source.is_named and above.strip(table.delimiter).count(table.delimiter) >= 2:
        raise AmbiguousError(
            f"{above[:40]!r} may be a title or a header", formats("matrix", "set-matrix")
        )
    lines = list(table.lines(source.notes))
    table = _with_corner(table, lines[0][1])
    first = _first_place(table)
    corner = table.cells[first]
    # As pandas writes a matrix without its index.
    is_unlabelled = corner and not _is_axis(corner)
    if is_unlabelled and all(flag(cells[first]) is not None for _, cells in lines):
        lines = [(line, [*cells[:first], f"line {line}", *cells[first:]]) for line, cells in lines]
        table = table._replace(cells=[*table.cells[:first], "", *table.cells[first:]])
    values = {cell for _, cells in lines for cell in cells[first + 1 : len(table.cells)]}
    if {"", "0"} <= values:
        source.notes.append("empty cells are read as 0")
    return _Grid(table, lines, first).problem(source)


class _Grid:
    def __init__(self, table: Table, lines: list[Line], first: int) -> None:
        self._table, self._corner, width = table, table.cells[first], len(table.cells)
        for line, cells in lines:
            if len(cells) < width or any(cells[width:]) or any(cells[:first]):
                raise InputError(f"line {line}: its cells do not match the header's {width}")
        cost_column = headings.cost_place(["", *table.cells[first + 1 :]])
        cost_line = headings.cost_place([cells[first] for _, cells in lines])
        kept = [at for at in range(first + 1, width) if at - first != cost_column]
        self._across = [table.cells[at] for at in kept]
        self._cost_line: dict[str, tuple[int, str]] = {}
        if cost_line is not None:
            line, cells = lines.pop(cost_line)
            self._cost_line = {table.cells[at]: (line, cells[at]) for at in kept}
        self._down = [cells[first] for _, cells in lines]
        self._cost_column = {
            cells[first]: (line, cells[first + cost_column]) for line, cells in lines if cost_column
        }
        for labels in (self._across, self._down):
            _check_labels(labels)
        # Flags in other words than the rest, such as TRUE beside 1, say something else.
        in_words = [
            at
            for at in kept
            if all(len(cells[at]) > 1 and cells[at].isalpha() for _, cells in lines)
        ]
        for at in in_words[:1] if len(in_words) < len(kept) else ():
            headings.check_no_condition(table.cells[at], flag(lines[0][1][at]) is not None)
        lengths, items = array("I"), array("I")
        for line, cells in lines:
            flags = [flag(cells[at]) for at in kept]
            if None in flags:
                at = kept[flags.index(None)]
                why = f"line {line}: {cells[at]!r} under {table.cells[at]!r} is not 0 or 1"
                is_cost = sum(flag(own[at]) is None for _, own in lines) > len(lines) / 2
                advice = (
                    {Options("set-matrix", (("cost", table.cells[at]),)): ""} if is_cost else {}
                )
                raise AmbiguousError(why, advice)
            items.extend(at for at, flag in enumerate(flags) if flag)
            lengths.append(flags.count(True))
            check_size(entries=len(items))
        self._lists = lists_from(lengths, items)

    def problem(self, source: Source) -> Problem:
        if not source.options.format:
            source.layout = self._layout(source)
        if source.layout == "set-matrix":
            sets, elements, rows_of = self._down, self._across, self._lists
            costs, misplaced = self._cost_column, self._cost_line
        else:
            sets, elements = self._across, self._down
            rows_of = transpose(self._lists, len(sets))
            costs, misplaced = self._cost_line, self._cost_column
        if misplaced:
            raise InputError("there is a cost for each element, but only sets have costs")
        incidence = Incidence(len(elements), rows_of, tuple(sets), tuple(elements))
        return Problem(incidence, self._table.costs(costs), skip_uncoverable=True)

    def _layout(self, source: Source) -> str:
        if self._cost_column or self._cost_line:
            return "set-matrix" if self._cost_column else "matrix"
        # A corner such as set\element names the lines first.
        corner = [re.split(r"\s*[\\/]\s*", headings.plain(self._corner))[0]]
        sets_down = (
            _all(SET_LABEL, corner)
            or _all(SET_LABEL, self._down)
            or _all(ELEMENT_LABEL, self._across)
        )
        sets_across = (
            _all(ELEMENT_LABEL, corner)
            or _all(ELEMENT_LABEL, self._down)
            or _all(SET_LABEL, self._across)
        )
        if sets_down and sets_across:
            raise AmbiguousError(
                "a line may be an element or a set", formats("matrix", "set-matrix")
            )
        if not (sets_down or sets_across):
            what = f"each line, such as {self._down[0]!r}, is an element to cover"
            source.assume(what, formats("set-matrix"))
        return "set-matrix" if sets_down else "matrix"


def _first_place(table: Table) -> int:
    """Markdown has a bar before the first cell."""
    return int(table.delimiter == "|" and table.text.startswith("|", table.start))


def _with_corner(table: Table, first_line: list[str]) -> Table:
    """R leaves the corner out."""
    width = len(table.cells)
    lacks_it = len(first_line) > width and first_line[width] and table.cells[0]
    return table._replace(cells=["", *table.cells]) if lacks_it else table


def _check_labels(labels: Sequence[str]) -> None:
    seen: set[str] = set()
    for label in labels:
        if not label or label in seen:
            raise InputError(
                f"the label {label!r} stands twice" if label else "a line has no label"
            )
        headings.check_no_condition(label)
        if headings.plain(label) in ("total", "sum"):
            raise InputError(
                f"{label!r} does not look like a set or an element; remove or rename it"
            )
        seen.add(label)


def _all(pattern: re.Pattern[str], labels: Sequence[str]) -> bool:
    return all(pattern.fullmatch(headings.plain(label)) for label in labels)


def _is_axis(corner: str) -> bool:
    is_numbered = corner[-1].isdigit()
    return not is_numbered and bool(
        _all(SET_LABEL, [corner])
        or _all(ELEMENT_LABEL, [corner])
        or places(headings.NAME, [corner])
    )


def _is_number(cell: str) -> bool:
    return bool(re.fullmatch(r"[\d.,]+", cell))
