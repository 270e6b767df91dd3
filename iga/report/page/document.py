"""A whole report as one LaTeX document. The study's caveats stand once, at its top."""

from iga.report.page.build import Report
from iga.report.page.contents import Entry, methods_of, on_page
from iga.report.tables.table import Table
from iga.report.tables.tex import Typeset
from iga.report.tables.tex_text import paragraph

_LONGEST_WORD = 18.0  # In em. It fits a line of the title too.
_PREAMBLE = r"""\documentclass[11pt,a4paper]{article}
\usepackage{graphicx}
\IfFileExists{booktabs.sty}{\usepackage{booktabs}}{}
\setlength\parindent{0pt}\setlength\parskip{0.4em}
\raggedbottom
% A title with its table or plot. No page ends between them.
\newenvironment{entry}[1]
  {\par\vspace{2em plus 1em}\begin{minipage}{\linewidth}\raggedright\textbf{#1}\par\medskip}
  {\end{minipage}\par}
\newcommand\plot[1]{{\centering\sbox0{\includegraphics{#1}}%
  \ifdim\ht0>0.85\textheight\resizebox{!}{0.85\textheight}{\usebox0}\else\usebox0\fi\par}}
\begin{document}
\raggedright"""


def document(report: Report, typeset: dict[str, Typeset]) -> str:
    """Write a whole report as LaTeX, from its tables as they are `typeset`."""
    caveats = report.caveats
    opening = [*report.answer, *report.remarks, *caveats.warnings, " ".join(caveats.notes)]
    parts = [
        _PREAMBLE,
        rf"\section*{{Experiment {_text(report.experiment)}}}",
        *map(_text, opening),
        *(part for entry in on_page(report) for part in _parts(entry, typeset)),
        r"\section*{Methods}",
        *map(_text, methods_of(report)),
        r"\end{document}",
    ]
    return "\n\n".join(filter(None, parts)) + "\n"


def _parts(entry: Entry, typeset: dict[str, Typeset]) -> list[str]:
    if isinstance(entry.item, Table):
        pages = typeset[entry.name].pages(entry.item.notes)
    else:
        pages = [f"\\plot{{{entry.name}.pdf}}\n\\scriptsize {_text(entry.item.caption)}\n"]
    title = _text(entry.item.title)
    parts: list[str] = []
    for page in pages:
        heading = f"{title} (continued)" if parts else title
        parts.append(f"\\begin{{entry}}{{{heading}}}\n{page}\\end{{entry}}")
    return parts


def _text(text: str) -> str:
    return paragraph(text, _LONGEST_WORD)
