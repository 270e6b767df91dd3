"""Keeping a plot's texts as text, for matplotlib's own typesetting and for LaTeX."""

import matplotlib
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.ticker import FixedFormatter, FixedLocator

from iga.report.naming.maths import as_typed
from iga.report.tables.tex_text import escaped


def escape_texts(figure: Figure) -> None:
    """Escape every text of a figure, so that only the maths of `--math` is read as maths."""
    for text in figure.findobj(Text):
        text.set_text(_escaped(text.get_text()))
    # The labels of ticks are written afresh at each drawing, so their source must change.
    # Axes that share an axis share its ticker.
    by_ticker = {id(axis.major): axis for axes in figure.axes for axis in (axes.xaxis, axes.yaxis)}
    for axis in by_ticker.values():
        if isinstance(axis.get_major_locator(), FixedLocator):
            labels = axis.get_major_formatter().format_ticks(list(axis.get_majorticklocs()))
            axis.set_major_formatter(FixedFormatter(list(map(_escaped, labels))))


def _escaped(text: str) -> str:
    if matplotlib.rcParams["text.usetex"]:
        return "\n".join(map(escaped, text.split("\n")))
    return as_typed(text.replace("$", r"\$"))
