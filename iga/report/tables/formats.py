"""A table as CSV or Markdown. Users' text stays text in each."""

from typing import Any

import pandas as pd

from iga.common.files import spreadsheet_text
from iga.common.markdown import escaped, paragraph
from iga.report.naming.maths import as_typed
from iga.report.tables.table import Table


def markdown(table: Table) -> str:
    """Write a table and its notes as Markdown."""
    columns = table.every_column
    rules = ["---:" if column.is_number else "---" for column in columns]
    body = [
        [
            f"**{escaped(text)}**" if place in column.bold else escaped(text)
            for column, text in zip(columns, line, strict=True)
        ]
        for place, line in enumerate(table.lines)
    ]
    lines = [list(map(escaped, table.flat_headings)), rules, *body]
    text = "".join(f"| {' | '.join(line)} |\n" for line in lines)
    return as_typed(text + "".join(f"\n{paragraph(note)}\n" for note in table.notes))


def flat(frame: pd.DataFrame) -> pd.DataFrame:
    """Make a frame's index its first column, and join its levels of headings into one."""
    names = [" ".join(filter(None, it)) if isinstance(it, tuple) else it for it in frame.columns]
    return frame.set_axis(names, axis=1).reset_index()


def csv_text(frame: pd.DataFrame) -> str:
    """Write a frame as CSV, so that no spreadsheet takes a user's text for a formula."""
    safe = frame.copy()
    for place, kind in enumerate(frame.dtypes):
        if not pd.api.types.is_numeric_dtype(kind):
            safe.isetitem(place, frame.iloc[:, place].map(_inert))
    text = safe.rename(columns=spreadsheet_text).to_csv(
        index=False, float_format="%.15g", lineterminator="\n"
    )
    return str(text)


def _inert(value: Any) -> Any:
    return spreadsheet_text(value) if isinstance(value, str) else value
