"""The best of the figures that a reader compares, in bold."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import pandas as pd

from iga.report.tables.table import Column, Table

DOWN = "down"  # The contest among a column's own lines, within the table's rules.
_NOTE = "The best are bold."
_Cell = tuple[int, int]  # A column's place, and a line.


def competing(column: Column, contest: str = DOWN) -> Column:
    """Enter a column's figures for a contest, in which the lowest is the best."""
    return replace(column, contest=contest)


def with_best_in_bold(table: Table) -> Table:
    """Put the lowest figure of each contest in bold, and any that is printed the same."""
    columns, bold = table.every_column, defaultdict(set)
    for cells in _contests(table):
        entrants = [
            (place, line) for place, line in cells if pd.notna(columns[place].figures[line])
        ]
        if len(entrants) > 1:
            texts = [columns[place].cells[line].lstrip("*") for place, line in entrants]
            figures = [columns[place].figures[line] for place, line in entrants]
            best = texts[figures.index(min(figures))]
            for (place, line), text in zip(entrants, texts, strict=True):
                if text == best != "never":
                    bold[place].add(line)
    if not bold or _NOTE in table.notes:
        return table
    marked = [replace(column, bold=bold[place]) for place, column in enumerate(columns)]
    keys, notes = marked[: len(table.keys)], [*table.notes, _NOTE]
    return replace(table, keys=keys, columns=marked[len(keys) :], notes=notes)


def _contests(table: Table) -> Iterator[list[_Cell]]:
    places_by_contest = defaultdict(list)
    for place, column in enumerate(table.every_column):
        if column.contest:
            places_by_contest[column.contest].append(place)
    blocks = list(pairwise(sorted({0, *table.rules, table.n_lines})))
    for place in places_by_contest.pop(DOWN, []):
        yield from ([(place, line) for line in range(*block)] for block in blocks)
    for places in places_by_contest.values():
        yield from ([(place, line) for place in places] for line in range(table.n_lines))
