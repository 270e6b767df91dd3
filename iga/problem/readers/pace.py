"""The layouts of the PACE challenge: hitting sets (.hgr) and dominating sets (.gr)."""

import re

import numpy as np

from iga.common.arrays import Integers
from iga.common.errors import InputError
from iga.problem.convert import Incidence
from iga.problem.limits import check_size
from iga.problem.problem import Problem
from iga.problem.readers.foreign import ForeignError, refuse_by_words
from iga.problem.readers.source import Source
from iga.problem.readers.text import line_of
from iga.problem.readers.tokens import Tokens
from iga.problem.sparse import lists_from, transpose

_GAP = r'[ \t,;"]'
_HEADER = re.compile(
    rf"^{_GAP}*+p{_GAP}++([a-z]++){_GAP}++(\d{{1,18}}){_GAP}++(\d{{1,18}}){_GAP}*+(#.*)?$",
    re.IGNORECASE | re.MULTILINE,
)
_COMMENT = re.compile(r'^[ \t"]*+[cC#].*', re.MULTILINE)
_KINDS = {"hs": "hgr", "ds": "gr"}
_HEAD = 1_000_000


def layout_of(text: str) -> str | None:
    header = _HEADER.search(text, 0, _HEAD)
    if header and header[1].lower() not in _KINDS:
        why = (
            f"line {line_of(text, header.start())}: p {header[1]} is another kind of problem "
            "than p hs (hitting set) or p ds (dominating set)"
        )
        try:
            refuse_by_words(text)
        except ForeignError as error:
            why += f": {error}"
        raise ForeignError(why)
    return _KINDS[header[1].lower()] if header else None


def read_hypergraph(source: Source) -> Problem:
    """Each line is a row, and lists its columns."""
    n_columns, lengths, items = _body(source, "hs")
    rows_of = transpose(lists_from(lengths, items), n_columns)
    return Problem(Incidence(len(lengths), rows_of), None, skip_uncoverable=True)


def read_graph(source: Source) -> Problem:
    """Each line is an edge. A vertex covers itself and its neighbours."""
    n_vertices, _, ends = _body(source, "ds")
    check_size(n_vertices, entries=n_vertices + len(ends))
    own = np.arange(n_vertices, dtype=np.uint32)
    columns = np.concatenate([own, ends[::2], ends[1::2]])
    rows = np.concatenate([own, ends[1::2], ends[::2]])
    rows_of = lists_from(np.bincount(columns), rows[columns.argsort(kind="stable")])
    return Problem(Incidence(n_vertices, rows_of), None, skip_uncoverable=True)


def _body(source: Source, kind: str) -> tuple[int, Integers, np.ndarray]:
    """The number of vertices, the length of each line, and the vertices from 0."""
    header = _HEADER.search(source.text)
    if header is None or header[1].lower() != kind:
        raise InputError(f"no line is a header such as p {kind} 6 5")
    n_vertices, n_lines = int(header[2]), int(header[3])
    check_size(n_lines if kind == "hs" else n_vertices, n_vertices, n_lines)
    source.skip_title(_COMMENT.sub("", source.text[: header.start()]))
    body = source.text[header.end() :].replace(",", " ")
    body = _COMMENT.sub("", body) if any(sign in body for sign in "cC#") else body
    tokens = Tokens(body, line_of(source.text, header.start()))
    values, lengths = tokens.values, tokens.line_lengths
    is_vertex = (values >= 1) & (values <= n_vertices) & (values == np.floor(values))
    for index in np.flatnonzero(~is_vertex)[:1]:
        raise InputError(
            f"line {tokens.line(int(index))}: there is no vertex {values[index]:.15g}; "
            f"they are numbered from 1 to {n_vertices}"
        )
    for line in np.flatnonzero((lengths != 2) & (kind == "ds"))[:1]:
        place = tokens.line(int(tokens.line_starts[line]))
        raise InputError(f"line {place}: an edge has two ends, not {lengths[line]}")
    if len(lengths) != n_lines:
        early = "the file ends early: " * (len(lengths) < n_lines)
        raise InputError(f"{early}the header announces {n_lines} lines, but {len(lengths)} follow")
    return n_vertices, lengths, (values - 1).astype(np.uint32)
