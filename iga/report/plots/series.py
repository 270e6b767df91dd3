"""What the plots share: the look of each line, legends, and the names of rows."""

import re
from collections.abc import Iterator
from typing import Any

import matplotlib
import pandas as pd
from matplotlib.lines import Line2D

from iga.common.wording import filled_lines
from iga.report.naming.maths import MATHS
from iga.report.naming.names import Names
from iga.report.plots.style import COLUMN_INCHES, StyledFigure, new_figure, type_scale, width_inches

# With its own dash and marker, each line stays distinct in grey.
_DASHES: list[Any] = ["-", "--", ":", "-.", (0, (5, 1)), (0, (3, 1, 1, 1, 1, 1)), (0, (1, 3))]
_DASHES += [(0, (8, 3)), (0, (2, 2))]
_MARKERS = "os^DvPX*<"
MOST_LOOKS = len(_MARKERS)
_GREYED = {"color": "0.75", "linestyle": "-", "marker": "", "linewidth": 0.6, "zorder": 2}
_MOST_LINES, _LONGEST_WORD, _LEGEND_LETTERS = 5, 46, 42
_BREAKS = re.compile(r"(?<=[,=/])|(?<=\.)(?!\d)")


def look(number: int) -> dict[str, Any]:
    """Give the look of a plot's nth line: what the style's cycle says, with a dash and a marker."""
    cycle = list(matplotlib.rcParams["axes.prop_cycle"])
    ours = {"linestyle": _DASHES[number % MOST_LOOKS], "marker": _MARKERS[number % MOST_LOOKS]}
    return {"color": ink(), **ours, "zorder": 3, **cycle[number % len(cycle)]}


def accent() -> Any:
    """Give the style's first colour, for a plot that needs only one."""
    return look(0)["color"]


def ink() -> Any:
    """Give the style's colour of text."""
    return matplotlib.rcParams["text.color"]


def paper() -> Any:
    """Give the style's colour behind a plot."""
    return matplotlib.rcParams["axes.facecolor"]


def wrapped(label: str, letters: int = 23) -> str:
    """Wrap a label between words, or else after a dot, comma or equals sign within one.

    A line has so many letters in a column at our size of type, and in proportion otherwise.
    """
    room = _letters_that_fit(letters)
    words = ([word] if _length(word) <= room else _BREAKS.split(word) for word in label.split())
    lines = filled_lines(words, lambda line: _length(line) <= room)
    lines = [it if _length(it) <= _LONGEST_WORD else f"{it[:_LONGEST_WORD]}..." for it in lines]
    text = "\n".join(lines[:_MOST_LINES])
    return f"{text} ..." if len(lines) > _MOST_LINES else text


def series(runs: pd.DataFrame) -> Iterator[tuple[pd.DataFrame, dict[str, Any]]]:
    """Give each configuration's runs with the style of its line, from its `title` and `look`."""
    for _, of_label in runs.groupby("label", sort=False):
        number, title = of_label[["look", "title"]].iloc[0]
        yield of_label, (look(number) | {"gid": title} if number >= 0 else _GREYED | {"gid": ""})


def line_figure(runs: pd.DataFrame, height: float) -> StyledFigure:
    """Make an empty figure, with a legend of these runs' lines below it."""
    styles = {style["gid"]: style for _, style in series(runs)}
    greyed = runs.loc[runs["look"] < 0, "label"].nunique()
    titles = sorted(styles, key=lambda title: not title)
    lines = [Line2D([], [], label=it or f"{greyed} others", **styles[it]) for it in titles]
    return figure_with_legend(height, lines)


def figure_with_legend(height: float, handles: list[Any], columns: int = 1) -> StyledFigure:
    """Make an empty figure above a legend, which has as many columns as its labels allow."""
    labels = [wrapped(handle.get_label(), columns * _LEGEND_LETTERS) for handle in handles]
    longest = max(_length(line) for label in labels for line in label.split("\n"))
    across = max(1, _letters_that_fit(columns * (_LEGEND_LETTERS + 12)) // (longest + 9))
    lines = -(-sum(label.count("\n") + 1 for label in labels) // across)
    figure = new_figure(height + 0.1 + 0.145 * lines, columns)
    spacing = {"handlelength": 3, "columnspacing": 1}
    figure.legend(handles, labels, loc="outside lower center", ncols=across, **spacing)
    return figure


def height_for(labels: list[str], per_label: float, rest: float) -> float:
    """Work out how many inches a plot needs that has a row for each label."""
    lines = max(wrapped(label).count("\n") + 1 for label in labels)
    return rest + len(labels) * max(per_label, 0.115 * lines + 0.04)


def row_labels(labels: list[str], names: Names) -> tuple[list[str], str]:
    """Name the rows of a plot, and give a heading for them.

    Many configurations of one sweep show only their values, and the heading names the settings.
    """
    if len(labels) > MOST_LOOKS and (shortened := names.as_values(labels)):
        values, heading = shortened
        return values, wrapped(heading, 46)
    return [names.of[label] for label in labels], ""


def _letters_that_fit(letters: int) -> int:
    return max(5, round(letters * width_inches() / COLUMN_INCHES / type_scale()))


def _length(text: str) -> int:
    """Count a text's letters. Maths is shorter than its source."""
    return len(MATHS.sub(lambda maths: maths[0][::2], text))
