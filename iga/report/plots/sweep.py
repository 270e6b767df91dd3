"""Plots of a sweep: its configurations side by side, each setting's effect, and two together."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from iga.report.analysis.comparisons import BETTER, WORSE
from iga.report.analysis.statistics import DIFFERENCE
from iga.report.analysis.summary import summary
from iga.report.naming.names import Names
from iga.report.plots.style import COLOURS, WIDTH, StyledFigure, height_for, row_labels, wrapped


def sweep_plot(runs: pd.DataFrame, names: Names) -> Figure:
    """Plot each configuration's deviation and CPU time, one in each row."""
    figures = summary(runs)
    first = runs.drop_duplicates("label").set_index("label").loc[figures.index]
    labels, settings = row_labels(list(figures.index), names)
    places = np.arange(len(figures))
    figure = StyledFigure(figsize=(WIDTH, height_for(labels, 0.2, 0.9)))
    left, right = figure.subplots(1, 2, sharey=True, width_ratios=[2, 1])
    colours = np.where(first["look"] >= 0, COLOURS[0], "0.6")
    left.errorbar(
        figures["mean %"],
        places,
        xerr=figures["s.d. %"].fillna(0),
        fmt="none",
        ecolor="0.5",
        lw=0.8,
    )
    left.scatter(figures["mean %"], places, 14, colours, label="Mean, with s.d.", zorder=3)
    left.plot(
        figures["best seed %"],
        places,
        "D",
        ms=3.5,
        color="black",
        mfc="white",
        mew=0.7,
        label="Best seed",
    )
    left.set_yticks(places, map(wrapped, labels))
    left.set_ylabel(settings)
    left.set(ylim=(len(labels) - 0.5, -0.5), xlabel="Deviation (%)")
    right.barh(places, figures["CPU s"], 0.5, color="0.72")
    right.set_xlabel("CPU s")
    left.locator_params(axis="x", nbins=3)
    right.locator_params(axis="x", nbins=1)
    left.grid()
    figure.legend(loc="outside lower center", ncols=2)
    return figure


def effects_plot(lines: pd.DataFrame, against: str) -> Figure:
    """Plot differences from the baseline, each with its interval.

    Each line has a `name`, and stands under its `heading` if it has one.
    """
    headings = pd.Index(lines["heading"].unique())
    places = np.arange(len(lines), dtype=float)
    if any(headings):
        places += 1.3 * (1 + headings.get_indexer(lines["heading"]))
    labels = [wrapped(name, 30) for name in lines["name"]]
    step = 0.07 + 0.11 * max(label.count("\n") + 1 for label in labels)
    figure = StyledFigure(figsize=(WIDTH, min(1.15 + step * places[-1], 100)))
    axes, is_clear = figure.subplots(), lines["outcome"].isin([BETTER, WORSE]).to_numpy()
    axes.axvline(0, color="0.3", linewidth=0.6)
    sizes, lows, highs = (lines[name].to_numpy(float) for name in DIFFERENCE)
    for is_drawn, label, colour, fill in (
        (is_clear, "Significant", COLOURS[0], COLOURS[0]),
        (~is_clear, "Not told apart", "0.45", "white"),
    ):
        if is_drawn.any():
            axes.hlines(places[is_drawn], lows[is_drawn], highs[is_drawn], colour, lw=1)
            axes.plot(sizes[is_drawn], places[is_drawn], "o", ms=4, c=colour, mfc=fill, label=label)
    style: Any = {"transform": axes.get_yaxis_transform(), "va": "center", "size": 7}
    style |= {"bbox": {"fc": "white", "lw": 0, "pad": 1}}
    for heading, place in zip(headings, places[~lines["heading"].duplicated()], strict=True):
        axes.text(0.02, place - 0.95, wrapped(heading, 46), weight="bold", **style)
    for outcome, place in zip(
        lines["outcome"][np.isnan(sizes)], places[np.isnan(sizes)], strict=True
    ):
        axes.text(0.02, place, f"no mean; {outcome}", **style)
    axes.set_yticks(places, labels)
    axes.set_ylim(places[-1] + 0.6, -0.3 if any(headings) else -0.6)
    axes.set_xlabel(wrapped(f"Difference from {against} (points)", 34))
    axes.tick_params(axis="y", length=0)
    axes.locator_params(axis="x", nbins=5)
    axes.grid(axis="x")
    figure.legend(loc="outside lower center", ncols=2)
    return figure


def heat_map(grid: pd.DataFrame) -> Figure:
    """Colour a grid of mean deviations by two settings."""
    figure = StyledFigure(figsize=(WIDTH, 1.5 + 0.28 * len(grid)))
    axes = figure.subplots()
    image = axes.imshow(grid.to_numpy(float), cmap="cividis_r", aspect="auto")
    for (row, column), value in np.ndenumerate(grid.to_numpy(float)):
        if np.isfinite(value) and grid.shape[1] <= 8:
            colour = "white" if value > np.mean(image.get_clim()) else "black"
            axes.text(column, row, f"{value:.2f}", ha="center", va="center", color=colour, size=7)
    width = max(5, 36 // grid.shape[1])
    axes.set_xticks(range(grid.shape[1]), [wrapped(value, width) for value in grid.columns])
    axes.set_yticks(range(len(grid)), [wrapped(value, 12) for value in grid.index])
    longest = max(len(line) for value in grid.columns for line in wrapped(value, width).split())
    axes.tick_params(axis="x", rotation=90 if grid.shape[1] > 6 or longest > width + 2 else 0)
    axes.set_xlabel(grid.columns.name)
    axes.set_ylabel(wrapped(grid.index.name))
    figure.colorbar(image, location="top", label="Mean deviation (%), lower is better")
    return figure
