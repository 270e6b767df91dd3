"""The style and the size of every plot: ours, with the user's laid over it."""

import io
import logging
import os
import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import matplotlib
import matplotlib.style
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties

from iga.common.checks import near_matches
from iga.common.errors import IgaError, InputError
from iga.report.page.presentation import OneStyle, Styles
from iga.report.plots.lettering import escape_texts

OUR_STYLE = Path(__file__).with_name("iga.mplstyle")
COLUMN_INCHES = 3.05  # It fits a column of a two-column article, on A4 and on letter paper.
_TWO_COLUMNS_INCHES = 5.5
_INCHES = {"pt": 1 / 72.27, "in": 1.0, "cm": 1 / 2.54, "mm": 1 / 25.4}  # The point is TeX's.
_LEAST_INCHES, _MOST_INCHES = 1.5, 20
_OUR_POINTS, _OUR_TICK_POINTS = 8, 8 * 0.833

# It warns of the dates in matplotlib's own Computer Modern fonts.
logging.getLogger("fontTools.ttLib.tables._h_e_a_d").setLevel(logging.ERROR)

Parameters = dict[Any, Any]  # matplotlib's rcParams.


class StyledFigure(Figure):
    """A figure that keeps the style in which it was made, and shows itself in a notebook.

    matplotlib looks up fonts and ticks only when it draws. What a user has set since the figure
    was made still comes first.
    """

    parameters: Parameters
    outer_parameters: Parameters  # Those of the user's program, when the figure was made.

    def draw(self, renderer: Any) -> None:
        with matplotlib.rc_context(self._still_ours()):
            super().draw(renderer)

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with matplotlib.rc_context(self._still_ours()):
            super().savefig(*arguments, **options)

    def _still_ours(self) -> Parameters:
        now = _current()
        return {
            name: value
            for name, value in self.parameters.items()
            if now[name] == self.outer_parameters[name]
        }

    def _repr_png_(self) -> bytes:
        return rendered(self, dpi=150)


def parameters_of(style: Styles = (), width: str | None = None) -> Parameters:
    """Work out matplotlib's parameters for a plot.

    Our style comes first, then what the user's program or matplotlibrc has changed, and then each
    of these styles. `width` is a length such as `8cm`.
    """
    defaults: Any = matplotlib.rcParamsDefault
    changed = {name: value for name, value in _current().items() if value != defaults[name]}
    with matplotlib.rc_context(fname=OUR_STYLE):
        matplotlib.rcParams.update(changed)
        for one in [style] if isinstance(style, str | os.PathLike | Mapping) else style:
            _use(one)
        parameters = _current()
    inches = COLUMN_INCHES if width is None else _inches_of(width)
    # Whatever the style says, a plot has the width that was asked for, and its texts are escaped.
    fixed = {"figure.figsize": [inches, inches], "savefig.bbox": None, "text.parse_math": True}
    return parameters | fixed


def drawn(draw: Callable[[], StyledFigure], parameters: Parameters) -> Figure:
    """Call a function that makes a figure, under the parameters from `parameters_of`."""
    outer = _current()
    with matplotlib.rc_context(parameters):
        figure = draw()
        escape_texts(figure)
    figure.parameters, figure.outer_parameters = parameters, outer
    return figure


def new_figure(height: float, columns: int = 1) -> StyledFigure:
    """Make an empty figure, so many columns wide. `height` is in inches, at our size of type."""
    size = columns * width_inches(), min(height * type_scale(), 100)
    return StyledFigure(figsize=size, layout="constrained")


def width_inches() -> float:
    """Give the width that was chosen for the plots."""
    return float(matplotlib.rcParams["figure.figsize"][0])


def spans_two_columns() -> bool:
    """Say whether the width that was chosen is that of a page, rather than of one column."""
    return width_inches() >= _TWO_COLUMNS_INCHES


def type_scale() -> float:
    """Say how many times larger the style's type is than ours."""
    sizes = matplotlib.rcParams
    tick_points = FontProperties(size=sizes["ytick.labelsize"]).get_size_in_points()
    return float(max(sizes["font.size"] / _OUR_POINTS, tick_points / _OUR_TICK_POINTS))


def rendered(figure: Figure, format: str = "png", dpi: int = 300) -> bytes:
    """Render a figure as the bytes of a PNG or PDF file. The same figure gives the same bytes."""
    picture, undated = io.BytesIO(), {"CreationDate": None} if format == "pdf" else None
    try:
        figure.savefig(picture, format=format, dpi=dpi, metadata=undated)
    except (RuntimeError, ValueError) as error:  # From LaTeX, or from a user's maths.
        lines = [line for line in str(error).splitlines() if line.strip()]
        cause = [line for line in lines if line.startswith("!")] or lines[:4]
        raise IgaError(f"a plot cannot be typeset: {' '.join(cause)}") from None
    return picture.getvalue()


def _current() -> Parameters:
    # Reading the backend would make matplotlib choose one, and a style has no say in it.
    parameters: Any = matplotlib.rcParams
    return {name: parameters[name] for name in parameters if not name.startswith("backend")}


def _use(style: OneStyle) -> None:
    try:
        matplotlib.style.use(dict(style) if isinstance(style, Mapping) else os.fspath(style))
    except (OSError, ImportError):
        hint = near_matches(str(style), matplotlib.style.available)
        raise InputError(f"the style {style} is no file, and none of matplotlib's.{hint}") from None
    except (KeyError, ValueError) as error:
        raise InputError(f"the style {style} is faulty: {error}") from None


def _inches_of(width: str) -> float:
    length = re.fullmatch(r"\s*(\d+\.?\d*|\.\d+)\s*(pt|in|cm|mm)\s*", str(width))
    if not length:
        raise InputError(f"width must be a length in pt, in, cm or mm, as 8cm, not {width!r}")
    inches = float(length[1]) * _INCHES[length[2]]
    if not _LEAST_INCHES <= inches <= _MOST_INCHES:
        raise InputError(f"width must be from {_LEAST_INCHES} to {_MOST_INCHES} in, not {width}")
    return inches
