"""Plots of what happens within runs."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from iga.report.analysis.histories import PROGRESS, over_generations, over_progress, series_names
from iga.report.data.results import Results
from iga.report.plots.series import (
    figure_with_legend,
    line_figure,
    look,
    series,
)
from iga.report.plots.style import StyledFigure


def convergence_plot(runs: pd.DataFrame) -> StyledFigure:
    """Plot the deviation of each configuration's best solution so far, by generation."""
    figure = line_figure(runs, 2.2)
    axes = figure.subplots()
    generations = np.linspace(0, max(1, runs["generations"].quantile(0.95)), 200)
    for of_label, style in series(runs):
        costs = over_generations(of_label, "best_cost", generations)
        deviations = pd.DataFrame(100 * (costs / of_label[["reference"]].to_numpy() - 1))
        axes.plot(
            generations,
            deviations.groupby(of_label["set"].to_numpy()).mean().mean(),
            markevery=40,
            **style,
        )
    axes.set(xlabel="Generation", ylabel="Mean deviation of the best (%)")
    axes.grid(True)
    return figure


def weights_plot(runs: pd.DataFrame) -> StyledFigure:
    """Plot where one configuration's weights go, and how much they still vary."""
    names = series_names(runs, "weight")
    figure = figure_with_legend(3.4, _handles(names))
    means, spreads = figure.subplots(2, sharex=True)
    generations = np.arange(runs["generations"].median() + 1)
    for number, name in enumerate(names):
        _plot_against_start(means, runs, f"weight.{name}", generations, number)
        _plot_against_start(spreads, runs, f"spread.{name}", generations, number)
    means.set(ylabel="Mean (% of its start)")
    spreads.set(xlabel="Generation", ylabel="S.d. (% of its start)", ylim=(0, None))
    return figure


def crossovers_plot(runs: pd.DataFrame) -> StyledFigure:
    """Plot each crossover's share of one configuration's population, over its runs."""
    names = series_names(runs, "share")
    figure = figure_with_legend(2.2, _handles(names))
    axes = figure.subplots()
    for number, name in enumerate(names):
        shares = 100 * over_progress(runs, f"share.{name}").mean(axis=0)
        axes.plot(100 * PROGRESS, shares, markevery=8, **look(number))
    axes.set(xlabel="Progress of the run (%)", ylabel="Share of the population (%)", ylim=(0, None))
    axes.grid(True)
    return figure


def _handles(names: list[str]) -> list[Line2D]:
    return [Line2D([], [], label=name, **look(number)) for number, name in enumerate(names)]


def showing(results: Results, runs: pd.DataFrame, kind: str) -> pd.DataFrame | None:
    """Pick the runs of one configuration that records a kind of series: iga, or the first."""
    recording = {
        label: of_label
        for label, of_label in runs.groupby("label", sort=False)
        if series_names(of_label, kind)
    }
    for label, of_label in recording.items():
        if (
            results.configurations[label].is_plain
            and results.configurations[label].variant == "iga"
        ):
            return of_label
    return next(iter(recording.values()), None)


def _plot_against_start(
    axes: Axes, runs: pd.DataFrame, name: str, generations: np.ndarray, number: int
) -> None:
    values = over_generations(runs, name, generations)
    starts = np.where(values[:, :1] == 0, np.nan, values[:, :1])
    shares = 100 * pd.DataFrame(values / starts).mean()
    axes.plot(generations, shares, markevery=1 + len(generations) // 5, **look(number))
    axes.grid(True)
