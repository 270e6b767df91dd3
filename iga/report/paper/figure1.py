"""Figure 1: each method's overall deviation and time, published and measured."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.container import BarContainer
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import LogLocator, NullFormatter

from iga.library.published import EXACT_TITLES
from iga.report.naming.titles import OURS_MARK
from iga.report.paper.tables import DEVIATION, TIME, TIME_TO_BEST
from iga.report.plots.style import COLOURS, WIDTH, StyledFigure, height_for, wrapped

_LOOKS: dict[str, dict[str, Any]] = {
    "Published": {"facecolor": "0.8"},
    "Measured here": {"facecolor": COLOURS[0]},
    "Measured here; another reading": {"facecolor": "white", "ec": COLOURS[0], "hatch": "//////"},
    "Measured here; not a method of the paper": {"facecolor": "black"},
}
_BAR = 0.36
_UNTIL_BEST: Any = {"marker": "o", "ms": 3.5, "mfc": "white", "mec": "black", "ls": ""}


def figure1(
    table2: pd.DataFrame, subject: str, seeds: str, names: Mapping[str, str], wide: bool = False
) -> Figure:
    """Draw the paper's Figure 1 from the last line of Table 2.

    Its panels stand side by side if it is `wide`, and else fit one column.
    """
    totals = table2.loc["Overall"]
    methods = list(dict.fromkeys(totals.index.get_level_values(0)))
    methods.sort(key=_group)
    labels = [names[method] for method in methods]
    places = np.array([index + 0.4 * _group(name) for index, name in enumerate(methods)])
    panel = height_for(labels, 0.27, 0.9)
    figure = StyledFigure(figsize=(2 * WIDTH, 0.4 + panel) if wide else (WIDTH, 0.6 + 2 * panel))
    left, right = figure.subplots(*((1, 2) if wide else (2, 1)), sharey=True)
    right.set_xscale("log")
    looks = set()
    for method, place in zip(methods, places, strict=True):
        origins = list(dict.fromkeys(totals[method].index.get_level_values(0)))
        for index, origin in enumerate(origins):
            look = list(_LOOKS)[0 if origin == "published" else 1 + _group(method)]
            looks.add(look)
            at = place + _BAR * (index - (len(origins) - 1) / 2)
            figures = totals[method][origin]
            if bars := _bar(left, at, figures[DEVIATION], _LOOKS[look]):
                left.bar_label(bars, [f"{figures[DEVIATION]:.2f}"], padding=3, size=6.5)
            text, until_best = f"{figures[TIME]:,.0f}", figures.get(TIME_TO_BEST, np.nan)
            if not np.isnan(until_best):
                text += f" ({until_best:,.0f})"
                right.plot(until_best, at, **_UNTIL_BEST)
            if _bar(right, at, figures[TIME], _LOOKS[look]):
                _beside(right, 1.02, at, text)

    left.set_yticks(places, map(wrapped, labels))
    left.set_ylim(places[-1] + 0.6, -0.6)
    left.set_title(wrapped(f"(a) Quality on {subject}", 30), loc="left")
    best_of = f"Measured: best of {seeds}"
    if "Published" in looks:
        best_of += "\nPublished: best of 10 runs"
    left.set_xlabel(f"Deviation (%)\n{best_of}")
    left.margins(x=0.18)
    left.set_xlim(left=min(0.0, left.get_xlim()[0]) if left.dataLim.x0 < 0 else 0)
    right.set_title("(b) Time of a whole run", loc="left")
    right.set_xlabel("DECstation s (factor assumed)")
    times = totals.drop(DEVIATION, level=2).dropna().clip(lower=1e-3).tolist() or [10.0]
    first = 10 ** np.floor(np.log10(min(times) / 1.5))
    right.set_xlim(first, 1.2 * max(times))
    right.xaxis.set_major_formatter(lambda value, _: f"{value:,.10g}")
    right.xaxis.set_major_locator(LogLocator(numticks=6))
    right.xaxis.set_minor_formatter(NullFormatter())
    for axes in (left, right):
        axes.grid(axis="x")
        axes.tick_params(axis="y", length=0)
    handles: list[Artist] = [
        Patch(label=look, **style) for look, style in _LOOKS.items() if look in looks
    ]
    if right.lines:
        handles.append(Line2D([], [], label="Measured time until the best cover", **_UNTIL_BEST))
    figure.legend(handles=handles, loc="outside lower center", ncols=3 if wide else 1)
    return figure


def _group(method: str) -> int:
    """Number a method's group of bars: the paper's methods, another reading, or ours."""
    return 2 if method.endswith(OURS_MARK) else int(method in EXACT_TITLES.values())


def _bar(axes: Axes, place: float, value: float, style: dict[str, Any]) -> BarContainer | None:
    if np.isnan(value):
        _beside(axes, 0.01, place, "incomplete")
        return None
    return axes.barh(place, value, _BAR * 0.94, **style)


def _beside(axes: Axes, share: float, place: float, text: str) -> None:
    """Write a text beside a bar, at this share of the panel's width, whatever its scale."""
    axes.text(share, place, text, transform=axes.get_yaxis_transform(), va="center", size=6.5)
