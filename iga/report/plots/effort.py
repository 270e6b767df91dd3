"""The anytime curves and the share of targets reached."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, NullFormatter

from iga.common.arrays import Floats
from iga.report.analysis.effort import (
    EVALUATIONS,
    SECONDS,
    TARGETS_PCT,
    efforts,
    seconds_to,
    seed_curves,
)
from iga.report.plots.series import (
    line_figure,
    series,
    wrapped,
)
from iga.report.plots.style import StyledFigure

_POINTS = 150
_TICKS = [0, 1, 3, 10, 30, 100, 1000, 10_000]


def anytime_plot(runs: pd.DataFrame) -> StyledFigure:
    """Plot the mean deviation against CPU seconds, and against evaluations if any are counted."""
    panels = {SECONDS: "CPU seconds", EVALUATIONS: "Evaluations, where counted"}
    panels = {axis: name for axis, name in panels.items() if len(efforts(runs, axis))}
    figure = line_figure(runs, 2 * len(panels))
    row = figure.subplots(len(panels), sharey=True, squeeze=False)[:, 0]
    for axes, (axis, name) in zip(row, panels.items(), strict=True):
        grid = _grid(runs, axis)
        for of_label, style in series(runs):
            _draw_seeds(axes, grid, seed_curves(of_label, axis, grid), style)
        axes.set_ylabel("Mean deviation (%)")
        drawn = np.isfinite([line.get_ydata() for line in axes.lines]).any(axis=0)
        _log_effort(axes, name, grid[min(drawn.argmax(), _POINTS * 2 // 3) :])
    lowest = min(axes.dataLim.y0 for axes in row)
    highest = max(axes.dataLim.y1 for axes in row)  # Minus infinity, if nothing is drawn.
    if highest > 5:  # Linear up to 1%, so that zero has a place.
        row[0].set_yscale("symlog", linthresh=1)
        row[0].set_yticks(_TICKS, [f"{tick:,g}" for tick in _TICKS])
        row[0].set_ylim(min(lowest, 0) - 0.1, 1.2 * highest)
    return figure


def targets_plot(runs: pd.DataFrame) -> StyledFigure:
    """Plot the share of runs that have come near the best-known cost, against time."""
    figure = line_figure(runs, 3.8)
    all_targets, hardest = figure.subplots(2, sharex=True)
    grid = _grid(runs, SECONDS)
    for of_label, style in series(runs):
        times = np.array([seconds_to(of_label, above) for above in TARGETS_PCT])
        for axes, counted in ((all_targets, times.ravel()), (hardest, times[0])):
            reached = np.searchsorted(np.sort(counted), grid, side="right")
            axes.plot(
                grid, 100 * reached / len(counted), drawstyle="steps-post", markevery=25, **style
            )
    all_targets.set_title(
        wrapped(f"Within {', '.join(map(str, TARGETS_PCT))}% of the best", 38), loc="left"
    )
    hardest.set_title("At the best known", loc="left")
    for axes, name in ((all_targets, ""), (hardest, "CPU seconds")):
        axes.set(ylabel="Runs there (%)", ylim=(-3, 103))
        _log_effort(axes, name, grid)
    return figure


def _grid(runs: pd.DataFrame, axis: int) -> Floats:
    """Choose the efforts at which curves are drawn, evenly on a logarithmic axis."""
    known = efforts(runs, axis)
    last = max(
        known.max(), runs["cpu_seconds" if axis == SECONDS else "evaluations"].fillna(0).max()
    )
    return np.geomspace(min(max(known.min(), last / 1e6), last / 10), last * 1.05, _POINTS)


def _draw_seeds(axes: Axes, grid: Floats, curves: Floats, style: dict[str, Any]) -> None:
    if not len(curves):
        curves = np.full((1, len(grid)), np.nan)
    marked = list(range(len(grid) - 1, 0, -25))
    axes.plot(grid, curves.mean(axis=0), drawstyle="steps-post", markevery=marked, **style)
    if style["gid"]:
        band = curves.min(axis=0), curves.max(axis=0)
        axes.fill_between(grid, *band, step="post", color=style["color"], alpha=0.12, lw=0)


def _log_effort(axes: Axes, name: str, grid: Floats) -> None:
    axes.set(xscale="log", xlabel=name, xlim=(grid[0], grid[-1]))
    if grid[-1] < 100 * grid[0]:  # Powers of ten alone might give one label, or none.
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.xaxis.set_major_formatter(lambda value, _: _spelled(value))
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.grid(True)


def _spelled(value: float) -> str:
    for size, sign in ((1e9, "G"), (1e6, "M"), (1e3, "k")):
        if value >= size:
            return f"{value / size:g}{sign}"
    return f"{value:g}"
