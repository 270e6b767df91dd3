"""A report's files."""

import base64
import re
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import jinja2

from iga.common.files import replace_files
from iga.report.data.runs import CSV_COLUMNS
from iga.report.page.build import Report
from iga.report.page.contents import methods_of, off_page, on_page
from iga.report.page.document import document
from iga.report.plots.style import drawn, parameters_of, rendered
from iga.report.tables.formats import csv_text, markdown
from iga.report.tables.table import lines_over
from iga.report.tables.tex import Typeset
from iga.store.aggregate import logged_names

_LISTING = re.compile(r'<meta name="iga-files" content="([\w. -]*)">')
_PIXELS_AN_INCH = 140


class _Picture(NamedTuple):
    base64: str
    width: int  # In the page's pixels.


def write_report(report: Report, folder: Path) -> None:
    """Write all of a report's files into a folder."""
    write_files(files_of(report), folder)


def files_of(report: Report) -> dict[str, bytes]:
    """Render a report's plots, tables and page, as the bytes of each file by its name."""
    files, pictures, parameters = {}, {}, parameters_of()
    for name, plot in report.plots.items():
        files[f"{name}.png"] = png = rendered(
            figure := drawn(plot.draw_wide or plot.draw, parameters)
        )
        width = round(figure.get_figwidth() * _PIXELS_AN_INCH)
        pictures[name] = _Picture(base64.b64encode(png).decode(), width)
        figure.set_layout_engine("none")  # It is laid out already, which is half of the work.
        files[f"{name}.pdf"] = rendered(
            drawn(plot.draw, parameters) if plot.draw_wide else figure, "pdf"
        )
    files["runs.csv"] = csv_text(report.runs[CSV_COLUMNS + logged_names(report.runs)]).encode()
    typeset = {name: Typeset(table) for name, table in report.tables.items()}
    for name, bare in report.tables.items():
        table = report.caveats.attached(bare)
        files[f"{name}.csv"] = csv_text(table.frame).encode()
        files[f"{name}.md"] = markdown(table).encode()
        files[f"{name}.tex"] = typeset[name].whole(table.notes).encode()
        if len(pages := typeset[name].pages(table.notes)) > 1:
            files |= {f"{name}-{at}.tex": page.encode() for at, page in enumerate(pages, 1)}
    files["report.tex"] = document(report, typeset).encode()
    files["index.html"] = _page(report, pictures, list(files)).encode()
    return files


def write_files(files: dict[str, bytes], folder: Path) -> None:
    """Write the files in place of the folder's last report. Leave the user's files alone."""
    stale = [name for name in files_of_last_report(folder) if (folder / name).is_file()]
    replace_files(folder, {**dict.fromkeys(stale), **files})


def files_of_last_report(folder: Path) -> list[str]:
    """Name the files that the folder's `index.html` lists as a report's. Others are the user's."""
    with suppress(OSError):
        page = (folder / "index.html").read_text("utf-8", "replace")
        if listing := _LISTING.search(page):
            return ["index.html", *listing[1].split()]
        if ": iga report</title>" in page:  # Release 1.0 kept no list.
            return ["convergence.png", "weights.png", "crossovers.png"]
    return []


def _page(report: Report, pictures: dict[str, _Picture], files: list[str]) -> str:
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
    )
    return templates.get_template("page.html").render(
        report=report,
        entries=on_page(report),
        methods=methods_of(report),
        further=off_page(report),
        pictures=pictures,
        files=files,
        lines_over=lines_over,
    )
