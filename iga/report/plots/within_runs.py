"""Plots of what happens within runs."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from iga.report.analysis.histories import PROGRESS, over_generations, over_progress, series_names
from iga.report.data.results import Results
from iga.report.plots.style import WIDTH, StyledFigure, line_figure, series


def convergence_plot(runs: pd.DataFrame) -> Figure:
    """For runs that have generations."""
    figure = line_figure(runs, 2.2)
    axes = figure.subplots()
    generations = np.linspace(0, max(1, runs["generations"].quantile(0.95)), 200)
    for own, style in series(runs):
        costs = over_generations(own, "best_cost", generations)
        deviations = pd.DataFrame(100 * (costs / own[["reference"]].to_numpy() - 1))
        axes.plot(
            generations,
            deviations.groupby(own["set"].to_numpy()).mean().mean(),
            markevery=40,
            **style,
        )
    axes.set(xlabel="Generation", ylabel="Mean deviation of the best (%)")
    axes.grid()
    return figure


def weights_plot(runs: pd.DataFrame) -> Figure:
    """For one configuration: where the weights go, and how much they still vary."""
    figure = StyledFigure(figsize=(WIDTH, 3.8))
    means, spreads = figure.subplots(2, sharex=True)
    generations = np.arange(runs["generations"].median() + 1)
    names = series_names(runs, "weight")
    for name in names:
        _plot_against_start(means, runs, f"weight.{name}", generations)
        _plot_against_start(spreads, runs, f"spread.{name}", generations)
    means.set(ylabel="Mean (% of its start)")
    spreads.set(xlabel="Generation", ylabel="S.d. (% of its start)", ylim=(0, None))
    figure.legend(means.lines, names, loc="outside lower center", ncols=2)
    return figure


def crossovers_plot(runs: pd.DataFrame) -> Figure:
    figure = StyledFigure(figsize=(WIDTH, 2.5))
    axes = figure.subplots()
    names = series_names(runs, "share")
    for name in names:
        axes.plot(100 * PROGRESS, 100 * over_progress(runs, f"share.{name}").mean(axis=0))
    axes.set(xlabel="Progress of the run (%)", ylabel="Share of the population (%)", ylim=(0, None))
    axes.grid()
    figure.legend(axes.lines, names, loc="outside lower center", ncols=3)
    return figure


def showing(results: Results, runs: pd.DataFrame, kind: str) -> pd.DataFrame | None:
    """The runs of one configuration that records this kind of series: `iga`, or else the first."""
    recording = {
        label: own for label, own in runs.groupby("label", sort=False) if series_names(own, kind)
    }
    for label, own in recording.items():
        if (
            results.configurations[label].is_plain
            and results.configurations[label].variant == "iga"
        ):
            return own
    return next(iter(recording.values()), None)


def _plot_against_start(axes: Axes, runs: pd.DataFrame, name: str, generations: np.ndarray) -> None:
    values = over_generations(runs, name, generations)
    starts = np.where(values[:, :1] == 0, np.nan, values[:, :1])
    axes.plot(generations, 100 * pd.DataFrame(values / starts).mean())
    axes.grid(True)
