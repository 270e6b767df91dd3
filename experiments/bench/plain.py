"""A table that shows a whole frame, with each figure spelled as its column's name suggests."""

import math
from collections.abc import Sequence
from typing import Any

import pandas as pd

from iga.report.analysis.statistics import DIFFERENCE
from iga.report.tables.formats import flat
from iga.report.tables.table import Column, Table


def plain_table(title: str, frame: pd.DataFrame, notes: Sequence[str] = ()) -> Table:
    """The frame's index is the first column."""
    columns = [
        Column(
            name, [_cell(it, name) for it in own.astype(object)], pd.api.types.is_numeric_dtype(own)
        )
        for name, own in frame.items()
    ]
    key = Column(frame.index.name, [_cell(it, frame.index.name) for it in frame.index], False)
    return Table(title, [key], columns, flat(frame), notes)


def _cell(value: Any, column: str) -> str:
    if pd.isna(value):
        return ""
    if not isinstance(value, float):
        return str(value)
    if value == math.inf and column.endswith(" s"):
        return "never"
    if column.endswith(("%", "rank")) or column in DIFFERENCE:
        return f"{value:z.2f}"
    if column.endswith((" s", " p", "ratio")):
        return (
            f"{value:.0f}" if value >= 1000 else f"{value:.{4 if column.startswith('DEC') else 3}g}"
        )
    return f"{value:.10g}"
