"""The plots that some runs have."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import pandas as pd

from iga.common.wording import counted, listed_names
from iga.library.catalogue import suites
from iga.report.analysis import effort
from iga.report.analysis.analysis import Analysis
from iga.report.data.kinds import Kind
from iga.report.data.results import Results
from iga.report.paper import readings
from iga.report.paper.figure1 import figure1
from iga.report.paper.reproduction import PUBLISHED_SEEDS
from iga.report.paper.tables import by_set_frame
from iga.report.plots import within_runs
from iga.report.plots.effort import anytime_plot, targets_plot
from iga.report.plots.ranks import rank_plot
from iga.report.plots.series import (
    MOST_LOOKS,
)
from iga.report.plots.style import StyledFigure
from iga.report.plots.sweep import effects_plot, heat_map, sweep_plot
from iga.report.tables.factors import part_notes, value_lines
from iga.report.tables.instances import seeds_of
from iga.report.tables.notes import friedman_note, part_text

_MOST_SHOWN, _LEADERS = 24, 5


class Plot(NamedTuple):
    """A plot with its title and caption, which is drawn only when it is asked for."""

    title: str
    caption: str
    draw: Callable[[], StyledFigure]  # For one column of a journal's page.
    draw_wide: Callable[[], StyledFigure] | None = None  # For a screen, if that gets another.


def plots_of(analysis: Analysis) -> dict[str, Plot]:
    """List the plots that an analysis has, by the names of their files. None is drawn yet."""
    return dict(_plots(analysis))


def _cast(results: Results, order: list[str]) -> pd.DataFrame:
    """Choose the runs to plot, and add each one's `title` and `look`. Grey has the look -1."""
    best, leaders = {*order[:_MOST_SHOWN], results.baseline}, {*order[:_LEADERS], results.baseline}
    shown = results.compared[lambda own: own["label"].isin(best)]
    labels = list(shown["label"].unique())
    picked = labels if len(labels) <= MOST_LOOKS else [it for it in labels if it in leaders]
    return shown.assign(
        title=shown["label"].map(results.names.of),
        look=shown["label"].map({it: picked.index(it) if it in picked else -1 for it in labels}),
    )


def _plots(analysis: Analysis) -> Iterator[tuple[str, Plot]]:
    results = analysis.results
    runs, order, names = results.runs, list(analysis.ranking.index), results.names
    shown = _cast(results, order)
    cut_note = ""
    if len(order) > _MOST_SHOWN + 1:
        cut_note = f" This shows the best {_MOST_SHOWN} and the baseline."
    if results.has_papers_variants:
        in_figure1 = shown[shown["look"] >= 0] if len(order) > 2 * MOST_LOOKS else runs
        shown_results = results.narrowed(in_figure1)
        seeds = seeds_of(shown_results, list(shown_results.configurations))
        caption = (
            "Each method's overall deviation and time, as in the last line of Table 2. In "
            "brackets is the time until the best cover."
        )
        if seeds != f"{PUBLISHED_SEEDS} seeds" and runs["instance"].isin(suites()["paper"]).any():
            caption += f" The best of {seeds} cannot be set against the published best of ten."

        def figure(wide: bool = False) -> StyledFigure:
            by_set = by_set_frame(shown_results)
            return figure1(by_set, _subject(runs), seeds, names.by_title(), wide)

        yield "figure1", Plot("Figure 1: quality and time", caption, figure, partial(figure, True))
    caption = "The deviation and the time of each configuration. Lower is better."
    caption += cut_note
    yield "summary", Plot("Configurations", caption, partial(sweep_plot, shown, names))
    if len(effort.efforts(traced := effort.traced(shown), effort.SECONDS)):
        caption = "The band spans the seeds. A curve begins once every instance has a solution."
        caption += cut_note
        yield "anytime", Plot("Quality against effort", caption, partial(anytime_plot, traced))
        caption = "The share of runs that have come near the best-known cost. Higher is better."
        caption += cut_note
        yield "targets", Plot("Targets reached", caption, partial(targets_plot, traced))
    if (ranks := analysis.ranks) is not None:
        caption = (
            f"{friedman_note(ranks)} A bar joins those that do not. This asks about ranks alone; "
            "the verdicts on deviations are in the table of comparisons."
        )
        caption += cut_note
        yield (
            "critical_difference",
            Plot("Critical differences", caption, partial(rank_plot, ranks, shown, names)),
        )
    yield from _plots_of_settings(analysis)
    if len(drawn := readings.under_readings(runs)):
        caption = (
            "The deviation under each reading of the paper, and below it that reading's choices."
        )
        draw = partial(readings.specification_curve, results.narrowed(drawn))
        yield "specification", Plot("Specification curve", caption, draw, partial(draw, True))
    yield from _plots_within_runs(results, shown)


def _plots_of_settings(analysis: Analysis) -> Iterator[tuple[str, Plot]]:
    results, effects, names = analysis.results, analysis.effects, analysis.results.names
    if results.kind is Kind.ABLATION:
        lines = analysis.comparisons.set_index("configuration").loc[list(results.changes)]
        lines = lines.sort_values("difference", ascending=False, kind="stable", na_position="first")
        lines = lines.assign(heading="", name=lines.index.map(names.of))
        baseline = names.of[results.baseline]
        caption = f"Each change against {baseline}, with a 95% interval. Left is better."
        yield (
            "effects",
            Plot("Effects of the changes", caption, partial(effects_plot, lines, baseline)),
        )
    elif len(lines := value_lines(effects).query("outcome != ''")):
        headings = {
            name: f"{names.of_setting(name)}, against {values.reference}"
            for name, values in effects.settings.items()
        }
        lines = lines.assign(heading=lines["setting"].map(headings), name=lines["value"])
        caption = "Each value against the baseline's value, with a 95% interval. Left is better."
        caption = " ".join([caption, *part_notes(effects, names)])
        draw = partial(effects_plot, lines, "the baseline's value")
        yield "effects", Plot("Effects of the settings", caption, draw)
    if heat := effects.heat_grid():
        grid, part = heat
        grid = grid.rename_axis(index=names.of_setting, columns=names.of_setting)
        caption = "The two settings that matter most, averaged over any others"
        caption += f", {part_text(part, names)}." if part else "."
        yield "heatmap", Plot("Two settings together", caption, partial(heat_map, grid))


def _plots_within_runs(results: Results, shown: pd.DataFrame) -> Iterator[tuple[str, Plot]]:
    is_recorded = shown["history"].map(bool) & (shown["generations"] > 0)
    lacking = shown.loc[shown["cost"].isna(), "label"].unique()
    runs = shown[is_recorded & ~shown["label"].isin(lacking) & (shown["reference"] > 0)]
    if runs.empty:
        return
    caption = "The deviation of the best solution so far, by generation."
    absent = [it for it in shown["label"].unique() if it not in {*runs["label"].unique(), *lacking}]
    for labels, reason in (
        (absent, "no generations are recorded"),
        (lacking, "a run has no solution"),
    ):
        if len(labels):
            caption += f" Not shown, since {reason}: {results.names.listed(labels)}."
    if zero := list(shown.loc[shown["reference"] <= 0, "instance"].unique()):
        caption += f" Without {listed_names(zero)}, whose reference cost is 0."
    yield "convergence", Plot("Convergence", caption, partial(within_runs.convergence_plot, runs))
    if (chosen := within_runs.showing(results, runs, "weight")) is not None:
        name = chosen["title"].iloc[0]
        caption = f"The mean and the spread of each weight in the population of {name}."
        yield "weights", Plot("Weights", caption, partial(within_runs.weights_plot, chosen))
    if (chosen := within_runs.showing(results, runs, "share")) is not None:
        caption = (
            f"The share of the population of {chosen['title'].iloc[0]} that uses each crossover."
        )
        yield (
            "crossovers",
            Plot("Crossover shares", caption, partial(within_runs.crossovers_plot, chosen)),
        )


def _subject(runs: pd.DataFrame) -> str:
    """Say on how many instances, and of which kind, Figure 1's deviations were measured."""
    noun = "generated instance" if (runs["origin"] == "generated").all() else "instance"
    subject = counted(runs["instance"].nunique(), noun)
    if (runs["reference_kind"] == "lower bound").any():
        subject += ", in part against lower bounds"
    return subject
