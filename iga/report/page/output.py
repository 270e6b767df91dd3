"""A report's files."""

import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from iga.common import checks
from iga.common.files import replace_files
from iga.report.data.runs import CSV_COLUMNS
from iga.report.page.build import Report
from iga.report.page.presentation import Presentation
from iga.report.tables.formats import csv_text, markdown
from iga.report.tables.table import Table
from iga.report.tables.tex import Typeset
from iga.store.aggregate import logged_names

_LISTING = re.compile(r'<meta name="iga-files" content="([\w. -]*)">')


def write_report(report: Report, folder: Path, presentation: Presentation) -> dict[str, bytes]:
    """Write a report into a folder, or only the tables and plots that are wanted.

    Gives the bytes of each file that was written.
    """
    if not presentation.wanted:
        write_files(files := files_of(report, presentation), folder)
        return files
    files = _wanted_files(report, presentation)
    # A table that now has fewer parts must not leave its last ones behind.
    is_part = re.compile(rf"({'|'.join(presentation.wanted)})-\d+\.tex").fullmatch
    stale = [
        file.name
        for file in folder.glob("*.tex")
        if is_part(file.name) and file.name in files_of_last_report(folder)
    ]
    replace_files(folder, {**dict.fromkeys(stale), **files})
    return files


def files_of(report: Report, presentation: Presentation) -> dict[str, bytes]:
    """Render a report's plots, tables and page, as the bytes of each file by its name."""
    from iga.report.page.document import document
    from iga.report.page.html import page
    from iga.report.page.plot_files import plot_files

    files, pictures, typeset = {"runs.csv": _runs_file(report)}, {}, {}
    for name, plot in report.plots.items():
        rendered, pictures[name] = plot_files(name, plot, presentation)
        files |= rendered
    for name, table in report.tables.items():
        table_files, typeset[name] = _table_files(
            name, report.caveats.attached(table), presentation
        )
        files |= table_files
    # The page and the document give the study's caveats once, at their top.
    tables = {name: presentation.dressed(table) for name, table in report.tables.items()}
    report = replace(report, tables=tables)
    files["report.tex"] = document(report, typeset).encode()
    files["index.html"] = page(report, pictures, typeset, files).encode()
    return files


def _wanted_files(report: Report, presentation: Presentation) -> dict[str, bytes]:
    files = {}
    for name in presentation.wanted:
        checks.one_of("each of files", name, sorted({"runs", *report.tables, *report.plots}))
        if name == "runs":
            files["runs.csv"] = _runs_file(report)
        if name in report.tables:
            table = report.caveats.attached(report.tables[name])
            files |= _table_files(name, table, presentation)[0]
        if name in report.plots:
            from iga.report.page.plot_files import plot_files

            files |= plot_files(name, report.plots[name], presentation)[0]
    return files


def _runs_file(report: Report) -> bytes:
    return csv_text(report.runs[CSV_COLUMNS + logged_names(report.runs)]).encode()


def _table_files(
    name: str, table: Table, presentation: Presentation
) -> tuple[dict[str, bytes], Typeset]:
    table = presentation.dressed(table)
    typeset = Typeset(table)
    texts = {
        f"{name}.csv": csv_text(table.frame),
        f"{name}.md": markdown(table),
        f"{name}.tex": typeset.whole(table.notes),
    }
    if len(parts := typeset.pages(table.notes)) > 1:
        texts |= {f"{name}-{number}.tex": part for number, part in enumerate(parts, 1)}
    return {file: text.encode() for file, text in texts.items()}, typeset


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
