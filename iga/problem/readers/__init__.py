"""File readers, and the one place that decides among them: by content, never by a file's name."""

import os
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path

from iga.common import checks
from iga.common.errors import InputError
from iga.common.wording import listed
from iga.problem.problem import Problem, uncoverable_fault
from iga.problem.readers import (
    bare_numbers,
    foreign,
    json_sets,
    lp,
    market,
    matrix,
    models,
    mps,
    named_lines,
    named_sets,
    pace,
    pairs,
    workbook,
)
from iga.problem.readers.advice import advised, assumption_note
from iga.problem.readers.guesses import guessed_headings
from iga.problem.readers.packing import read_bytes
from iga.problem.readers.source import AmbiguousError, Options, Source
from iga.problem.readers.table import Table, possible_tables
from iga.problem.readers.text import decoded
from iga.problem.readers.transposing import transposed

TABLES = ("csv", "pairs", "matrix", "set-matrix")
READERS: dict[str, Callable[[Source], Problem]] = {
    **dict.fromkeys(bare_numbers.PARSERS, bare_numbers.read),
    "hgr": pace.read_hypergraph,
    "gr": pace.read_graph,
    "csv": named_sets.read,
    "pairs": pairs.read,
    "matrix": matrix.read,
    "set-matrix": matrix.read,
    "mtx": market.read,
    "named-lines": named_lines.read,
    "json": json_sets.read,
    "lp": models.read,
    "mps": models.read,
}
FORMATS = (*READERS, "xlsx")


def read_file(path: str | os.PathLike[str], options: Options) -> Problem:
    if options.format is not None:
        checks.one_of("format", options.format, FORMATS)
    notes: list[str] = []
    try:
        problem = read_content(read_bytes(Path(path)), options, notes)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except MemoryError:
        raise InputError(f"{path}: the problem does not fit into the memory available") from None
    for note in notes:
        warnings.warn(f"{path}: {note}", stacklevel=1)
    return problem


def read_content(data: bytes, options: Options, notes: list[str]) -> Problem:
    is_workbook, format = data.startswith(workbook.MAGIC), options.format
    if is_workbook and format not in (None, "xlsx", *TABLES):
        raise InputError(f"this is a spreadsheet, not the layout {format}")
    if format == "xlsx" and not is_workbook:
        raise InputError("this is not an .xlsx workbook")
    text = _one_sheet(data, options, notes) if is_workbook else decoded(data, notes)
    del data
    if not text or text.isspace():
        raise InputError("the file is empty")
    foreign.refuse_non_problem(text)
    options = options._replace(format=None if format == "xlsx" else format)
    tried = partial(advised, given=options, read=lambda own: _read(Source(text, None, own)))
    source = Source(text, None, options, notes)
    try:
        problem = _read(source)
    except InputError as error:
        if advice := tried(error.advice) if isinstance(error, AmbiguousError) else "":
            raise InputError(f"{error}. If one of these is meant, say so:{advice}") from None
        is_unknown = source.layout in (None, "named-lines") and not source.is_named
        is_unknown &= not isinstance(error, foreign.ForeignError)
        raise InputError(f"{error}{_first_lines_and_way_out(text) * is_unknown}") from None
    for doubt, others in source.doubts.items():
        advice = tried(others)
        if doubt == source.assumption:
            notes.append(assumption_note(doubt, problem) + f". If not:{advice}" * bool(advice))
        elif advice:
            notes.append(f"{doubt}. If that is not meant:{advice}")
    if len(problem.skipped) and not options.skip_uncoverable:
        raise InputError(uncoverable_fault(problem.skipped, problem.n_rows + len(problem.skipped)))
    problem.partition |= options.partition
    return problem


def _first_lines_and_way_out(text: str) -> str:
    lines = [" ".join(line.split()) for line in text[:100_000].split("\n") if line.strip()][:3]
    shown = ", ".join(repr(line[:30] + " ..." * (len(line) > 30)) for line in lines)
    return (
        f". The file begins with {shown}. If it has none of the layouts of docs/inputs.md, the "
        "simplest to convert it to is a CSV file with the header name,cost,covers and a line for "
        "each set"
    )


def _read(source: Source) -> Problem:
    """Readers skip uncoverable rows, so that one place refuses them."""
    source.layout = source.options.format or _layout_of(source)
    if source.options.headings and source.layout not in (None, *TABLES):
        raise InputError(f"headings are for tables, and this is read as {source.layout}")
    if source.options.headings and not any(possible_tables(source)):
        wanted = listed(repr(heading) for _, heading in source.options.headings if heading)
        first = source.text.lstrip().partition("\n")[0][:80]
        raise InputError(f"no line has the headings {wanted}; the first is {first!r}")
    if source.layout is None:
        problem = bare_numbers.read(source, guessed_headings(source))
    else:
        problem = READERS[source.layout](source)
    if source.options.transpose:
        problem = transposed(problem, str(source.layout))
    problem.layout = source.layout
    return problem


def _layout_of(source: Source) -> str | None:
    """None for bare numbers, whose layouts show only by being tried."""
    if json_sets.begins(text := source.text):
        return "json"
    if layout := pace.layout_of(text):
        return layout
    if mps.has_sections(text):
        return "mps"
    if lp.has_sections(text):
        return "lp"
    if market.BANNER.search(text, 0, 100_000):
        return "mtx"
    foreign.refuse_by_words(text)
    return _table_layout(source) or ("named-lines" if named_lines.fits(text) else None)


def _table_layout(source: Source) -> str | None:
    return next(filter(None, map(_layout_under, possible_tables(source))), None)


def _layout_under(table: Table) -> str | None:
    if named_sets.has_header(table):
        is_matrix = named_sets.is_spread(table) and matrix.has_header(table)
        return "matrix" if is_matrix else "csv"
    if pairs.has_header(table):
        return "pairs"
    return "matrix" if matrix.has_header(table) else None


def _one_sheet(data: bytes, options: Options, notes: list[str]) -> str:
    sheets = workbook.sheets_as_text(data)
    if len(sheets) == 1:
        return next(iter(sheets.values()))
    names = [name for name, text in sheets.items() if _table_layout(Source(text, None, options))]
    if not names:
        raise InputError(
            "no sheet has a header such as name,cost,covers or set,element, or a 0/1 matrix"
        )
    if len(names) > 1:
        raise InputError(f"the sheets {names[0]!r} and {names[1]!r} both hold a problem; keep one")
    if others := [repr(name) for name in sheets if name != names[0]]:
        notes.append(f"the sheet {names[0]!r} is read, but not {', '.join(others)}")
    return sheets[names[0]]
