"""The tables with the configurations side by side: by instance, set and logged figure."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np
import pandas as pd

from iga.common.wording import counted
from iga.report.analysis.analysis import Analysis
from iga.report.analysis.sets import OVERALL, members_of_sets, set_figures
from iga.report.data.results import Results
from iga.report.tables import cells
from iga.report.tables.formats import flat
from iga.report.tables.layout import Layout
from iga.report.tables.table import Column, Table
from iga.store.records import BEST_KNOWN, LOWER_BOUND


def instances_table(analysis: Analysis, layout: Layout) -> Table:
    results, figures = analysis.results, analysis.by_instance
    labels = [label for label in layout.side_by_side if label in figures]
    least = {
        name: figures.loc[:, [(label, name) for label in labels]].min(axis=1)
        for name in ("best", "mean")
    }
    has_means, columns = results.runs["seed"].nunique() > 1, []
    for label in labels:
        own = figures[label]
        costs = {"best": cells.exact("Best" if has_means else "Cost", own["best"])}
        costs |= {"mean": cells.mean_costs("Mean", own["mean"])} if has_means else {}
        marked = [
            replace(
                column, bold=set(np.flatnonzero(own[name] == least[name]) if labels[1:] else ())
            )
            for name, column in costs.items()
        ]
        columns += layout.under(label, [*marked, cells.seconds("CPU s", own["CPU s"])])
    reference, bounds = reference_column(figures["reference", "cost"], figures["reference", "kind"])
    keys = layout.corner([layout.instances("Instance", figures.index), reference])
    what = "The best and the mean cost, and the mean" if has_means else "The cost and the"
    bold = " The lowest value in each row is bold." * (len(labels) > 1)
    notes = [
        f"{what} CPU seconds, of {seeds_of(results, layout.side_by_side)}.{bold}",
        *bounds,
        *layout.cut_notes,
    ]
    return Table("By instance", keys, columns, flat(figures), notes)


def sets_table(results: Results, layout: Layout) -> Table:
    figures, sets = (
        set_figures(results).set_index(["label", "set"]),
        [*members_of_sets(results.runs).index],
    )
    names = {"mean_deviation_pct": "mean %", "deviation_pct": "best seed %", "cpu_seconds": "CPU s"}
    lines = pd.MultiIndex.from_product(
        [list(results.configurations), sets + [OVERALL] * (len(sets) > 1)]
    )
    frame = figures[list(names)].rename(columns=names).reindex(lines)
    columns = []
    for label in layout.side_by_side:
        own = frame.loc[label]
        pair = cells.hundredths("Dev.", own["mean %"]), cells.seconds("CPU s", own["CPU s"])
        columns += layout.under(label, pair)
    seeds = seeds_of(results, layout.side_by_side)
    notes = [f"Deviation in % and CPU seconds, as the mean of {seeds} and of a set's instances."]
    notes += ["Overall is the mean of the sets."] * (len(sets) > 1)
    if frame["mean %"].isna().any():
        notes.append("A set has no figure where an instance is missing, or a run has no solution.")
    keys = layout.corner([cells.texts("Set", lines.unique(1))])
    frame = frame.rename_axis(["configuration", "set"]).reset_index()
    return Table("By set", keys, columns, frame, [*notes, *layout.cut_notes], {len(sets)})


def logged_table(results: Results, figures: list[str], layout: Layout) -> Table:
    means = results.compared.groupby("label", sort=False)[figures].mean().dropna(how="all")
    columns = [
        column
        for label in layout.side_by_side
        if label in means.index
        for column in layout.under(
            label, [cells.numbers("Mean", means.loc[label], "{:.5g}".format)]
        )
    ]
    notes = ["The mean over the runs that logged each figure.", *layout.cut_notes]
    frame = flat(means.rename_axis("configuration").round(6))
    keys = layout.corner([cells.texts("Figure", figures)])
    return Table("The solvers' own figures", keys, columns, frame, notes)


def reference_column(costs: pd.Series, kinds: pd.Series) -> tuple[Column, list[str]]:
    """What deviation is measured from, and a note if any of it is only a bound."""
    column = cells.exact("Best known" if (kinds == BEST_KNOWN).all() else "Reference", costs)
    is_bound = (kinds == LOWER_BOUND).tolist()
    marked = [
        f"({cost:.6g})" if bound else text
        for cost, text, bound in zip(costs, column.cells, is_bound, strict=True)
    ]
    return replace(column, cells=marked), ["A reference in brackets is a lower bound."] * any(
        is_bound
    )


def seeds_of(results: Results, labels: Collection[str]) -> str:
    """Say how many seeds a table by instance or by set has for each figure of these labels."""
    shared = results.same_seeds
    counts = shared[shared["label"].isin(labels)].groupby(["label", "instance"]).size()
    most = counted(counts.max(), "seed")
    return most if counts.nunique() == 1 else f"{counts.min()} to {most}"
