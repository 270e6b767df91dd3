"""What a report holds. It is made in memory, and `output` writes it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from iga.library.catalogue import suites
from iga.library.published import LADDER, TITLES
from iga.report.page import notes
from iga.report.page.paper_tables import paper_tables
from iga.report.page.plots import Plot, plots_of
from iga.report.paper.verdicts import judge_claims
from iga.report.scoring import effort, filters, selection
from iga.report.scoring.comparisons import BETTER, WORSE, baseline_of, compare
from iga.report.scoring.names import Names
from iga.report.scoring.ranking import (
    RANKING_NOTE,
    answer,
    friedman_note,
    ranking,
    ranks_to_test,
)
from iga.report.scoring.runs import Experiment, StorePlace
from iga.report.scoring.shared import comparable, groups, same_seeds
from iga.report.scoring.statistics import NOT_RUN, TEST
from iga.report.scoring.summary import summary
from iga.report.scoring.titles import has_papers_variants, titles
from iga.report.tables import factors
from iga.report.tables.formats import Table
from iga.report.tables.instances import instance_table
from iga.report.tables.outcomes import OUTCOMES_NOTE, outcome_table
from iga.report.tables.rivals import published_table
from iga.store.aggregate import logged_names
from iga.store.location import Location
from iga.store.store import Store

_EXPECTED = (
    "Expected time is the CPU time of all runs on an instance, each until it reaches the best "
    "known or else ends, divided by the runs that reach it. A failed run counts as a whole one. "
    "Lower is better. Where no cost is known, the target is the best that this study found."
)


@dataclass(frozen=True)
class Report:
    experiment: str
    runs: pd.DataFrame
    answer: list[str]
    warnings: list[str]
    notes: list[str]
    tables: dict[str, Table]
    plots: dict[str, Plot]
    names: Names
    is_paper: bool  # Whether this is the paper's study, and not a sweep or a user's own.
    has_published: bool  # Whether any of its runs has a published twin.

    @property
    def shown_claims(self) -> dict[str, Table]:
        """Outside the paper's study, only the claims that this experiment has judged."""
        shown = {}
        for names in (("claims", "checks"), ("claims_exact", "checks_exact")):
            if names[0] in self.tables:
                claims, checks = (self.tables[name] for name in names)
                own = claims.frame
                if not self.is_paper:
                    own = own[(own["verdict"] != NOT_RUN) & (own["experiment"] == self.experiment)]
                behind = checks.frame[checks.frame.index.isin(own.index)]
                shown[names[0]] = replace(claims, frame=own)
                shown[names[1]] = replace(checks, frame=behind)
        return shown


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


def build_report(names: Sequence[str], choices: Choices, store: StorePlace = None) -> Report:
    """Of these experiments, or of the one that ran last."""
    experiment = Experiment.open(Store(Location.of(store)), *names)
    return report_of(experiment.runs(), choices, experiment)


def report_of(runs: pd.DataFrame, choices: Choices, experiment: Experiment | None) -> Report:
    """With their `experiment`, and if all its runs are shown, claims are judged from its store."""
    name, every = ", ".join(runs["experiment"].unique()), len(runs)
    runs = filters.of_last_command(runs) if choices.last else runs
    new_names = selection.new_names(runs, choices.rename)
    chosen = selection.chosen(runs, choices.only, choices.hide)
    runs = filters.filtered(chosen, choices.suite, choices.instances, choices.seeds)
    if choices.baseline in new_names.values():
        baseline = str(choices.baseline)
    else:
        baseline = new_names.get(label := baseline_of(runs, choices.baseline), label)
    if choices.at is not None:
        runs = selection.as_they_stood(runs, choices.at)
    names = Names(runs := selection.renamed(runs, new_names))
    shown = names.shown(runs)
    own_notes = [*notes.selection_notes(chosen, shown), *notes.study_notes(shown, names)]
    if choices.at is not None:
        own_notes.insert(0, f"Every run is scored as it stood at {choices.at:g} CPU s.")
    is_whole = (
        len(runs) == every and choices.at is None and experiment and len(experiment.ledgers) == 1
    )
    tests, ranked = compare(runs, baseline), ranking(runs)
    warnings = list(notes.warnings(experiment if len(runs) == every else None, shown))
    tables = {
        "comparisons": _comparisons(tests, names.of[baseline]),
        **dict(_study_tables(runs, ranked)),
    }
    if choices.published is not None:
        tables["published"] = published_table(choices.published, runs, tables["instances"].frame)
    if is_of_paper := has_papers_variants(runs):
        store = experiment.store if experiment and is_whole else None
        judged = partial(judge_claims, store, {name: runs})
        tables |= paper_tables(runs, judged, [*own_notes, *warnings])
    texts = names.of | names.by_title(runs)
    named = set(titles(runs).values())
    is_sweep_or_own = bool(runs["varied"].iloc[0]) or (runs["origin"] == "own").any()
    has_twin = runs["instance"].isin(suites()["paper"]).any() and named & set(TITLES.values())
    return Report(
        name,
        runs,
        answer(
            shown,
            ranked.rename(index=names.of),
            names.of[baseline],
            tests.assign(configuration=tests["configuration"].map(names.of)),
        ),
        warnings,
        own_notes,
        {
            key: replace(table, shown_as=lambda text: texts.get(text, text))
            for key, table in tables.items()
        },
        plots_of(runs, baseline),
        names,
        is_paper=named >= set(LADDER.values()) and not is_sweep_or_own,
        has_published=bool(is_of_paper and has_twin),
    )


def _outcomes(runs: pd.DataFrame) -> Table:
    table = outcome_table(runs)
    shown = table[table["causes"] != ""]
    return Table("Runs without a solution", shown, [OUTCOMES_NOTE], table.reset_index())


def _comparisons(tests: pd.DataFrame, baseline: str) -> Table:
    columns = ["outcome", "effect", "low", "high", "Holm p", "instances", "over"]
    sign = f"Effects are in points of deviation: negative is better than {baseline}."
    shown = tests.set_index("configuration")[columns]
    place = shown["effect"].fillna(shown["outcome"].map({BETTER: -np.inf, WORSE: np.inf}))
    shown = shown.loc[place.sort_index().sort_values(kind="stable").index]
    return Table(f"Against {baseline}", shown, [sign, TEST], tests)


def _study_tables(runs: pd.DataFrame, ranked: pd.DataFrame) -> Iterator[tuple[str, Table]]:
    ranks, expected = ranks_to_test(runs), effort.expected_times(same_seeds(runs))
    friedman = [] if ranks is None else [friedman_note(ranks)]
    yield "ranking", Table("Ranking", ranked, [RANKING_NOTE, *friedman])
    yield "summary", Table("Summary", summary(pd.concat(groups(runs))))
    yield "outcomes", _outcomes(runs)
    by_instance = instance_table(runs, expected)
    yield "instances", Table("By instance", by_instance, [_EXPECTED], least_of=("best", "mean"))
    if len(expected):
        title = "Expected time to the best-known cost"
        shown = effort.expected_summary(effort.expected_times(comparable(runs)))
        yield "expected_time", Table(title, shown, [_EXPECTED], expected)
    if names := logged_names(runs):
        means = comparable(runs).groupby("label", sort=False)[names].mean().dropna(how="all")
        title, note = "The solvers' own figures", "The mean over the runs that logged each."
        yield "logged", Table(title, means.rename_axis("configuration").round(6), [note])
    if len(effects := factors.factor_table(runs)):
        shown, said = effects.dropna(subset="effect"), factors.factor_notes(effects)
        yield "factors", Table("Which setting mattered", shown, said, effects.reset_index())
