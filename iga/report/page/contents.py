"""The order of a report's tables and plots, and which of them its page shows."""

from typing import NamedTuple

from iga.report.page.build import Report
from iga.report.page.plots import Plot
from iga.report.tables.table import Table

# By file name. A plot's ends in .pdf.
_RESULTS = ["outcomes", "factors", "effects.pdf", "interactions", "heatmap.pdf", "ranking"]
_PAPER = ["table2", "figure1.pdf", "table2_compared", "table2_others"]
_ANY_STUDY = [
    *("specification.pdf", "claim_shares", "claim_shares_exact"),
    *("comparisons", "critical_difference.pdf"),
    *("anytime.pdf", "targets.pdf", "expected_time", "summary", "summary.pdf", "sets", "logged"),
    *("claims", "checks", "claims_exact", "checks_exact", "published"),
]
_PAPER_BY_INSTANCE = ["table3", "table3_others"]
_WITHIN_RUNS = ["convergence.pdf", "weights.pdf", "crossovers.pdf"]


class Entry(NamedTuple):
    """A table or a plot, under the name of its files."""

    name: str  # Of its files.
    item: Table | Plot

    @property
    def is_table(self) -> bool:
        return isinstance(self.item, Table)

    @property
    def anchor(self) -> str:
        return self.name if self.is_table else f"{self.name}-plot"


def on_page(report: Report) -> list[Entry]:
    """List the tables and plots that the page shows, in order.

    The paper's tables lead in the paper's study. Elsewhere they are mostly left to the files.
    """
    results = _RESULTS[1:] if report.runs["feasible"].all() else _RESULTS
    if report.is_paper:
        return _entries(
            report, [*results, *_PAPER, *_ANY_STUDY, *_PAPER_BY_INSTANCE, *_WITHIN_RUNS]
        )
    published = ["table2", "table2_compared"] if report.has_published else []
    return _entries(report, [*results, *_ANY_STUDY, "instances", *published, *_WITHIN_RUNS])


def off_page(report: Report) -> list[Entry]:
    """List the tables and plots that are only written as files."""
    shown = {entry.anchor for entry in on_page(report)}
    entries = _entries(report, [*report.tables, *(f"{name}.pdf" for name in report.plots)])
    return [entry for entry in entries if entry.anchor not in shown]


def _entries(report: Report, files: list[str]) -> list[Entry]:
    items: dict[str, Table | Plot] = {name: it for name, it in report.tables.items() if it.n_lines}
    items |= {f"{name}.pdf": plot for name, plot in report.plots.items()}
    return [Entry(file.removesuffix(".pdf"), items[file]) for file in files if file in items]
