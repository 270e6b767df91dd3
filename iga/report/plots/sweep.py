"""Plots of a sweep: its configurations side by side, each setting's effect, and two together."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from iga.report.analysis.comparisons import BETTER, LEVEL, WORSE
from iga.report.analysis.statistics import DIFFERENCE
from iga.report.analysis.summary import summary
from iga.report.naming.names import Names
from iga.report.plots.series import (
    accent,
    figure_with_legend,
    height_for,
    ink,
    paper,
    row_labels,
    wrapped,
)
from iga.report.plots.style import StyledFigure, new_figure


def sweep_plot(runs: pd.DataFrame, names: Names) -> StyledFigure:
    """Plot each configuration's deviation and CPU time, one in each row."""
    figures = summary(runs)
    first = runs.drop_duplicates("label").set_index("label").loc[figures.index]
    labels, settings = row_labels(list(figures.index), names)
    places = np.arange(len(figures))
    mean = Line2D([], [], marker="o", color=accent(), ls="", label="Mean, with s.d.")
    best: Any = {"marker": "D", "ls": "", "color": ink(), "mfc": paper(), "mew": 0.7}
    handles = [mean, Line2D([], [], label="Best seed", **best)]
    figure = figure_with_legend(height_for(labels, 0.2, 0.6), handles)
    left, right = figure.subplots(1, 2, sharey=True, width_ratios=[2, 1])
    spreads = figures["s.d. %"].fillna(0)
    left.errorbar(figures["mean %"], places, xerr=spreads, fmt="none", ecolor="0.5", lw=0.8)
    colours = [accent() if number >= 0 else "0.6" for number in first["look"]]
    left.scatter(figures["mean %"], places, 14, colours, zorder=3)
    left.plot(figures["best seed %"], places, **best)
    left.set_yticks(places, map(wrapped, labels))
    left.set_ylabel(settings)
    left.set(ylim=(len(labels) - 0.5, -0.5), xlabel="Deviation (%)")
    right.barh(places, figures["CPU s"], 0.5, color="0.72")
    right.set_xlabel("CPU s")
    left.locator_params(axis="x", nbins=3)
    right.xaxis.set_major_locator(MaxNLocator(1, prune="lower"))
    left.grid(True)
    return figure


def effects_plot(lines: pd.DataFrame, against: str) -> StyledFigure:
    """Plot differences from the baseline, each with its interval.

    Each line has a `name`, and stands under its `heading` if it has one.
    """
    headings = pd.Index(lines["heading"].unique())
    places = np.arange(len(lines), dtype=float)
    if any(headings):
        places += 1.3 * (1 + headings.get_indexer(lines["heading"]))
    labels = list(map(wrapped, lines["name"]))
    is_clear = lines["outcome"].isin([BETTER, WORSE]).to_numpy()
    is_level = (lines["outcome"] == LEVEL) & (lines["doubt"] == "")
    unclear = "Not significant" if (is_clear | is_level).all() else "No verdict"
    kinds: list[tuple[Any, dict[str, Any]]] = [
        (is_clear, {"label": "Significant", "color": accent()}),
        (~is_clear, {"label": unclear, "color": "0.45", "mfc": paper()}),
    ]
    handles = [
        Line2D([], [], marker="o", ls="", **dot) for is_drawn, dot in kinds if is_drawn.any()
    ]
    step = 0.07 + 0.11 * max(label.count("\n") + 1 for label in labels)
    figure = figure_with_legend(0.9 + step * places[-1], handles)
    axes = figure.subplots()
    axes.axvline(0, color="0.3", linewidth=0.6)
    sizes, lows, highs = (lines[name].to_numpy(float) for name in DIFFERENCE)
    for is_drawn, dot in kinds:
        axes.hlines(places[is_drawn], lows[is_drawn], highs[is_drawn], dot["color"], lw=1)
        axes.plot(sizes[is_drawn], places[is_drawn], marker="o", ls="", **dot)
    style: Any = {"transform": axes.get_yaxis_transform(), "va": "center", "size": "small"}
    style |= {"bbox": {"fc": paper(), "lw": 0, "pad": 1}}
    for heading, place in zip(headings, places[~lines["heading"].duplicated()], strict=True):
        axes.text(0.02, place - 0.95, wrapped(heading, 36), weight="bold", **style)
    for outcome, place in zip(
        lines["outcome"][np.isnan(sizes)], places[np.isnan(sizes)], strict=True
    ):
        axes.text(0.02, place, f"no mean; {outcome}", **style)
    axes.set_yticks(places, labels)
    axes.set_ylim(places[-1] + 0.6, -0.3 if any(headings) else -0.6)
    axes.set_xlabel(
        wrapped(f"Difference from {against} (points)", 26 if max(map(len, labels)) > 10 else 36)
    )
    axes.tick_params(axis="y", length=0)
    axes.locator_params(axis="x", nbins=5)
    axes.grid(True, axis="x")
    return figure


def heat_map(grid: pd.DataFrame) -> StyledFigure:
    """Colour a grid of mean deviations by two settings."""
    figure = new_figure(1.5 + 0.28 * len(grid))
    axes = figure.subplots()
    image = axes.imshow(grid.to_numpy(float), aspect="auto")
    for (row, column), value in np.ndenumerate(grid.to_numpy(float)):
        if np.isfinite(value) and grid.shape[1] <= 8:
            colour = "white" if np.mean(image.to_rgba(np.array(value))[:3]) < 0.5 else "black"
            axes.text(
                column, row, f"{value:.2f}", ha="center", va="center", color=colour, size="small"
            )
    width = max(5, 32 // grid.shape[1])
    axes.set_xticks(range(grid.shape[1]), [wrapped(value, width) for value in grid.columns])
    axes.set_yticks(range(len(grid)), [wrapped(value, 12) for value in grid.index])
    longest = max(len(line) for value in grid.columns for line in wrapped(value, width).split())
    axes.tick_params(axis="x", rotation=90 if grid.shape[1] > 6 or longest > width + 2 else 0)
    axes.set_xlabel(grid.columns.name)
    axes.set_ylabel(wrapped(grid.index.name))
    figure.colorbar(image, location="top", label="Mean deviation (%)")
    axes.grid(False)
    return figure
