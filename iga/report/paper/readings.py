"""A study over many readings of the paper: its specification curve, and how the claims fare."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator

from iga.library.published import EXACT_TITLES, LADDER, published_sets
from iga.report.analysis.statistics import MARGIN, Check, mean_difference
from iga.report.analysis.summary import summary
from iga.report.data.results import Results
from iga.report.paper.claims import Claim
from iga.report.plots.series import (
    figure_with_legend,
    ink,
    look,
    wrapped,
)
from iga.report.plots.style import StyledFigure, spans_two_columns
from iga.store.records import READING

_TITLES = LADDER | EXACT_TITLES


def under_readings(runs: pd.DataFrame) -> pd.DataFrame:
    """Keep the runs of the paper's variants that differ from them by their reading alone."""
    is_drawn = runs["changed"].map(lambda changed: changed == [READING])
    runs = runs[is_drawn & runs["current"] & runs["variant"].isin(list(_TITLES))]
    return runs.assign(**{READING: [settings[READING] for settings in runs["settings"]]})


def claim_shares(runs: pd.DataFrame, checks: pd.DataFrame, claims: Sequence[Claim]) -> pd.DataFrame:
    """Count the readings under which each check points the way that the paper claims.

    `checks` holds the verdicts of the default reading.
    """
    lines = []
    for _, of_reading in runs.groupby(READING):
        arms = dict(list(of_reading.groupby("variant")))
        for claim in claims:
            if all(arm.variant in arms and not arm.changes for arm in claim.arms.values()):
                chosen = {name: arms[arm.variant] for name, arm in claim.arms.items()}
                held = {check.statement: _holds(check) for check in claim.checks(chosen)}
                held |= {"all of them": all(held.values())} if len(held) > 1 else {}
                lines += [(claim.number, *line) for line in held.items()]
    grouped = pd.DataFrame(lines, columns=["claim", "check", "held"]).groupby(
        ["claim", "check"], sort=False
    )["held"]
    table = grouped.agg(readings="size", holds="sum").reset_index()
    table["share %"] = 100 * table["holds"] / table["readings"]
    of_check = checks.set_index(["claim", "check"])["verdict"].to_dict()
    of_claim = checks.groupby("claim")["claim verdict"].first()
    table["default verdict"] = [
        of_check.get((claim, check), of_claim[claim])
        for claim, check in zip(table["claim"], table["check"], strict=True)
    ]
    return table.set_index("claim")


def specification_curve(results: Results, wide: bool = False) -> StyledFigure:
    """Plot the deviation under each reading, sorted, above the choices of that reading.

    If it is `wide`, it takes two columns, in which the readings are easier to tell apart.
    """
    first = results.runs.drop_duplicates("label").set_index("label")
    first = first.assign(mean=summary(results.compared)["mean %"])
    means = first.pivot(index=READING, columns="variant", values="mean")
    leading = [name for name in (*EXACT_TITLES, *LADDER) if name in means][-1]
    means = means.dropna(subset=leading).sort_values(leading)
    by_reading = first[first["variant"] == leading].set_index(READING)
    settings = pd.DataFrame(list(by_reading.loc[means.index, "settings"]))
    printed = published_sets().xs("Overall", level="set")["deviation_pct"]
    numbers = {name: number for number, name in enumerate(_TITLES) if name in means}
    dots: dict[str, Any] = {
        name: dict(look(it), linestyle="", markersize=2.5) for name, it in numbers.items()
    }
    rules: dict[str, Any] = {
        name: dict(look(numbers[name]), marker="", lw=0.9) for name in LADDER if name in means
    }
    handles = [Line2D([], [], label=f"{_TITLES[it]} measured", **dots[it]) for it in dots]
    handles += [Line2D([], [], label=f"{_TITLES[it]} published", **rules[it]) for it in rules]
    columns = 2 if wide and not spans_two_columns() else 1
    figure = figure_with_legend(6, handles, columns)
    curve, ranges, choices = figure.subplots(3, sharex=True, height_ratios=[3, 1.4, 2.6])
    for name, dot in dots.items():
        curve.plot(means[name].to_numpy(), **dot)
    for name, rule in rules.items():
        curve.axhline(printed[_TITLES[name]], **rule)
    curve.set(yscale="log", ylabel="Deviation (%)")
    curve.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    curve.yaxis.set_major_formatter(lambda value, _: f"{value:g}")
    curve.tick_params(which="minor", labelleft=False)
    curve.set_title("Measured: mean.\nPublished: best of ten.", loc="right")
    _draw_ranges(ranges, settings)
    _draw_choices(choices, settings)
    choices.set_xlabel(wrapped(f"Readings, sorted by {_TITLES[leading]}"))
    return figure


def _holds(check: Check) -> bool:
    """Say whether a check's mean difference lies where the claim expects it, without a test."""
    mean = round(mean_difference(check)[0], 9)
    return {"below": mean < 0, "above": mean > 0, "near": abs(mean) < MARGIN}[check.expected]


def _draw_ranges(axes: Axes, settings: pd.DataFrame) -> None:
    weights = {"newly_covered": "w2", "size": "w3", "already_covered": "w4", "redundant_cost": "w4"}
    for (name, title), marker in zip(weights.items(), "ox++", strict=True):
        if (key := f"decoder.weights.{name}") in settings:
            axes.plot([high for _, high in settings[key]], marker, ls="", ms=3, label=title)
    axes.set(yscale="log", ylabel="Top of the range")
    axes.yaxis.set_major_formatter(lambda value, _: f"{value:g}")
    # The pad is in font sizes, so the legend clears the axis's label at any width.
    axes.legend(loc="center right", bbox_to_anchor=(0, 0.5), borderaxespad=7.5)


def _draw_choices(axes: Axes, settings: pd.DataFrame) -> None:
    lines: dict[str, pd.Series] = {}
    for name, values in settings.items():
        if values.map(type).eq(str).all() and values.nunique() > 1:
            lines |= {
                f"{name.split('.')[-1]}={each}": values == each for each in sorted(set(values))
            }
    for place, chosen in enumerate(lines.values()):
        axes.plot(np.flatnonzero(chosen), [place] * chosen.sum(), "|", color=ink(), ms=6)
    axes.set_yticks(range(len(lines)), list(lines), size="small")
    axes.invert_yaxis()
