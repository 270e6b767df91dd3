"""The order of a report's tables and plots, and which of them its page shows."""

from typing import NamedTuple

from iga.report.data.kinds import Kind
from iga.report.page.build import Report
from iga.report.page.plots import Plot
from iga.report.tables.table import Table

# By file name. A plot's ends in .pdf.
_OF_PAPER = ["table2_compared", "figure1.pdf", "table2", "table2_others"]
_OF_RANKS = ["ranking", "comparisons", "critical_difference.pdf"]
_FIRST = {
    Kind.REPRODUCTION: [*_OF_PAPER, *_OF_RANKS],
    Kind.ABLATION: ["comparisons", "effects.pdf", "ranking"],
    Kind.GRID: ["factors", "effects.pdf", "interactions", "heatmap.pdf", "ranking", "comparisons"],
    Kind.COMPARISON: [*_OF_RANKS, "factors", "effects.pdf"],
}
_ANY_STUDY = [
    *("specification.pdf", "claim_shares", "claim_shares_exact"),
    *("anytime.pdf", "targets.pdf", "expected_time", "summary", "summary.pdf", "sets", "logged"),
    *("claims", "checks", "claims_exact", "checks_exact", "published"),
]
_PAPER_BY_INSTANCE = ["table3", "table3_compared", "table3_others"]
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
    """List the tables and plots that bear on the study, in the order of its page and document."""
    kind = report.results.kind
    first = _FIRST[kind] if report.runs["feasible"].all() else ["outcomes", *_FIRST[kind]]
    by_instance = ["instances"]
    if kind is Kind.REPRODUCTION:
        by_instance = _PAPER_BY_INSTANCE if report.is_paper else ["instances"]
    elif report.is_paper:  # The paper's variants, on other instances.
        first, by_instance = [*first, *_OF_PAPER], _PAPER_BY_INSTANCE
    elif report.has_published:
        by_instance.append("table2_compared")
    return _entries(report, [*first, *_ANY_STUDY, *by_instance, *_WITHIN_RUNS])


def methods_of(report: Report) -> list[str]:
    """List the methods behind the tables that the page shows, each once."""
    tables = (entry.item for entry in on_page(report) if isinstance(entry.item, Table))
    return list(dict.fromkeys(method for table in tables for method in table.methods))


def off_page(report: Report) -> list[Entry]:
    """List the tables and plots that are only written as files."""
    shown = {entry.anchor for entry in on_page(report)}
    entries = _entries(report, [*report.tables, *(f"{name}.pdf" for name in report.plots)])
    return [entry for entry in entries if entry.anchor not in shown]


def _entries(report: Report, files: list[str]) -> list[Entry]:
    items: dict[str, Table | Plot] = {name: it for name, it in report.tables.items() if it.n_lines}
    items |= {f"{name}.pdf": plot for name, plot in report.plots.items()}
    return [Entry(file.removesuffix(".pdf"), items[file]) for file in files if file in items]
