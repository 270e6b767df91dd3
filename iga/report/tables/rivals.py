"""Costs that others have published, beside the measured ones."""

import warnings
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import pandas as pd

from iga.common.errors import InputError
from iga.common.wording import listed_names
from iga.library.names import InstanceNames
from iga.library.rivals import Published, read_published
from iga.report.analysis.analysis import Analysis
from iga.report.tables import cells
from iga.report.tables.bold import competing
from iga.report.tables.formats import flat
from iga.report.tables.instances import reference_column, seeds_of
from iga.report.tables.layout import Layout
from iga.report.tables.table import Column, Table


def published_table(file: Path, analysis: Analysis, layout: Layout) -> Table:
    """Tabulate others' published costs beside the measured ones."""
    results, instances = analysis.results, analysis.by_instance
    published, others = _published_figures(file, results.runs)
    _warn_of_low_costs(file, published, instances)
    measured = instances.loc[:, instances.columns.get_level_values(1).isin(["best", "mean"])]
    parts = [
        instances[[("reference", "cost")]],
        published := published.reindex(instances.index),
        measured.rename(columns="measured {}".format, level=1),
    ]
    columns: list[Column] = []
    for (method, figure), values in published.items():
        column = cells.exact("Cost" if figure == "published cost" else "Time", values)
        contest = "cost" if figure == "published cost" else ""
        columns.append(replace(column, over=(method, "published"), contest=contest))
    for label in (label for label in layout.side_by_side if label in measured):
        pair = (
            competing(cells.exact("Best", measured[label, "best"]), "cost"),
            cells.mean_costs("Mean", measured[label, "mean"]),
        )
        columns += [replace(it, over=(layout.names.of[label], "measured")) for it in pair]
    reference, bounds = reference_column(
        instances["reference", "cost"], instances["reference", "kind"]
    )
    notes = [
        f"Published costs are from {file.name}. They are neither verified, ranked nor tested, "
        "and any times are seconds on other machines.",
        f"Measured costs are the best and the mean of {seeds_of(results, layout.side_by_side)}.",
    ]
    if others:
        notes.append(f"The file's lines for {listed_names(others)} match no instance here.")
    notes += [*bounds, *layout.cut_notes]
    keys = [layout.instances("Instance", instances.index), reference]
    frame = pd.concat(parts, axis=1)
    return Table("Published costs, beside those measured", keys, columns, flat(frame), notes)


def _warn_of_low_costs(file: Path, published: pd.DataFrame, instances: pd.DataFrame) -> None:
    """Point out costs below the reference. They are more often gaps or times than records."""
    references = instances["reference", "cost"].reindex(published.index)
    is_low = published.xs("published cost", axis=1, level=1).lt(references, axis=0).any()
    if is_low.any():
        warnings.warn(
            f"{file}: {listed_names(is_low.index[is_low])} would beat the reference cost. "
            "Are these figures costs, and of these instances?",
            stacklevel=1,
        )


def _published_figures(file: Path, runs: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """Read a file's costs for the instances of these runs, and list its other instances."""
    names = InstanceNames(runs["instance"].unique())
    lines: dict[tuple[str, str], Published] = {}
    others = []
    for line in read_published(file):
        try:
            name = names.find(line.instance)
        except InputError as error:
            raise InputError(f"{file}: {error}") from None
        if name is None:
            others.append(line.instance)
        elif lines.setdefault((line.method, name), line).cost != line.cost:
            raise InputError(f"{file}: {line.method} has two costs for {name}")
    if not lines:
        raise InputError(
            f"{file}: it has no cost for any of {listed_names(runs['instance'].unique())}"
        )
    columns: dict[tuple[str, str], dict[str, float]] = defaultdict(dict)
    for (method, name), line in lines.items():
        columns[method, "published cost"][name] = line.cost
        if pd.notna(line.seconds):
            columns[method, "published s"][name] = line.seconds
    return pd.DataFrame(columns), list(dict.fromkeys(others))
