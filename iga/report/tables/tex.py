"""Tables as LaTeX for an `article` of one column or two. Wide and long ones are cut up."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from functools import lru_cache
from itertools import groupby

from iga.report.tables.tex_text import escaped

Name = tuple[str, ...]  # A column's heading at each level.

# In points, for Computer Modern at \footnotesize. No sign is wider than its entry here.
_SIGN_WIDTHS = {
    **dict.fromkeys("abcdeghknopqsuvxyz?*/${}\\^~", 4.8),
    **dict.fromkeys("0123456789", 4.3),
    **dict.fromkeys("fijlrt.,:;'!|[]()-_ I", 3.4),
    **dict.fromkeys("ABCDEFGHJKLNOPQRSTUVXYZmw%&#=+<>@", 7.1),
}
_WIDEST_SIGN, _PAGE, _COLUMN, _WIDEST_CELL, _GAP = 8.8, 345, 225, 160, 6
_MOST_LINES, _BOLD = 42, 1.16
_NARROWEST_LABEL = 100
# A part that is wider than the column floats across the page, unless it is in a float already.
# Later parts and the notes then follow it, so that they stay in order.
_PLACED = (
    r"\ifdefined\igabox\else\newsavebox\igabox\fi\let\igaroom\linewidth"
    r"\long\def\igatable#1{\ifdim\wd\igabox>\ifinner\maxdimen\else\igaroom\fi\def\igaroom{0pt}"
    r"\begin{table*}\centering\usebox\igabox\par\medskip\footnotesize#1\end{table*}"
    r"\else\par\noindent\usebox\igabox\par\medskip#1\fi}"
)
_Cell = tuple[list[str], bool]  # Its lines, and whether it is bold.


def tabulars(
    names: list[Name],
    is_number: list[bool],
    lines: list[list[str]],
    notes: Sequence[str],
    bold: Collection[tuple[int, int]] = (),
) -> str:
    """`bold` has the line and the column of each cell that is."""
    widths, has_bold = [], {column for _, column in bold}
    spans = Counter(name[0] for name in names)
    for column, (name, *cells) in enumerate(zip(names, *lines, strict=True)):
        # A heading's words are not cut, unless it has other columns to spread over.
        heading = " ".join(name) if spans[name[0]] == 1 or not name[-1] else name[-1]
        widest = max(map(_width, [*heading.split(), *cells, "00"]))
        widths.append(min(_WIDEST_CELL, widest * (_BOLD if column in has_bold else 1)))
    if (spare := _PAGE - sum(widths[1:]) - _GAP * len(widths)) >= _NARROWEST_LABEL:
        widths[0] = min(widths[0], spare - 1e-6)  # Rather than cut off the last columns.
    parts = [r"\begingroup\footnotesize\setlength{\tabcolsep}{3pt}", _PLACED]
    for columns in _column_blocks(names, widths):
        shown = [
            [(_wrapped(line[at], widths[at]), (number, at) in bold) for at in columns]
            for number, line in enumerate(lines)
        ]
        heads = _heads([names[at] for at in columns], [widths[at] for at in columns])
        alignment = "".join("r" if is_number[at] else "l" for at in columns)
        for block in _line_blocks(shown):
            body = [" & ".join(map(_body_cell, line)) + r" \\" for line in block]
            parts += [rf"\par\setbox\igabox\hbox{{\begin{{tabular}}{{{alignment}}}", r"\hline"]
            parts += [*heads, r"\hline", *body, r"\hline", r"\end{tabular}}\igatable{", "}"]
    texts = (escaped(" ".join(_wrapped(note, _COLUMN))) for note in notes)
    parts[-1:-1] = [rf"{{\raggedright {text}\par}}" for text in texts]
    return "\n".join([*parts, r"\endgroup"]) + "\n"


@lru_cache(1 << 16)
def _width(text: str) -> float:
    return sum(_SIGN_WIDTHS.get(sign, _WIDEST_SIGN) for sign in text)


def _wrapped(text: str, width: float) -> list[str]:
    if _width(text) <= width:
        return [" ".join(text.split())]
    lines: list[str] = []
    for word in text.split():
        if lines and _width(f"{lines[-1]} {word}") <= width:
            lines[-1] += f" {word}"
            continue
        lines.append("")
        for sign in word:
            if _width(lines[-1] + sign) > width:
                lines.append("")
            lines[-1] += sign
    return lines


def _cell(lines: list[str], alignment: str = "l") -> str:
    text = r"\\".join(map(escaped, lines))
    stacked = rf"\begin{{tabular}}[t]{{@{{}}{alignment}@{{}}}}{text}\end{{tabular}}"
    return stacked if len(lines) > 1 else text


def _body_cell(cell: _Cell) -> str:
    return rf"\textbf{{{_cell(cell[0])}}}" if cell[1] else _cell(cell[0])


def _column_blocks(names: list[Name], widths: list[float]) -> Iterator[list[int]]:
    """Each begins with the first column. Columns under one heading stay together if they can."""
    room, block = _PAGE - widths[0] - _GAP, list[int]()

    def fits(columns: list[int]) -> bool:
        return sum(widths[at] + _GAP for at in columns) <= room

    for _, members in groupby(range(1, len(names)), lambda at: names[at][0]):
        group = list(members)
        for piece in [group] if fits(group) else [[at] for at in group]:
            if block and not fits(block + piece):
                yield [0, *block]
                block = []
            block += piece
    yield [0, *block]


def _line_blocks(lines: list[list[_Cell]]) -> Iterator[list[list[_Cell]]]:
    block, height = list[list[_Cell]](), 0
    for line in lines:
        own = max(1, *(len(cell) for cell, _ in line))
        if block and height + own > _MOST_LINES:
            yield block
            block, height = [], 0
        block.append(line)
        height += own
    yield block


def _heads(names: list[Name], widths: list[float]) -> list[str]:
    heads = []
    for level in range(len(names[0])):
        cells = []
        for prefix, members in groupby(range(len(names)), lambda at: names[at][: level + 1]):  # noqa: B023
            spanned = [widths[at] + _GAP for at in members]
            text = _cell(_wrapped(prefix[-1], sum(spanned) - _GAP + 1e-6), "c")
            cells.append(rf"\multicolumn{{{len(spanned)}}}{{c}}{{{text}}}")
        heads.append(" & ".join(cells) + r" \\")
    return heads
