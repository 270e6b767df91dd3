"""The plots that some runs have."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import pandas as pd
from matplotlib.figure import Figure

from iga.common.wording import counted
from iga.report.analysis import effort
from iga.report.analysis.comparisons import baseline_of
from iga.report.analysis.effects import Effects
from iga.report.analysis.ranking import ranking, ranks_to_test
from iga.report.data.shared import comparable
from iga.report.naming.names import Names
from iga.report.naming.titles import has_papers_variants
from iga.report.paper import readings
from iga.report.paper.figure1 import figure1
from iga.report.paper.tables import table2
from iga.report.plots import within_runs
from iga.report.plots.effort import anytime_plot, targets_plot
from iga.report.plots.ranks import rank_plot
from iga.report.plots.style import LOOKS
from iga.report.plots.sweep import effects_plot, heat_map, sweep_plot

_MOST_SHOWN, _LEADERS = 24, 5


class Plot(NamedTuple):
    title: str
    caption: str
    draw: Callable[[], Figure]  # For one column of a journal's page.
    draw_wide: Callable[[], Figure] | None = None  # For a screen, if that gets another.


def plots_of(
    runs: pd.DataFrame, baseline: str | None = None, effects: Effects | None = None
) -> dict[str, Plot]:
    """By name. None is drawn yet."""
    return dict(_plots(runs, baseline or baseline_of(runs, None), effects or Effects(runs)))


def _cast(runs: pd.DataFrame, ranked: list[str], baseline: str, names: Names) -> pd.DataFrame:
    """The runs to show, with a `title`, and a `look` that is negative for those in grey."""
    best, leaders = {*ranked[:_MOST_SHOWN], baseline}, {*ranked[:_LEADERS], baseline}
    shown = comparable(runs)[lambda own: own["label"].isin(best)]
    labels = list(shown["label"].unique())
    picked = labels if len(labels) <= len(LOOKS) else [it for it in labels if it in leaders]
    return shown.assign(
        title=shown["label"].map(names.of),
        look=shown["label"].map({it: picked.index(it) if it in picked else -1 for it in labels}),
    )


def _plots(runs: pd.DataFrame, baseline: str, effects: Effects) -> Iterator[tuple[str, Plot]]:
    ranked, names = list(ranking(runs).index), Names(runs)
    shown = _cast(runs, ranked, baseline, names)
    some = f" This shows the best {_MOST_SHOWN} and the baseline." * (len(ranked) > _MOST_SHOWN + 1)
    if has_papers_variants(runs):
        own = shown[shown["look"] >= 0] if len(ranked) > 2 * len(LOOKS) else runs
        methods = names.by_title(runs)
        caption = (
            "Each method's overall deviation and time, as in the last line of Table 2. In "
            "brackets is the time until the best cover."
        )

        def figure(wide: bool = False) -> Figure:
            return figure1(table2(own), _subject(runs), methods, wide)

        yield "figure1", Plot("Figure 1: quality and time", caption, figure, partial(figure, True))
    caption = f"The deviation and the time of each configuration. Lower is better.{some}"
    yield "summary", Plot("Configurations", caption, partial(sweep_plot, shown))
    if len(effort.efforts(traced := effort.traced(shown), effort.SECONDS)):
        caption = (
            f"The band spans the seeds. A curve begins once every instance has a solution.{some}"
        )
        yield "anytime", Plot("Quality against effort", caption, partial(anytime_plot, traced))
        caption = (
            f"The share of runs that have come near the best-known cost. Higher is better.{some}"
        )
        yield "targets", Plot("Targets reached", caption, partial(targets_plot, traced))
    if (ranks := ranks_to_test(runs)) is not None:
        caption = (
            f"Mean ranks. A bar joins those with no significant difference in Nemenyi's test.{some}"
        )
        yield (
            "critical_difference",
            Plot("Critical differences", caption, partial(rank_plot, ranks, shown)),
        )
    if len(values := effects.of_values.dropna(subset="effect")):
        caption = (
            "Each value against the mean of its setting's values, with a 95% interval. "
            "Left is better."
        )
        draw = partial(effects_plot, values.rename(index=names.of_setting))
        yield "effects", Plot("Effects of the settings", caption, draw)
    if (grid := effects.heat_grid()) is not None:
        grid = grid.rename_axis(index=names.of_setting, columns=names.of_setting)
        caption = "The two settings that matter most, averaged over any others."
        yield "heatmap", Plot("Two settings together", caption, partial(heat_map, grid))
    if len(drawn := readings.under_readings(runs)):
        caption = (
            "The deviation under each reading of the paper, and below it that reading's choices."
        )
        draw = partial(readings.specification_curve, drawn)
        yield "specification", Plot("Specification curve", caption, draw)
    whole = shown[~shown["label"].isin(shown.loc[shown["cost"].isna(), "label"])]
    yield from _plots_within_runs(whole[whole["history"].map(bool) & (whole["reference"] > 0)])


def _plots_within_runs(runs: pd.DataFrame) -> Iterator[tuple[str, Plot]]:
    if runs.empty:
        return
    caption = "The deviation of the best solution so far, by generation."
    yield "convergence", Plot("Convergence", caption, partial(within_runs.convergence_plot, runs))
    if (own := within_runs.showing(runs, "weight")) is not None:
        caption = (
            f"The mean and the spread of each weight in the population of {own['title'].iloc[0]}."
        )
        yield "weights", Plot("Weights", caption, partial(within_runs.weights_plot, own))
    if (own := within_runs.showing(runs, "share")) is not None:
        caption = f"The share of the population of {own['title'].iloc[0]} that uses each crossover."
        yield (
            "crossovers",
            Plot("Crossover shares", caption, partial(within_runs.crossovers_plot, own)),
        )


def _subject(runs: pd.DataFrame) -> str:
    noun = "generated instance" if (runs["origin"] == "generated").all() else "instance"
    bounds = ", in part against lower bounds" * bool(
        (runs["reference_kind"] == "lower bound").any()
    )
    return counted(runs["instance"].nunique(), noun) + bounds
