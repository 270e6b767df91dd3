"""The critical-difference diagram, after Demšar (2006)."""

import numpy as np
import pandas as pd
from matplotlib.ticker import MaxNLocator

from iga.common.arrays import Floats
from iga.report.analysis.statistics import friedman
from iga.report.naming.names import Names
from iga.report.plots.series import (
    accent,
    height_for,
    ink,
    row_labels,
    wrapped,
)
from iga.report.plots.style import StyledFigure, new_figure


def groups(means: Floats, critical: float) -> list[tuple[int, int]]:
    """Find each longest stretch of ascending mean ranks within `critical`: its first and last."""
    lasts = np.searchsorted(means, means + critical, side="right") - 1
    return [
        (first, int(last))
        for first, last in enumerate(lasts)
        if last > first and (first == 0 or last > lasts[first - 1])
    ]


def rank_plot(ranks: pd.DataFrame, runs: pd.DataFrame, names: Names) -> StyledFigure:
    """Plot the mean ranks of the configurations in `runs`, and join those that are level.

    The diagram is turned on its side, so that it fits a column.
    """
    first = runs.drop_duplicates("label").set_index("label")
    means = ranks.mean()[first.index].sort_values(kind="stable")
    critical = friedman(ranks.to_numpy()).critical_difference
    bars = groups(means.to_numpy(), critical)
    labels, settings = row_labels(list(means.index), names)
    figure = new_figure(height_for(labels, 0.2, 0.9))
    left, right = figure.subplots(1, 2, sharey=True, width_ratios=[8, min(1 + len(bars), 6)])
    places = np.arange(len(means))
    colours = [accent() if number >= 0 else "0.6" for number in first["look"][means.index]]
    left.scatter(means, places, 14, colours, zorder=3)
    left.set_yticks(places, map(wrapped, labels))
    left.set_ylabel(settings)
    left.set(ylim=(len(means) - 0.5, -0.5), xlabel="Mean rank")
    left.xaxis.set_major_locator(MaxNLocator(4, integer=True))
    left.grid(True)
    for index, (top, bottom) in enumerate(bars):
        right.plot([index] * 2, [top - 0.2, bottom + 0.2], "-", color=ink(), linewidth=2)
    right.set_xlim(-0.7, max(len(bars), 1) - 0.3)
    right.axis("off")
    figure.suptitle(f"Critical difference: {critical:.2f}", size="medium")
    return figure
