"""The report's summary in the terminal."""

from pathlib import Path

from rich import box
from rich.console import Console
from rich.table import Table as RichTable

from iga.library.published import TITLES
from iga.report.build import Report
from iga.report.formats import Table
from iga.report.statistics import NOT_RUN
from iga.report.tables import DEVIATION


def print_summary(report: Report, folder: Path) -> None:
    console = Console(markup=False, highlight=False, emoji=False)
    if not console.is_terminal:
        console.width = 200
    console.print(f"Experiment {report.experiment}: {len(report.runs):,} runs")
    summary = report.tables["summary"].frame.copy()
    totals = report.tables["table2"].frame.loc["Overall"]
    published = [totals.get((TITLES.get(label), "published", DEVIATION)) for label in summary.index]
    if any(figure is not None for figure in published):
        summary.insert(0, "published %", published)
    comparisons = report.tables["comparisons"].frame.drop(columns=["unit", "instances"])
    claims = report.tables["claims"].frame.query(f"verdict != '{NOT_RUN}'")
    for frame in (summary, comparisons, claims.drop(columns="study")):
        if len(frame):
            console.print(_as_rich(Table("", frame)))
    for note in report.tables["table2"].notes:
        console.print(note, soft_wrap=True)
    console.print(f"Tables and figures: {folder / 'index.html'}", soft_wrap=True)


def _as_rich(table: Table) -> RichTable:
    shown = RichTable(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    for name, is_number in zip(table.flat_names, table.is_number, strict=True):
        shown.add_column(name, justify="right" if is_number else "left", overflow="fold")
    for line in table.lines:
        shown.add_row(*line)
    return shown
