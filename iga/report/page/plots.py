"""The plots that some runs have."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import pandas as pd
from matplotlib.figure import Figure

from iga.common.wording import counted
from iga.report.paper import readings
from iga.report.paper.figure1 import figure1
from iga.report.paper.tables import table2
from iga.report.plots import within_runs
from iga.report.plots.effort import anytime_plot, targets_plot
from iga.report.plots.ranks import rank_plot
from iga.report.plots.style import LOOKS
from iga.report.plots.sweep import heat_map, sweep_plot
from iga.report.scoring import effort
from iga.report.scoring.comparisons import baseline_of
from iga.report.scoring.names import Names
from iga.report.scoring.ranking import ranking, ranks_to_test
from iga.report.scoring.shared import comparable
from iga.report.scoring.titles import has_papers_variants
from iga.report.tables import factors

_MOST_SHOWN, _LEADERS = 24, 5


class Plot(NamedTuple):
    caption: str
    draw: Callable[[], Figure]


def plots_of(runs: pd.DataFrame, baseline: str | None = None) -> dict[str, Plot]:
    """By name. None is drawn yet."""
    return dict(_plots(runs, baseline or baseline_of(runs, None)))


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


def _plots(runs: pd.DataFrame, baseline: str) -> Iterator[tuple[str, Plot]]:
    ranked, names = list(ranking(runs).index), Names(runs)
    shown = _cast(runs, ranked, baseline, names)
    some = f", for the best {_MOST_SHOWN} and the baseline" * (len(ranked) > _MOST_SHOWN + 1)
    if has_papers_variants(runs):
        own = shown[shown["look"] >= 0] if len(ranked) > 2 * len(LOOKS) else runs
        methods = names.by_title(runs)
        yield (
            "figure1",
            Plot("Figure 1", lambda: figure1(table2(own), _subject(runs), methods)),
        )
    yield "summary", Plot(f"Configurations{some}", partial(sweep_plot, shown))
    if len(effort.efforts(traced := effort.traced(shown), effort.SECONDS)):
        band = "The band spans the seeds. A curve begins once every instance has a solution"
        yield (
            "anytime",
            Plot(f"Quality against effort{some}. {band}", partial(anytime_plot, traced)),
        )
        yield (
            "targets",
            Plot(f"Targets reached{some}. Higher is better", partial(targets_plot, traced)),
        )
    if (ranks := ranks_to_test(runs)) is not None:
        draw = partial(rank_plot, ranks, shown)
        yield "critical_difference", Plot(f"Critical differences{some}", draw)
    if (grid := factors.heat_grid(runs, factors.factor_effects(runs))) is not None:
        grid = grid.rename_axis(index=names.of_setting, columns=names.of_setting)
        yield "heatmap", Plot("Two settings together", partial(heat_map, grid))
    if len(drawn := readings.under_readings(runs)):
        draw = partial(readings.specification_curve, drawn)
        yield "specification", Plot("Specification curve", draw)
    whole = shown[~shown["label"].isin(shown.loc[shown["cost"].isna(), "label"])]
    yield from _plots_within_runs(whole[whole["history"].map(bool) & (whole["reference"] > 0)])


def _plots_within_runs(runs: pd.DataFrame) -> Iterator[tuple[str, Plot]]:
    if runs.empty:
        return
    yield "convergence", Plot("Convergence", partial(within_runs.convergence_plot, runs))
    for name, kind, caption, draw in (
        ("weights", "weight", "Weights", within_runs.weights_plot),
        ("crossovers", "share", "Crossover shares", within_runs.crossovers_plot),
    ):
        if (own := within_runs.showing(runs, kind)) is not None:
            yield name, Plot(f"{caption} in {own['title'].iloc[0]}", partial(draw, own))


def _subject(runs: pd.DataFrame) -> str:
    noun = "generated instance" if (runs["origin"] == "generated").all() else "instance"
    bounds = ", in part against lower bounds" * bool(
        (runs["reference_kind"] == "lower bound").any()
    )
    return counted(runs["instance"].nunique(), noun) + bounds
