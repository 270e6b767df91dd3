"""A table as LaTeX, with its own notes."""

from iga.report.tables.tex import Typeset


def tex(table):
    return Typeset(table).whole(table.notes)


def tex_pages(table):
    return Typeset(table).pages(table.notes)
