"""The report's summary in the terminal: the answer, the ranking and what qualifies them."""

from pathlib import Path

from rich import box
from rich.console import Console
from rich.table import Table as RichTable

from iga.common.wording import counted, listed
from iga.report.naming.maths import as_typed
from iga.report.page.build import Report
from iga.report.tables.table import Table

_MOST_LINES = 30
_LEGEND = (
    "Best first. Mean and Best: deviation in %, of all seeds and of the best. W/T/L: wins, ties "
    "and losses."
)


def print_summary(report: Report, folder: Path, wanted: list[str]) -> None:
    """Print a report's answer, ranking and caveats, and where its page or `wanted` files are."""
    console = Console(markup=False, highlight=False, emoji=False)
    if not console.is_terminal:
        console.width = 200
    heading = f"Experiment {report.experiment}: {counted(len(report.runs), 'run')}"
    for sentence in [heading, *report.answer, *report.remarks]:
        console.print(as_typed(sentence), soft_wrap=True)
    ranking = report.tables["ranking"]
    console.print(_as_rich(ranking))
    notes = [_LEGEND]
    if ranking.n_lines > _MOST_LINES:
        notes.insert(0, f"The page has all {ranking.n_lines} lines.")
    notes += [*report.caveats.notes, *report.caveats.warnings]
    if others := report.other_experiments:
        notes.append(f"For another experiment, give --experiment: {listed(others)}")
    if wanted:
        notes.append(f"Written to {folder}: {', '.join(wanted)}. Its other files are as they were.")
    else:
        notes.append(f"Tests, tables and figures: {folder / 'index.html'}")
    for note in notes:
        console.print(as_typed(note), soft_wrap=True)


def _as_rich(table: Table) -> RichTable:
    shown = RichTable(box=box.SIMPLE_HEAD, pad_edge=False)
    for column in table.every_column:
        shown.add_column(
            column.heading, justify="right" if column.is_number else "left", overflow="fold"
        )
    for line in table.lines[:_MOST_LINES]:
        shown.add_row(*map(as_typed, line))
    return shown
