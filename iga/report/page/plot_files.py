"""A plot's files. This needs matplotlib, and so is imported only if a plot is wanted."""

import base64

from iga.report.page.html import Picture
from iga.report.page.plots import Plot
from iga.report.page.presentation import Presentation
from iga.report.plots.style import drawn, parameters_of, rendered

_PIXELS_AN_INCH = 156


def plot_files(
    name: str, plot: Plot, presentation: Presentation
) -> tuple[dict[str, bytes], Picture]:
    """Render a plot as PNG and PDF, by each file's name, and as a picture for the page."""
    parameters = parameters_of(presentation.style, presentation.width)
    figure = drawn(plot.draw_wide or plot.draw, parameters)
    png = rendered(figure)
    picture = Picture(
        base64.b64encode(png).decode(), round(figure.get_figwidth() * _PIXELS_AN_INCH)
    )
    figure.set_layout_engine("none")  # It is laid out already, which is half of the work.
    pdf = rendered(drawn(plot.draw, parameters) if plot.draw_wide else figure, "pdf")
    return {f"{name}.png": png, f"{name}.pdf": pdf}, picture
