"""A table as LaTeX that fits the text of an A4 page, and needs no package.

It is cut between lines if it is long, and between configurations if it is wide. Widths are in em
at the table's size of type, so that they hold in documents of 10, 11 and 12 pt.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate, groupby, pairwise
from typing import NamedTuple

from iga.report.tables import tex_text
from iga.report.tables.table import Column, Table, lines_over
from iga.report.tables.tex_text import escaped, wrapped

_ROOM, _ROOM_IN_TWO_COLUMNS = 38.4, 26.0
_LEAST_GAP, _GAP, _GREATEST_GAP = 0.45, 0.7, 1.2
_NARROWEST_TEXT, _WIDEST_KEY, _NARROWEST_HEADING = 5.0, 13.0, 5.0
_BOLD = 1.15
_LINES_ON_A_PAGE = 37  # That leaves room for the notes, and for a caption.
_OPENING = r"""\begingroup\footnotesize\centering\smallskip
% These do nothing if the package booktabs is loaded.
\providecommand\toprule{\hline}\providecommand\midrule{\hline}\providecommand\bottomrule{\hline}
\ifdefined\cmidrule\else\def\cmidrule(#1)#2{}\fi"""
_SHRINKING = r"""% With the package graphicx, a table that is too wide is shrunk to fit.
\ifdim\wd0>\linewidth\ifdefined\resizebox\sbox0{\resizebox{\linewidth}{!}{\usebox0}}\fi\fi
\usebox0"""


class _Sized(NamedTuple):
    column: Column
    width: float


class _Piece(NamedTuple):
    source: str
    height: int  # In lines.


class Typeset:
    """A table laid out for LaTeX once, to be written whole or in pages, with any notes."""

    def __init__(self, table: Table) -> None:
        sized = _cut_between_columns(table)
        self.blocks = [[it.column for it in columns] for columns in sized]  # Each fits a page.
        self._pieces = list(_pieces(table, sized))

    def whole(self, notes: Sequence[str]) -> str:
        """Write the whole table, for the body of a document, or for a float if it has one page."""
        return _with_notes(self._pieces, notes)

    def pages(self, notes: Sequence[str]) -> list[str]:
        """Write the table in parts, each of which fits a float and has the notes."""
        pages: list[list[_Piece]] = [[]]
        for piece in self._pieces:
            height = sum(earlier.height + 1 for earlier in pages[-1]) + piece.height
            if pages[-1] and height > _LINES_ON_A_PAGE:
                pages.append([])
            pages[-1].append(piece)
        return [_with_notes(page, notes) for page in pages]


def _with_notes(pieces: list[_Piece], notes: Sequence[str]) -> str:
    parts = [_OPENING, "\n\\medskip\n".join(piece.source for piece in pieces)]
    if notes:
        sentences = (tex_text.paragraph(note, _ROOM_IN_TWO_COLUMNS / 2) for note in notes)
        parts += [r"\nopagebreak\smallskip\scriptsize\raggedright", *sentences, r"\par"]
    return "\n".join([*parts, r"\endgroup"]) + "\n"


def _pieces(table: Table, blocks: list[list[_Sized]]) -> Iterator[_Piece]:
    """Cut a table into tabulars that each fit a page."""
    for columns in blocks:
        heading = _heading(columns)
        rows = [_row(columns, line) for line in range(table.n_lines)]
        heights = [row.height for row in rows]
        for first, end in _cut_between_lines(heights, _LINES_ON_A_PAGE - heading.height):
            body = []
            for line in range(first, end):
                if line > first and line in table.rules:
                    body.append(r"\midrule")
                body.append(rows[line].source)
            source = _tabular(columns, [heading.source, r"\midrule", *body])
            yield _Piece(source, heading.height + sum(heights[first:end]))


def _cut_between_lines(heights: list[int], most: int) -> list[tuple[int, int]]:
    """Cut a table's lines into as few pieces as will do, of nearly equal height."""
    ends = list(accumulate(heights))
    for count in range(max(1, math.ceil(sum(heights) / max(most, 1))), len(heights)):
        shares = [ends[-1] * part / count + 0.5 for part in range(1, count + 1)]
        cuts = sorted({0, *(sum(end <= share for end in ends) for share in shares)})
        if all(sum(heights[first:end]) <= most for first, end in pairwise(cuts)):
            return list(pairwise(cuts))
    return list(pairwise(range(len(heights) + 1))) or [(0, 0)]


def _cut_between_columns(table: Table) -> list[list[_Sized]]:
    """Cut a table's columns into as few pieces as will do, of nearly equal size."""
    if not any(column.over for column in table.columns):
        whole = _narrowed([_Sized(it, _natural_width(it)) for it in table.every_column])
        keys, groups = whole[: len(table.keys)], [[it] for it in whole[len(table.keys) :]]
    else:
        keys = [it for group in _groups(table.keys) for it in group]
        groups = _groups(table.columns)
    for count in range(1, len(groups) + 1):
        cuts = [math.ceil(len(groups) * part / count) for part in range(count + 1)]
        pieces = [
            keys + [it for group in groups[first:end] for it in group]
            for first, end in pairwise(cuts)
        ]
        if all(_gap(piece) >= _LEAST_GAP for piece in pieces):
            return pieces
    return [keys + group for group in groups] or [keys]


def _natural_width(column: Column) -> float:
    measure = tex_text.number_width if column.is_number else tex_text.width
    cells = (
        measure(it) * (_BOLD if at in column.bold else 1) for at, it in enumerate(column.cells)
    )
    return max([tex_text.width(column.heading), *cells]) + 1e-6


def _narrowed(columns: list[_Sized]) -> list[_Sized]:
    """Narrow the widest columns of text until all columns fit, or none can be narrower."""
    widest, narrowed = min(_ROOM, max(it.width for it in columns)), columns
    while _gap(narrowed) < _GAP and widest >= _NARROWEST_TEXT:
        narrowed = [
            it if it.column.is_number else it._replace(width=min(it.width, widest))
            for it in columns
        ]
        widest -= 0.25
    return narrowed


def _groups(columns: Sequence[Column]) -> list[list[_Sized]]:
    """Group the columns by their shared heading. The last of each widens to make room for it."""
    groups = []
    for over, members in groupby(columns, lambda column: column.over):
        group = [
            _Sized(it, min(_natural_width(it), math.inf if it.is_number else _WIDEST_KEY))
            for it in members
        ]
        words = [word for line in over for word in line.split()]
        needed = min(max(map(tex_text.width, words), default=0), _WIDEST_KEY) + 1e-6
        if any(" " in line and tex_text.width(line) > _span(group) for line in over):
            needed = max(needed, _NARROWEST_HEADING)
        group[-1] = group[-1]._replace(width=group[-1].width + max(0, needed - _span(group)))
        groups.append(group)
    return groups


def _span(columns: Sequence[_Sized], gap: float = _LEAST_GAP) -> float:
    return sum(it.width for it in columns) + gap * (len(columns) - 1)


def _gap(columns: Sequence[_Sized]) -> float:
    """Work out the room that is left between two neighbouring columns."""
    return (_ROOM - _span(columns, 0)) / max(1, len(columns) - 1)


def _tabular(columns: list[_Sized], rows: list[str]) -> str:
    gap = max(_LEAST_GAP, min(_GREATEST_GAP, _gap(columns)))
    # Columns under one heading stand closer, and the others get the room that this saves.
    is_inner = [False] + [
        any(right.column.over) and left.column.over == right.column.over != columns[0].column.over
        for left, right in pairwise(columns)
    ]
    inner = max(_LEAST_GAP, 0.6 * gap)
    outer = gap + (gap - inner) * sum(is_inner) / max(1, is_inner.count(False) - 1)
    alignment = ""
    for sized, is_close in zip(columns, is_inner, strict=True):
        if is_close:
            alignment += rf"@{{\hspace{{{inner:.2f}em}}}}"
        alignment += "r" if sized.column.is_number else "l"
    lines = [rf"\begin{{tabular}}{{@{{}}{alignment}@{{}}}}", r"\toprule", *rows, r"\bottomrule"]
    source = "\n".join([*lines, r"\end{tabular}"])
    if _span(columns, gap) > _ROOM_IN_TWO_COLUMNS:
        source = f"\\sbox0{{%\n{source}}}\n{_SHRINKING}"
    return f"\\setlength\\tabcolsep{{{outer / 2:.3f}em}}\n{source}\\par"


def _heading(columns: list[_Sized]) -> _Piece:
    rows, rules = [], ""
    for headings in lines_over([it.column for it in columns]):
        cells, first, rules = [], 0, ""
        for text, count in headings:
            end, side = first + count, "c" if first else "l"
            cell = _stacked(wrapped(text, _span(columns[first:end])), side, "b")
            is_last = end == len(columns)
            edges = ("" if first else "@{}") + side + ("@{}" if is_last else "")
            cells.append(
                cell._replace(source=rf"\multicolumn{{{count}}}{{{edges}}}{{{cell.source}}}")
            )
            if first and columns[first].column.over:
                rules += rf"\cmidrule({'l' if is_last else 'lr'}){{{first + 1}-{end}}}"
            first = end
        rows.append(_joined(cells))
    last = _joined([_stacked(wrapped(it.column.heading, it.width), "l", "b") for it in columns])
    sources = filter(None, [*(row.source for row in rows), rules, last.source])
    return _Piece("\n".join(sources), sum(row.height for row in [*rows, last]) + 1)


def _row(columns: list[_Sized], line: int) -> _Piece:
    cells = []
    for column, width in columns:
        text = column.cells[line]
        if column.is_number:
            cell = _Piece(tex_text.escaped_number(text), 1)
        else:
            cell = _stacked(wrapped(text, width), "l", "t")
        is_bold = line in column.bold
        cells.append(cell._replace(source=rf"\textbf{{{cell.source}}}") if is_bold else cell)
    return _joined(cells)


def _joined(cells: list[_Piece]) -> _Piece:
    return _Piece(" & ".join(it.source for it in cells) + r" \\", max(it.height for it in cells))


def _stacked(lines: list[str], side: str, base: str) -> _Piece:
    """Stack lines of text in one cell."""
    source = r"\\".join(map(escaped, lines))
    if len(lines) > 1:
        source = rf"\begin{{tabular}}[{base}]{{@{{}}{side}@{{}}}}{source}\end{{tabular}}"
    return _Piece(source, len(lines))
