"""The plots of a report, as matplotlib figures.

Each function takes runs, as from `iga.run` or `iga.load_runs`, and gives a Figure. It raises
InputError if those runs have no such plot. Each also takes these keywords:

style
    A matplotlib style to lay over ours: a name, a file or a dict, or a list of them. What your
    program has set in `rcParams` is obeyed too.
width
    The figure's width, in pt, in, cm or mm, as in `"8cm"`. By default it fits one of two columns.
"""

import pandas as pd
from matplotlib.figure import Figure

from iga.common.errors import InputError
from iga.report.analysis.analysis import Analysis
from iga.report.data.results import Results
from iga.report.data.runs import checked_runs
from iga.report.page.plots import plots_of
from iga.report.page.presentation import Styles
from iga.report.plots.style import drawn, parameters_of

__all__ = [
    "anytime",
    "convergence",
    "critical_difference",
    "crossovers",
    "effects",
    "figure1",
    "heatmap",
    "specification",
    "summary",
    "targets",
    "weights",
]


def anytime(runs: pd.DataFrame, *, style: Styles = (), width: str | None = None) -> Figure:
    """Mean deviation against CPU seconds and evaluations. The band spans the seeds."""
    return _plot("anytime", runs, "runs with a trace, and a CPU time above 0", style, width)


def targets(runs: pd.DataFrame, *, style: Styles = (), width: str | None = None) -> Figure:
    """The share of runs that have come near the best-known cost, against time."""
    return _plot("targets", runs, "runs with a trace", style, width)


def summary(runs: pd.DataFrame, *, style: Styles = (), width: str | None = None) -> Figure:
    """Each configuration's deviation and time."""
    return _plot("summary", runs, "runs", style, width)


def critical_difference(
    runs: pd.DataFrame, *, style: Styles = (), width: str | None = None
) -> Figure:
    """Mean ranks, with bars that join those with no significant difference in Nemenyi's test."""
    return _plot(
        "critical_difference", runs, "three configurations and two instances", style, width
    )


def effects(runs: pd.DataFrame, *, style: Styles = (), width: str | None = None) -> Figure:
    """Each value of each setting against the baseline's value, with its interval."""
    return _plot("effects", runs, "a sweep over a setting", style, width)


def heatmap(runs: pd.DataFrame, *, style: Styles = (), width: str | None = None) -> Figure:
    """Mean deviation by the two settings that matter most."""
    return _plot("heatmap", runs, "a sweep over two settings", style, width)


def figure1(runs: pd.DataFrame, *, style: Styles = (), width: str | None = None) -> Figure:
    """The paper's Figure 1, published and measured."""
    return _plot("figure1", runs, "one of the paper's variants", style, width)


def specification(runs: pd.DataFrame, *, style: Styles = (), width: str | None = None) -> Figure:
    """Deviation under each reading of the points that the paper leaves open."""
    return _plot("specification", runs, "a sweep over reading", style, width)


def convergence(runs: pd.DataFrame, *, style: Styles = (), width: str | None = None) -> Figure:
    """The best cost by generation."""
    return _plot("convergence", runs, "a solver with generations", style, width)


def weights(runs: pd.DataFrame, *, style: Styles = (), width: str | None = None) -> Figure:
    """The mean and the spread of the decoder's weights, by generation."""
    return _plot("weights", runs, "a solver that evolves weights", style, width)


def crossovers(runs: pd.DataFrame, *, style: Styles = (), width: str | None = None) -> Figure:
    """Each crossover's share of the population over a run."""
    return _plot("crossovers", runs, "a solver that records crossovers", style, width)


def _plot(name: str, runs: pd.DataFrame, needed: str, style: Styles, width: str | None) -> Figure:
    plots = plots_of(Analysis(Results.of(checked_runs(runs))))
    if name not in plots:
        raise InputError(f"the plot {name} needs {needed}")
    return drawn(plots[name].draw, parameters_of(style, width))
