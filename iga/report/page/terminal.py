"""The report's summary in the terminal."""

from math import nan
from pathlib import Path

from rich import box
from rich.console import Console
from rich.table import Table as RichTable

from iga.report.page.build import Report
from iga.report.paper.tables import DEVIATION
from iga.report.scoring.statistics import NOT_RUN
from iga.report.scoring.titles import titles
from iga.report.tables.formats import Table

_MOST_LINES = 30


def print_summary(report: Report, folder: Path) -> None:
    console = Console(markup=False, highlight=False, emoji=False)
    if not console.is_terminal:
        console.width = 200
    console.print(f"Experiment {report.experiment}: {len(report.runs):,} runs", soft_wrap=True)
    for sentence in report.answer:
        console.print(sentence, soft_wrap=True)
    for table in _tables(report):
        if len(table.frame):
            console.print(
                _as_rich(
                    Table(
                        "",
                        table.frame.head(_MOST_LINES),
                        shown_as=lambda text: report.names.of.get(text, text),
                    )
                )
            )
            more = [f"The page has all {len(table.frame)} lines."] * (
                len(table.frame) > _MOST_LINES
            )
            for note in [*table.notes[:1], *more]:
                console.print(note, soft_wrap=True)
    notes = report.tables["table2"].notes if report.is_paper else report.notes + report.warnings
    for note in ["", *notes, f"Tables and figures: {folder / 'index.html'}"]:
        console.print(note, soft_wrap=True)


def _tables(report: Report) -> list[Table]:
    ranked = report.tables["ranking"].frame.copy()
    if report.has_published:
        totals, named = report.tables["table2"].frame.loc["Overall"], titles(report.runs)
        printed = [
            totals.get((named[label], "published", DEVIATION), nan) for label in ranked.index
        ]
        ranked.insert(2, "published best %", printed)
    claims = [own for name, own in report.shown_claims.items() if name.startswith("claims")]
    return [
        report.tables["outcomes"],
        Table("", ranked, ["Best first. A lower deviation and a lower rank are better."]),
        *(report.tables[name] for name in ("comparisons", "factors") if name in report.tables),
        *(
            Table("", own.frame[own.frame["verdict"] != NOT_RUN].drop(columns="study"), own.notes)
            for own in claims
        ),
    ]


def _as_rich(table: Table) -> RichTable:
    shown = RichTable(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    for name, is_number in zip(table.flat_names, table.is_number, strict=True):
        shown.add_column(name, justify="right" if is_number else "left", overflow="fold")
    for line in table.lines:
        shown.add_row(*line)
    return shown
