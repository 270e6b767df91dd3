"""What a report holds. It is made in memory, and `output` writes it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import pandas as pd

from iga.common.errors import InputError
from iga.common.wording import listed_names
from iga.library.catalogue import suites
from iga.library.published import LADDER, TITLES
from iga.report.analysis import effort
from iga.report.analysis.comparisons import baseline_of
from iga.report.analysis.effects import Effects
from iga.report.data import earlier, filters, selection
from iga.report.data.runs import StorePlace, runs_of
from iga.report.data.shared import same_seeds
from iga.report.naming.names import Names
from iga.report.naming.titles import has_papers_variants, titles
from iga.report.page.caveats import Caveats
from iga.report.page.headline import Headline
from iga.report.page.plots import Plot, plots_of
from iga.report.paper.claim_tables import verdict_tables
from iga.report.paper.shapes import PaperTables
from iga.report.paper.verdicts import judge_claims
from iga.report.tables import configurations
from iga.report.tables.factors import factors_table, interactions_table
from iga.report.tables.instances import instance_figures, instances_table, logged_table, sets_table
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
    experiment: str
    runs: pd.DataFrame
    answer: list[str]
    caveats: Caveats
    tables: dict[str, Table]
    plots: dict[str, Plot]
    names: Names
    is_paper: bool  # Whether this is the paper's study, and not a sweep or a user's own.
    has_published: bool  # Whether any of its runs has a published twin.
    other_experiments: Sequence[str] = ()  # In the store, if the user has named none.


@dataclass(frozen=True)
class Choices:
    """What the user has asked of a report. `iga.write_report` explains each."""

    baseline: str | None = None
    only: Sequence[str] = ()
    hide: Sequence[str] = ()
    rename: Mapping[str, str] | Sequence[str] = ()
    at: float | None = None
    published: Path | None = None
    suite: Sequence[str] = ()
    instances: Sequence[str] = ()
    seeds: int | None = None
    last: bool = False

    def names_older_code(self) -> bool:
        """Say whether the user may have asked for runs that are otherwise left out."""
        labels = [self.baseline or "", *self.hide, *self.rename]
        return bool(self.only) or any("older" in label for label in labels)


def build_report(names: Sequence[str], choices: Choices, store: StorePlace = None) -> Report:
    """Of these experiments, or of the one that ran last."""
    experiment = Experiment.open(Store(Location.of(store)), *names)
    report = report_of(runs_of(experiment), choices, experiment)
    others = [] if names else [it for it in experiment.store.experiments() if it != experiment.name]
    return replace(report, other_experiments=others)


def report_of(runs: pd.DataFrame, choices: Choices, experiment: Experiment | None) -> Report:
    """With their `experiment`, and if all its runs are shown, claims are judged from its store."""
    left_out = 0
    if not choices.names_older_code():
        is_superseded = selection.superseded(runs)
        runs, left_out = runs[~is_superseded], int(is_superseded.sum())
    name, every = ", ".join(runs["experiment"].unique()), len(runs)
    runs = filters.of_last_command(runs) if choices.last else runs
    new_names = selection.new_names(runs, choices.rename)
    chosen = selection.chosen(runs, choices.only, choices.hide)
    runs = filters.filtered(chosen, choices.suite, choices.instances, choices.seeds)
    runs, of_time = (runs, []) if choices.at is None else _at(runs, choices.at)
    if choices.baseline in new_names.values():
        baseline = str(choices.baseline)
    else:
        baseline = new_names.get(label := baseline_of(runs, choices.baseline), label)
    runs = selection.renamed(runs, new_names)
    headline = Headline(runs, baseline, experiment if len(runs) == every else None, chosen, of_time)
    if left_out:
        headline.answer.append(selection.superseded_note(left_out))
    is_whole = (
        len(runs) == every and choices.at is None and experiment and len(experiment.ledgers) == 1
    )
    layout, effects = headline.layout, headline.effects
    tables = {
        "ranking": headline.table,
        "comparisons": configurations.comparisons_table(headline.tests, baseline, layout),
        **dict(_study_tables(runs, effects, layout, choices.published)),
    }
    named = set(titles(runs).values())
    is_sweep_or_own = bool(runs["varied"].iloc[0]) or (runs["origin"] == "own").any()
    is_paper = named >= set(LADDER.values()) and not is_sweep_or_own
    if is_of_paper := has_papers_variants(runs):
        store = experiment.store if experiment and is_whole else None
        judged = partial(judge_claims, store, {name: runs})
        tables |= dict(PaperTables(runs, layout))
        tables |= verdict_tables(runs, judged, None if is_paper else name)
    has_twin = runs["instance"].isin(suites()["paper"]).any() and named & set(TITLES.values())
    return Report(
        name,
        runs,
        headline.answer,
        headline.caveats,
        tables,
        plots_of(runs, baseline, effects),
        headline.names,
        is_paper,
        has_published=bool(is_of_paper and has_twin),
    )


def _at(runs: pd.DataFrame, seconds: float) -> tuple[pd.DataFrame, list[str]]:
    """The runs as they stood then, and the notes that say so."""
    unknown = earlier.unknown_at(runs, seconds)
    why = (
        f"what {listed_names(unknown)} had found by then is unknown, "
        "since it is printed only at the end"
    )
    if (runs := runs[~runs["label"].isin(unknown)]).empty:
        raise InputError(f"at {seconds:g} CPU s, {why}")
    notes = [f"Every run is scored as it stood at {seconds:g} CPU s."]
    return earlier.as_they_stood(runs, seconds), notes + [f"Left out: {why}."] * bool(unknown)


def _study_tables(
    runs: pd.DataFrame, effects: Effects, layout: Layout, published: Path | None
) -> Iterator[tuple[str, Table]]:
    expected = effort.expected_times(same_seeds(runs))
    by_instance = instance_figures(runs, expected)
    yield "summary", configurations.summary_table(runs, layout)
    yield "outcomes", outcomes_table(runs, layout)
    yield "sets", sets_table(runs, layout)
    yield "instances", instances_table(runs, by_instance, layout)
    if len(expected):
        yield "expected_time", configurations.expected_time_table(runs, expected, layout)
    if figures := logged_names(runs):
        yield "logged", logged_table(runs, figures, layout)
    if len(effects.of_values):
        yield "factors", factors_table(effects, layout.names)
    if len(effects.of_pairs):
        yield "interactions", interactions_table(effects, layout.names)
    if published is not None:
        yield "published", published_table(published, runs, by_instance, layout)
