"""What a report holds. It is made in memory, and `output` writes it."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from iga.library.catalogue import suites
from iga.library.published import LADDER, TITLES
from iga.report.analysis.analysis import Analysis
from iga.report.data.choices import Choices, choose
from iga.report.data.kinds import Kind
from iga.report.data.results import Results
from iga.report.data.runs import StorePlace, runs_of
from iga.report.page.caveats import Caveats
from iga.report.page.headline import Headline
from iga.report.paper.shapes import PaperTables
from iga.report.tables import configurations
from iga.report.tables.factors import factors_table, interactions_table
from iga.report.tables.instances import instances_table, logged_table, sets_table
from iga.report.tables.layout import Layout
from iga.report.tables.outcomes import outcomes_table
from iga.report.tables.rivals import published_table
from iga.report.tables.table import Table
from iga.store.aggregate import logged_names
from iga.store.experiment import Experiment
from iga.store.location import Location
from iga.store.store import Store

if TYPE_CHECKING:
    from iga.report.page.plots import Plot

_TABLE_AND_PLOT = "summary"  # The one name that both have.


@dataclass(frozen=True)
class Report:
    """All that a report shows, before it is written: its sentences, tables and plots."""

    experiment: str
    results: Results
    answer: list[str]
    remarks: list[str]  # What qualifies the answer. They stand right after it.
    caveats: Caveats
    tables: dict[str, Table]
    plots: dict[str, "Plot"]
    is_paper: bool  # Whether this is the paper's study, and not a sweep or a user's own.
    has_published: bool  # Whether any of its runs has a published twin.
    other_experiments: Sequence[str] = ()  # In the store, if the user has named none.

    @property
    def runs(self) -> pd.DataFrame:
        return self.results.runs


def build_report(
    names: Sequence[str], choices: Choices, store: StorePlace = None, wanted: Collection[str] = ()
) -> Report:
    """Build the report of the named experiments, or of the one that ran last.

    `wanted` is as in `report_of`.
    """
    experiment = Experiment.open(Store(Location.of(store)), *names)
    report = report_of(runs_of(experiment), choices, experiment, wanted)
    others = [] if names else [it for it in experiment.store.experiments() if it != experiment.name]
    return replace(report, other_experiments=others)


def report_of(
    runs: pd.DataFrame,
    choices: Choices,
    experiment: Experiment | None,
    wanted: Collection[str] = (),
) -> Report:
    """Build the report of some runs.

    If they are all the runs of one `experiment`, the paper's claims are judged from its whole
    store. If only some tables and plots are `wanted`, by name, others may be left out.
    """
    name, chosen = ", ".join(runs["experiment"].unique()), choose(runs, choices)
    results, runs, headline = chosen.results, chosen.results.runs, Headline(chosen, experiment)
    is_whole = (
        chosen.is_everything and choices.at is None and experiment and len(experiment.ledgers) == 1
    )
    layout, analysis = headline.layout, headline.analysis
    named = set(results.titles.values())
    is_sweep_or_own = bool(runs["varied"].iloc[0]) or (runs["origin"] == "own").any()
    is_paper = named >= set(LADDER.values()) and not is_sweep_or_own
    has_twin = runs["instance"].isin(suites()["paper"]).any() and named & set(TITLES.values())
    store = experiment.store if experiment and is_whole else None

    tables, missing = {}, set(wanted) - {"runs"}
    for table_name, table in chain(
        [("ranking", headline.table)],
        _study_tables(analysis, layout, choices.published),
        _paper_tables(results, layout, name, store, is_paper),
    ):
        tables[table_name] = table
        missing.discard(table_name)
        if wanted and not missing:
            break
    needs_plots = not wanted or missing or _TABLE_AND_PLOT in wanted
    return Report(
        name,
        results,
        headline.answer,
        headline.remarks,
        headline.caveats,
        tables,
        _plots(analysis) if needs_plots else {},
        is_paper,
        has_published=bool(results.has_papers_variants and has_twin),
    )


def _study_tables(
    analysis: Analysis, layout: Layout, published: Path | None
) -> Iterator[tuple[str, Table]]:
    """Make the tables of means, times and settings, each with the name that its files get."""
    results, effects = analysis.results, analysis.effects
    yield "comparisons", configurations.comparisons_table(analysis, layout)
    yield "summary", configurations.summary_table(analysis, layout)
    yield "outcomes", outcomes_table(results.runs, layout)
    yield "sets", sets_table(results, layout)
    yield "instances", instances_table(analysis, layout)
    if len(analysis.expected_times):
        yield "expected_time", configurations.expected_time_table(analysis, layout)
    if figures := logged_names(results.runs):
        yield "logged", logged_table(results, figures, layout)
    if len(effects.of_values):
        yield "factors", factors_table(effects, layout.names)
    if len(effects.of_pairs):
        yield "interactions", interactions_table(effects, layout.names)
    if published is not None:
        yield "published", published_table(published, analysis, layout)


def _paper_tables(
    results: Results, layout: Layout, experiment: str, store: Store | None, is_paper: bool
) -> Iterator[tuple[str, Table]]:
    """Make Tables 2 and 3, and the verdicts on the claims, if the paper's variants were run."""
    if not results.has_papers_variants:
        return
    yield from PaperTables(results, layout)
    # Like the plots, these wait for matplotlib.
    from iga.report.paper.claim_tables import verdict_tables
    from iga.report.paper.verdicts import judge_claims

    judged = partial(judge_claims, store, {experiment: results})
    yield from verdict_tables(results.runs, judged, None if is_paper else experiment).items()


def _plots(analysis: Analysis) -> dict[str, "Plot"]:
    from iga.report.page.plots import plots_of  # A report of tables alone is spared matplotlib.

    plots = plots_of(analysis)
    if analysis.results.kind is Kind.ABLATION:  # No two of its changes were run together.
        plots.pop("heatmap", None)
    return plots
