"""A table as it is designed: the few columns that a reader compares, as text, and its notes."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

import pandas as pd


@dataclass(frozen=True)
class Column:
    """One column of a table, as the text of its heading and of its cells."""

    heading: str
    cells: Sequence[str]
    is_number: bool = True
    over: tuple[str, ...] = ()  # Lines above the heading. Neighbours with the same share them.
    bold: Collection[int] = ()  # Lines, from 0.
    figures: Sequence[float] = ()  # The numbers behind its cells, if a reader compares them.
    contest: str = ""  # With what: `DOWN` its lines, or with the columns that have the same text.


class Heading(NamedTuple):
    """A heading that stands over several columns."""

    text: str
    columns: int  # How many it spans.


@dataclass(frozen=True)
class Table:
    """A table for a reader, which any format can render, and its figures for the CSV file."""

    title: str
    keys: Sequence[Column]  # They say what a line is, and every piece of a cut table has them.
    columns: Sequence[Column]
    frame: pd.DataFrame  # For the CSV file, which has every figure and the whole labels.
    notes: Sequence[str] = ()  # Its units and caveats. The first says what the table shows.
    rules: Collection[int] = ()  # The lines that have a rule above them.
    labels: Collection[str] | None = None  # The configurations that it shows, if not all.
    methods: Sequence[str] = ()  # How its figures were worked out. A report tells each once.

    @property
    def every_column(self) -> list[Column]:
        return [*self.keys, *self.columns]

    @property
    def n_lines(self) -> int:
        return len(self.keys[0].cells)

    @property
    def lines(self) -> list[tuple[str, ...]]:
        return list(zip(*(column.cells for column in self.every_column), strict=True))

    @property
    def flat_headings(self) -> list[str]:
        """Each column's headings joined into one, for a format that has one line of them."""
        corner = self.keys[0].over
        return [
            " ".join(filter(None, [*_assigned(corner, column.over), column.heading]))
            for column in self.every_column
        ]


def lines_over(columns: Sequence[Column]) -> list[list[Heading]]:
    """Arrange the shared headings of these columns into lines, from the top."""
    spans = [(over, len(list(own))) for over, own in groupby(column.over for column in columns)]
    return [
        [Heading(over[line] if over else "", count) for over, count in spans]
        for line in range(max(len(over) for over, _ in spans))
    ]


def _assigned(names: tuple[str, ...], values: tuple[str, ...]) -> Sequence[str]:
    """Spell the values in a column's headings as `setting=value`, if the settings are named."""
    if not any(names) or not values:
        return values
    pairs = zip(names, values, strict=True) if values != names else ()
    return [f"{name}={value}" if name else value for name, value in pairs if value]
