"""A report as one web page, which holds its own pictures and the sources of its tables."""

from pathlib import Path
from typing import NamedTuple

import jinja2

from iga.report.naming.maths import as_typed
from iga.report.page.build import Report
from iga.report.page.contents import methods_of, off_page, on_page
from iga.report.tables.table import lines_over
from iga.report.tables.tex import Typeset


class Picture(NamedTuple):
    """A plot as the page shows it."""

    base64: str
    width: int  # In the page's pixels.


def page(
    report: Report,
    pictures: dict[str, Picture],
    typeset: dict[str, Typeset],
    files: dict[str, bytes],
) -> str:
    """Write the page. `files` are the report's others, which it links to."""
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
    )
    text = templates.get_template("page.html").render(
        report=report,
        entries=on_page(report),
        methods=methods_of(report),
        further=off_page(report),
        pictures=pictures,
        typeset=typeset,
        files=files,
        lines_over=lines_over,
    )
    return as_typed(text)
