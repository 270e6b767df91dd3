"""Figure 1: each method's overall deviation and time, published and measured."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.container import BarContainer
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import LogLocator, NullFormatter

from iga.library.published import EXACT_TITLES
from iga.report.naming.titles import OURS_MARK
from iga.report.paper.tables import DEVIATION, TIME, TIME_TO_BEST
from iga.report.plots.series import (
    accent,
    figure_with_legend,
    height_for,
    ink,
    paper,
    wrapped,
)
from iga.report.plots.style import StyledFigure, spans_two_columns

_PUBLISHED = "Published"
_MEASURED = ("Measured here", "Measured; another reading", "Measured; not in the paper")
_BAR = 0.42


def figure1(
    table2: pd.DataFrame, subject: str, seeds: str, names: Mapping[str, str], wide: bool = False
) -> StyledFigure:
    """Draw the paper's Figure 1 from the last line of Table 2.

    Its panels stand side by side if there is room. If it is `wide`, it takes two columns for that.
    """
    totals = table2.loc["Overall"]
    methods = sorted(dict.fromkeys(totals.index.get_level_values(0)), key=_group)
    labels = [names[method] for method in methods]
    places = np.array([index + 0.4 * _group(name) for index, name in enumerate(methods)])
    kinds = {_kind(method, origin) for method, origin, _ in totals.index}
    looks = _looks()
    dot: Any = {"marker": "o", "mfc": paper(), "mec": ink(), "ls": ""}
    handles: list[Artist] = [Patch(label=it, **looks[it]) for it in looks if it in kinds]
    if TIME_TO_BEST in totals.dropna().index.get_level_values(2):
        handles.append(Line2D([], [], label="Until the best cover (in brackets)", **dot))
    panel, has_room = height_for(labels, 0.25, 0.75), spans_two_columns()
    if wide or has_room:
        figure = figure_with_legend(0.1 + panel, handles, 1 if has_room else 2)
    else:
        figure = figure_with_legend(2 * panel, handles)
    left, right = figure.subplots(*((1, 2) if wide or has_room else (2, 1)), sharey=True)
    right.set_xscale("log")
    for method, place in zip(methods, places, strict=True):
        origins = list(dict.fromkeys(totals[method].index.get_level_values(0)))
        for index, origin in enumerate(origins):
            style, figures = looks[_kind(method, origin)], totals[method][origin]
            at = place + _BAR * (index - (len(origins) - 1) / 2)
            if bars := _bar(left, at, figures[DEVIATION], style):
                left.bar_label(bars, [f"{figures[DEVIATION]:.2f}"], padding=3, size="small")
            text, until_best = _seconds(figures[TIME]), figures.get(TIME_TO_BEST, np.nan)
            if not np.isnan(until_best):
                text += f" ({_seconds(until_best)})"
                right.plot(until_best, at, **dot)
            if _bar(right, at, figures[TIME], style):
                _beside(right, 1.02, at, text)

    left.set_yticks(places, map(wrapped, labels))
    left.set_ylim(places[-1] + 0.6, -0.6)
    left.set_title(wrapped(f"(a) Quality, {subject}", 32), loc="left")
    best_of = f"Measured: best of {seeds}"
    if _PUBLISHED in kinds:
        best_of += "\nPublished: best of 10 runs"
    left.set_xlabel(f"Deviation (%)\n{best_of}")
    left.margins(x=0.22)
    left.set_xlim(left=min(0.0, left.get_xlim()[0]) if left.dataLim.x0 < 0 else 0)
    right.set_title("(b) Time of a run", loc="left")
    right.set_xlabel("DECstation seconds\n(factor assumed)")
    times = totals.drop(DEVIATION, level=2).dropna().clip(lower=1e-3).tolist() or [10.0]
    first = 10 ** np.floor(np.log10(min(times) / 1.5))
    right.set_xlim(first, 1.2 * max(times))
    right.xaxis.set_major_formatter(lambda value, _: f"{value:,.10g}")
    right.xaxis.set_major_locator(LogLocator(numticks=5 if has_room else 3))
    right.xaxis.set_minor_formatter(NullFormatter())
    left.grid(False)  # It would run through the figures.
    right.grid(True, axis="x")
    for axes in (left, right):
        axes.tick_params(axis="y", length=0)
    return figure


def _looks() -> dict[str, dict[str, Any]]:
    """Give each kind of bar a look that stays distinct in grey."""
    measured, reading, ours = _MEASURED
    return {
        _PUBLISHED: {"facecolor": "0.8"},
        measured: {"facecolor": accent()},
        reading: {"facecolor": paper(), "edgecolor": accent(), "hatch": "//////"},
        ours: {"facecolor": paper(), "edgecolor": ink()},
    }


def _kind(method: str, origin: str) -> str:
    return _PUBLISHED if origin == "published" else _MEASURED[_group(method)]


def _group(method: str) -> int:
    """Number a method's group of bars: the paper's methods, another reading, or ours."""
    return 2 if method.endswith(OURS_MARK) else int(method in EXACT_TITLES.values())


def _bar(axes: Axes, place: float, value: float, style: dict[str, Any]) -> BarContainer | None:
    if np.isnan(value):
        _beside(axes, 0.01, place, "incomplete")
        return None
    return axes.barh(place, value, _BAR * 0.94, **style)


def _seconds(value: float) -> str:
    """Spell a time, with a decimal if it is short."""
    return f"{value:,.{1 if value < 9.95 else 0}f}"


def _beside(axes: Axes, share: float, place: float, text: str) -> None:
    """Write a text beside a bar, at this share of the panel's width, whatever its scale."""
    axes.text(share, place, text, transform=axes.get_yaxis_transform(), va="center", size="small")
