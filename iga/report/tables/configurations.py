"""The tables with a line for each configuration: ranking, summary, tests and expected time."""

from dataclasses import replace

import numpy as np
import pandas as pd

from iga.common.wording import counted
from iga.report.analysis import effort
from iga.report.analysis.analysis import Analysis
from iga.report.analysis.comparisons import BETTER, MEANS, WORSE, near_misses
from iga.report.analysis.ranking import is_by_rank
from iga.report.data.kinds import Kind
from iga.report.data.results import Results
from iga.report.tables import cells, methods
from iga.report.tables.bold import competing
from iga.report.tables.formats import flat
from iga.report.tables.layout import Layout
from iga.report.tables.table import Column, Table

_UNITS = "Mean and Best: deviation in %, of all seeds and of the best."


def ranking_table(analysis: Analysis, layout: Layout) -> Table:
    """Tabulate the configurations, best first."""
    results, ranked = analysis.results, analysis.ranking
    records = [
        cells.MISSING if np.isnan(line).any() else "/".join(map("{:.0f}".format, line))
        for line in ranked[["wins", "ties", "losses"]].to_numpy(float)
    ]
    columns = [
        competing(cells.hundredths("Mean", ranked["mean %"])),
        competing(cells.hundredths("Best", ranked["best seed %"])),
        competing(cells.hundredths("Rank", ranked["mean rank"])),
        Column("W/T/L", records),
        cells.seconds("CPU s", ranked["CPU s"]),
    ]
    order = "mean rank, since some have no mean deviation" if is_by_rank(ranked) else "Mean"
    notes = [
        f"Best first, by {order}. {_scope(results)}",
        f"{_UNITS} W/T/L: instances won, tied and lost.",
    ]
    table = _by_group("Ranking", ranked, columns, notes, results, layout)
    return replace(table, methods=[methods.DEVIATION, methods.RANKS])


def summary_table(analysis: Analysis, layout: Layout) -> Table:
    """Tabulate each configuration's quality, spread and time."""
    results, table = analysis.results, analysis.figures
    columns = [
        competing(cells.hundredths("Mean", table["mean %"])),
        cells.hundredths("S.d.", table["s.d. %"]),
        competing(cells.hundredths("Best", table["best seed %"])),
        Column("Hits", _out_of(table["at reference"], table["instances"])),
        cells.seconds("CPU s", table["CPU s"]),
        cells.seconds("To best", table["until best s"]),
    ]
    notes = [
        f"Quality and time of each configuration. {_scope(results)}",
        f"{_UNITS} S.d.: over the seeds. Hits: instances on which some seed reached the reference "
        "cost. To best: CPU seconds until a run's best solution.",
    ]
    shown = _by_group("Summary", table, columns, notes, results, layout)
    return replace(shown, methods=[methods.DEVIATION])


def comparisons_table(analysis: Analysis, layout: Layout) -> Table:
    """Tabulate each configuration's mean, and its difference from the baseline's."""
    tests, baseline = analysis.comparisons, analysis.results.baseline
    shown, name = tests.set_index("configuration"), layout.names.of[baseline]
    place = shown["difference"].fillna(shown["outcome"].map({BETTER: -np.inf, WORSE: np.inf}))
    if analysis.results.kind is Kind.ABLATION:  # The change whose loss is greatest comes first.
        place = -place
    shown = shown.loc[place.sort_index().sort_values(kind="stable").index]
    baseline_mean = analysis.figures["mean %"].get(baseline, np.nan)
    columns = difference_columns(shown, baseline_mean)
    if shown["instances"].nunique() > 1:
        columns.insert(0, cells.texts("Instances", ["", *shown["instances"]]))
    notes = [
        f"Mean deviation in %, and its difference in points from {name}.",
        *_pairing_notes(shown[shown["instances"] > 0]),
    ]
    if len(near_misses(tests)):
        notes.append(methods.NEAR_MISS_NOTE)
    told = [methods.DEVIATION, methods.PAIRS, methods.TEST]
    if (shown["difference"].isna() & (shown["instances"] > 0)).any():
        notes.append(methods.NO_SIZE_NOTE)
        told.append(methods.NO_SIZE)
    title = f"Against {'the baseline' if '=' in name else name}"
    keys = layout.keys([baseline, *shown.index] if len(shown) else [])
    if analysis.results.kind is Kind.ABLATION:
        title = "What each change does"
        keys = [cells.texts("Change", [f"none ({name})", *keys[0].cells[1:]])]
    return Table(title, keys, columns, tests, notes, methods=told)


def difference_columns(tests: pd.DataFrame, baseline_mean: float) -> list[Column]:
    """Make the columns of a baseline's line, and of the tests against it.

    If some test rests on other runs than the baseline's line, its own mean of the baseline is
    shown too. So each difference is that of two means that the reader sees.
    """
    if tests.empty:
        return [cells.hundredths("Mean", []), *cells.tested_differences(tests)]
    compared, of_baseline = (tests[name] for name in MEANS)
    columns = cells.tested_differences(tests)
    means = cells.hundredths("Mean", [baseline_mean, *compared])
    if np.allclose(of_baseline.dropna(), baseline_mean):
        means = competing(means)
    else:
        columns.insert(0, cells.hundredths("Baseline", of_baseline))
    return [means, *(replace(column, cells=["", *column.cells]) for column in columns)]


def expected_time_table(analysis: Analysis, layout: Layout) -> Table:
    """Tabulate how often and how soon each configuration reaches the best-known cost."""
    results, expected = analysis.results, analysis.expected_times
    shown = effort.expected_summary(results.compared)
    columns = [
        Column("Runs", _out_of(shown["runs that reach it"], shown["runs"])),
        Column("Instances", _out_of(shown["instances reached"], shown["instances"])),
        competing(cells.seconds("Expected s", shown["expected s"])),
    ]
    notes = [
        "The runs and instances that reach the best-known cost, and the expected CPU seconds until "
        "a run does.",
    ]
    title, keys = "Time to the best-known cost", layout.keys(shown.index)
    return Table(title, keys, columns, expected, notes, methods=[methods.EXPECTED_TIME])


def _scope(results: Results) -> str:
    """Say which runs a table's figures rest on."""
    first, *others = results.groups
    if others:
        return "Each group has its own instances and seeds."
    count = len(first) // first["label"].nunique()
    instances = counted(first["instance"].nunique(), "instance")
    return f"Each configuration has {counted(count, 'run')}, on the same {instances} and seeds."


def _by_group(
    title: str,
    frame: pd.DataFrame,
    columns: list[Column],
    notes: list[str],
    results: Results,
    layout: Layout,
) -> Table:
    """Make a table in which groups that share no run stand apart, and have a number."""
    groups, rules = results.groups, []
    if len(groups) > 1:
        numbers = {
            label: at for at, runs in enumerate(groups, 1) for label in runs["label"].unique()
        }
        group = frame.index.map(numbers)
        columns = [cells.exact("Group", group), *columns]
        rules = (np.flatnonzero(np.diff(group)) + 1).tolist()
    return Table(title, layout.keys(frame.index), columns, flat(frame), notes, rules)


def _out_of(counts: pd.Series, totals: pd.Series) -> list[str]:
    return [f"{count}/{total}" for count, total in zip(counts, totals, strict=True)]


def _pairing_notes(tests: pd.DataFrame) -> list[str]:
    """Say so if some tests pair single runs, for lack of instances."""
    counts = tests.loc[tests["over"] == "seeds", "instances"]
    if counts.empty:
        return []
    most = counted(counts.max(), "instance")
    if tests["instances"].nunique() > 1:
        most += " or fewer"
    return [methods.over_seeds_note(most)]
