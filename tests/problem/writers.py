"""A problem in every layout, written without the product's help."""

import io
import json

import openpyxl

from iga.problem.readers import read_content
from tests.support import dense


def _text(lines, gap=" "):
    return "".join(gap.join(map(str, line)) + "\n" for line in lines)


def _workbook(lines):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for line in lines:
        book.active.append(line)
    book.save(file)
    return file.getvalue()


def written(problem, base=1):
    """By layout: the content, and whether it holds the costs."""
    costs = [int(cost) if cost % 1 == 0 else cost for cost in problem.costs.tolist()]
    size, columns = [problem.n_rows, problem.n_columns], range(problem.n_columns)
    sets = [[row + base for row in problem.rows(at)] for at in columns]
    rows = [[column + 1 for column in problem.columns(at)] for at in range(problem.n_rows)]
    costed = [[cost, *own] for cost, own in zip(costs, sets, strict=True)]
    names, elements = [f"s{at}" for at in columns], [f"e{at:03}" for at in range(problem.n_rows)]
    lists = [[elements[row] for row in problem.rows(at)] for at in columns]
    named = list(zip(names, costs, lists, strict=True))
    table = [
        ["name", "cost", "covers"],
        *([name, cost, " ".join(own)] for name, cost, own in named),
    ]
    flags = dense(problem).astype(int)
    terms = [" + ".join(f"x[{column}]" for column in row) for row in rows]
    objective = " + ".join(f"{cost} x[{at + 1}]" for at, cost in enumerate(costs))
    layouts = {
        "rows": _text([size, costs, *([len(row), *row] for row in rows)]),
        "columns": _text(
            [size, *([c, len(own), *(r + 1 - base for r in own)] for c, *own in costed)]
        ),
        "sized-cost-lines": _text([size, *costed]),
        "cost-lines": _text(costed),
        "csv": _text(table, ","),
        "xlsx": _workbook(table),
        "pairs": _text(
            [["set", "element", "cost"], *([n, e, c] for n, c, own in named for e in own)], ","
        ),
        "matrix": _text(
            [
                ["", *names],
                *([e, *line] for e, line in zip(elements, flags, strict=True)),
                ["cost", *costs],
            ],
            ",",
        ),
        "set-matrix": _text(
            [["", *elements], *([n, *line] for n, line in zip(names, flags.T, strict=True))], ";"
        ),
        "json": json.dumps([{"id": n, "cost": c, "members": own} for n, c, own in named]),
        "lp": _text([["min"], [objective], ["st"], *([each, ">= 1"] for each in terms), ["bin"]])
        + " ".join(f"x[{at + 1}]" for at in columns)
        + "\nend",
        "sized-lines": _text([size, *sets]),
        "lines": _text(sets),
        "hgr": _text([["p hs", *size[::-1]], *rows]),
    }
    if all(len(row) == 3 for row in rows):
        layouts["steiner"] = _text([size[::-1], *rows])
    uncosted = ("set-matrix", "sized-lines", "lines", "hgr", "steiner")
    return {
        layout: (text.encode() if isinstance(text, str) else text, layout not in uncosted)
        for layout, text in layouts.items()
    }


def read(content, format=None):
    notes = []
    data = content.encode() if isinstance(content, str) else content
    return read_content(data, format, False, notes), " ".join(notes)
