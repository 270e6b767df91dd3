"""The look of every plot."""

import io
import re
from collections.abc import Callable, Iterator
from typing import Any

import matplotlib
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.rcsetup import cycler

from iga.common.wording import filled_lines
from iga.report.naming.names import Names

# Okabe and Ito's colours, and two of Tol's, which stay distinct in colour blindness.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"]
COLOURS += ["#882255", "#999933"]
# With its own dash and marker, each stays distinct in grey too.
_DASHES = ["-", "--", ":", "-.", (0, (5, 1)), (0, (3, 1, 1, 1, 1, 1)), (0, (1, 3))]
_DASHES += [(0, (8, 3)), (0, (2, 2))]
LOOKS = [
    {"color": colour, "linestyle": dash, "marker": marker, "markersize": 3.5, "zorder": 3}
    for colour, dash, marker in zip(COLOURS, _DASHES, "os^DvPX*<", strict=True)
]
GREYED = {"color": "0.75", "linestyle": "-", "marker": "", "linewidth": 0.6, "zorder": 2}
WIDTH = 3.4  # Inches: one column of a journal's page.
_MOST_LINES, _LONGEST_WORD = 5, 46
_BREAKS = re.compile(r"(?<=[,=/])|(?<=\.)(?!\d)")

_STYLE: Any = {
    "font.family": "serif",
    "font.size": 8,
    "axes.titlesize": 8,
    "legend.fontsize": 7,
    "xtick.labelsize": 7,
    "ytick.labelsize": 7,
    "lines.linewidth": 1.2,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.prop_cycle": cycler(color=COLOURS) + cycler(linestyle=_DASHES),
    "grid.color": "0.9",
    "legend.frameon": False,
    "figure.constrained_layout.use": True,
    "pdf.fonttype": 42,  # Publishers refuse Type 3 fonts.
    "text.parse_math": False,  # A $ in a user's name is a $.
    "text.usetex": False,
}


class StyledFigure(Figure):
    """A figure that keeps our style when a user draws or saves it, and shows in a notebook."""

    def draw(self, renderer: Any) -> None:
        with matplotlib.rc_context(_STYLE):
            super().draw(renderer)

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with matplotlib.rc_context(_STYLE):
            super().savefig(*arguments, **options)

    def _repr_png_(self) -> bytes:
        return rendered(self, dpi=150)


def drawn(draw: Callable[[], Figure]) -> Figure:
    """Call a function that draws a figure, under our style."""
    with matplotlib.rc_context(_STYLE):
        return draw()


def rendered(figure: Figure, format: str = "png", dpi: int = 300) -> bytes:
    """Render a figure as the bytes of a PNG or PDF file. The same figure gives the same bytes."""
    picture, undated = io.BytesIO(), {"CreationDate": None} if format == "pdf" else None
    figure.savefig(picture, format=format, dpi=dpi, metadata=undated)
    return picture.getvalue()


def wrapped(label: str, width: int = 24) -> str:
    """Wrap a label between words, or else after a dot, comma or equals sign within one."""
    words = ([word] if len(word) <= width else _BREAKS.split(word) for word in label.split())
    lines = filled_lines(words, lambda line: len(line) <= width)
    lines = [it if len(it) <= _LONGEST_WORD else f"{it[:_LONGEST_WORD]}..." for it in lines]
    text = "\n".join(lines[:_MOST_LINES])
    return f"{text} ..." if len(lines) > _MOST_LINES else text


def series(runs: pd.DataFrame) -> Iterator[tuple[pd.DataFrame, dict[str, Any]]]:
    """Give each configuration's runs with the style of its line, from its `title` and `look`."""
    for _, of_label in runs.groupby("label", sort=False):
        look, title = of_label[["look", "title"]].iloc[0]
        yield of_label, (LOOKS[look] if look >= 0 else GREYED) | {"gid": title if look >= 0 else ""}


def line_figure(runs: pd.DataFrame, height: float) -> Figure:
    """Make an empty figure, with a legend of these runs' lines below it."""
    styles = {style["gid"]: style for _, style in series(runs)}
    greyed = runs.loc[runs["look"] < 0, "label"].nunique()
    titles = sorted(styles, key=lambda title: not title)
    names = [title or f"{greyed} others" for title in titles]
    columns = 2 if max(map(len, names)) <= 20 else 1
    labels = [wrapped(name, 46) for name in names]
    lines = -(-sum(label.count("\n") + 1 for label in labels) // columns)
    figure = StyledFigure(figsize=(WIDTH, height + 0.1 + 0.15 * lines))
    handles = [Line2D([], [], **styles[title]) for title in titles]
    figure.legend(handles, labels, loc="outside lower center", ncols=columns, handlelength=3.5)
    return figure


def height_for(labels: list[str], per_label: float, rest: float) -> float:
    """Work out how many inches a plot needs that has a row for each label."""
    lines = max(wrapped(label).count("\n") + 1 for label in labels)
    return min(rest + len(labels) * max(per_label, 0.115 * lines + 0.04), 100)


def row_labels(labels: list[str], names: Names) -> tuple[list[str], str]:
    """Name the rows of a plot, and give a heading for them.

    Many configurations of one sweep show only their values, and the heading names the settings.
    """
    if len(labels) > len(LOOKS) and (shortened := names.as_values(labels)):
        values, heading = shortened
        return values, wrapped(heading, 60)
    return [names.of[label] for label in labels], ""
