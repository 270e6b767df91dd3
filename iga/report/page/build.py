"""What a report holds. It is made in memory, and `output` writes it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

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
from iga.report.page.plots import Plot, plots_of
from iga.report.paper.claim_tables import verdict_tables
from iga.report.paper.shapes import PaperTables
from iga.report.paper.verdicts import judge_claims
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


@dataclass(frozen=True)
class Report:
    """All that a report shows, before it is written: its sentences, tables and plots."""

    experiment: str
    results: Results
    answer: list[str]
    remarks: list[str]  # What qualifies the answer. They stand right after it.
    caveats: Caveats
    tables: dict[str, Table]
    plots: dict[str, Plot]
    is_paper: bool  # Whether this is the paper's study, and not a sweep or a user's own.
    has_published: bool  # Whether any of its runs has a published twin.
    other_experiments: Sequence[str] = ()  # In the store, if the user has named none.

    @property
    def runs(self) -> pd.DataFrame:
        return self.results.runs


def build_report(names: Sequence[str], choices: Choices, store: StorePlace = None) -> Report:
    """Build the report of the named experiments, or of the one that ran last."""
    experiment = Experiment.open(Store(Location.of(store)), *names)
    report = report_of(runs_of(experiment), choices, experiment)
    others = [] if names else [it for it in experiment.store.experiments() if it != experiment.name]
    return replace(report, other_experiments=others)


def report_of(runs: pd.DataFrame, choices: Choices, experiment: Experiment | None) -> Report:
    """Build the report of some runs.

    If they are all the runs of one `experiment`, the paper's claims are judged from its whole
    store.
    """
    name, chosen = ", ".join(runs["experiment"].unique()), choose(runs, choices)
    results, runs, headline = chosen.results, chosen.results.runs, Headline(chosen, experiment)
    is_whole = (
        chosen.is_everything and choices.at is None and experiment and len(experiment.ledgers) == 1
    )
    layout, analysis = headline.layout, headline.analysis
    tables = {
        "ranking": headline.table,
        "comparisons": configurations.comparisons_table(analysis, layout),
        **dict(_study_tables(analysis, layout, choices.published)),
    }
    named = set(results.titles.values())
    is_sweep_or_own = bool(runs["varied"].iloc[0]) or (runs["origin"] == "own").any()
    is_paper = named >= set(LADDER.values()) and not is_sweep_or_own
    if results.has_papers_variants:
        store = experiment.store if experiment and is_whole else None
        judged = partial(judge_claims, store, {name: results})
        tables |= dict(PaperTables(results, layout))
        tables |= verdict_tables(runs, judged, None if is_paper else name)
    has_twin = runs["instance"].isin(suites()["paper"]).any() and named & set(TITLES.values())
    plots = plots_of(analysis)
    if results.kind is Kind.ABLATION:  # No two of its changes were run together.
        plots.pop("heatmap", None)
    return Report(
        name,
        results,
        headline.answer,
        headline.remarks,
        headline.caveats,
        tables,
        plots,
        is_paper,
        has_published=bool(results.has_papers_variants and has_twin),
    )


def _study_tables(
    analysis: Analysis, layout: Layout, published: Path | None
) -> Iterator[tuple[str, Table]]:
    """Make the tables of means, times and settings, each with the name that its files get."""
    results, effects = analysis.results, analysis.effects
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
