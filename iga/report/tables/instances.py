"""The tables with the configurations side by side: by instance, set and logged figure."""

from collections.abc import Collection
from dataclasses import replace

import pandas as pd

from iga.common.wording import counted
from iga.report.analysis.analysis import Analysis
from iga.report.analysis.sets import OVERALL, members_of_sets, set_figures
from iga.report.data.results import Results
from iga.report.tables import cells
from iga.report.tables.bold import competing, with_best_in_bold
from iga.report.tables.formats import flat
from iga.report.tables.layout import Layout
from iga.report.tables.table import Column, Table
from iga.store.records import BEST_KNOWN, LOWER_BOUND


def instances_table(analysis: Analysis, layout: Layout) -> Table:
    """Tabulate each configuration's costs and time on each instance, with the lowest in bold."""
    results, figures = analysis.results, analysis.by_instance
    labels = [label for label in layout.side_by_side if label in figures]
    has_means = results.runs["seed"].nunique() > 1
    columns = []
    for label in labels:
        best = cells.exact("Best" if has_means else "Cost", figures[label, "best"])
        costs = [competing(best, "best")]
        if has_means:
            costs.append(competing(cells.mean_costs("Mean", figures[label, "mean"]), "mean"))
            costs.append(cells.spreads("S.d.", figures[label, "s.d."]))
        columns += layout.under(label, [*costs, cells.seconds("CPU s", figures[label, "CPU s"])])
    reference, bounds = reference_column(figures["reference", "cost"], figures["reference", "kind"])
    keys = layout.corner([layout.instances("Instance", figures.index), reference])
    seeds = seeds_of(results, layout.side_by_side)
    opening = f"The cost and the CPU seconds of {seeds}."
    if has_means:
        opening = f"The best and the mean cost of {seeds}, its s.d., and the mean CPU seconds."
    notes = [opening, *bounds, *layout.cut_notes]
    return with_best_in_bold(Table("By instance", keys, columns, flat(figures), notes))


def sets_table(results: Results, layout: Layout) -> Table:
    """Tabulate each configuration's deviation and time on each set of instances."""
    figures = set_figures(results).set_index(["label", "set"])
    sets = list(members_of_sets(results.runs).index)
    lines = [*sets, OVERALL] if len(sets) > 1 else sets
    names = {"mean_deviation_pct": "mean %", "deviation_pct": "best seed %", "cpu_seconds": "CPU s"}
    index = pd.MultiIndex.from_product([list(results.configurations), lines])
    frame = figures[list(names)].rename(columns=names).reindex(index)
    has_means, columns = results.runs["seed"].nunique() > 1, []
    for label in layout.side_by_side:
        means = frame.loc[label]
        mean = cells.hundredths("Mean" if has_means else "Dev.", means["mean %"])
        shown = [competing(mean, "mean")]
        if has_means:
            shown.append(competing(cells.hundredths("Best", means["best seed %"]), "best"))
        columns += layout.under(label, [*shown, cells.seconds("CPU s", means["CPU s"])])
    seeds = seeds_of(results, layout.side_by_side)
    which = f"for the mean and the best of {seeds}" if has_means else f"of {seeds}"
    notes = [f"Deviation in % {which}, and CPU seconds, averaged over a set's instances."]
    if len(sets) > 1:
        notes.append("Overall is the mean of the sets.")
    if frame["mean %"].isna().any():
        notes.append("A set has no figure where an instance is missing, or a run has no solution.")
    keys = layout.corner([cells.texts("Set", lines)])
    frame = frame.rename_axis(["configuration", "set"]).reset_index()
    return Table("By set", keys, columns, frame, [*notes, *layout.cut_notes], {len(sets)})


def logged_table(results: Results, figures: list[str], layout: Layout) -> Table:
    """Tabulate the means of the figures that solvers have logged themselves."""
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
    """Make the column of reference costs, with a note if any of them is only a bound."""
    column = cells.exact("Best known" if (kinds == BEST_KNOWN).all() else "Reference", costs)
    is_bound = (kinds == LOWER_BOUND).tolist()
    marked = [
        f"({cost:.6g})" if bound else text
        for cost, text, bound in zip(costs, column.cells, is_bound, strict=True)
    ]
    notes = ["A reference in brackets is a lower bound."] if any(is_bound) else []
    return replace(column, cells=marked), notes


def seeds_of(results: Results, labels: Collection[str]) -> str:
    """Say how many seeds a table by instance or by set has for each figure of these labels."""
    shared = results.same_seeds
    counts = shared[shared["label"].isin(labels)].groupby(["label", "instance"]).size()
    most = counted(counts.max(), "seed")
    return most if counts.nunique() == 1 else f"{counts.min()} to {most}"
