"""Tables in LaTeX, as pdflatex sets them."""

import re
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest

from iga.report.tables.table import Column, Table
from iga.report.tables.tex_text import escaped
from tests.report.typeset import tex, tex_pages

needs_pdflatex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
WORDS = ["M" * 60, "a_b=[1,2] % & $x^$ \\ <i>| " * 3, "0" * 70, '"a" --b \u03b1', "[x]", "*"]


def compiled(folder, file):
    """The number of pages. Nothing may stick out of the text, sideways or downwards."""
    command = ["pdflatex", "-no-shell-escape", "-halt-on-error", file]
    log = subprocess.check_output(command, cwd=folder, stdin=subprocess.DEVNULL).decode("latin-1")
    assert re.findall("Overfull.*|Float too large.*", log) == []
    return int(re.search(r"\((\d+) pages?,", log)[1])


def typeset(folder, body, preamble="[11pt,a4paper]{article}"):
    source = rf"\documentclass{preamble}\begin{{document}}{body}\end{{document}}"
    (folder / "all.tex").write_text(source, "utf-8")
    return compiled(folder, "all.tex")


def wide_table(configurations, lines, digits=3, names=None):
    names = names or [f"c{number}" for number in range(configurations)]
    columns = [
        Column(heading, ["-" + "8" * digits] * lines, over=(name,), bold={0})
        for name in names
        for heading in ("Best", "CPU s")
    ]
    key = Column("Instance", [f"line{line}" for line in range(lines)], False)
    return Table("", [key], columns, pd.DataFrame(), ["A note."])


def tabulars(source):
    return re.findall(r"\\toprule\n(.*?)\\bottomrule", source, re.DOTALL)


def test_a_long_table_is_cut_between_lines_and_repeats_its_heading():
    table = wide_table(4, 65)
    assert [(it.count("line"), it.count("CPU s")) for it in tabulars(tex(table))] == [
        (33, 4),
        (32, 4),
    ]
    assert [page.count("A note.") for page in tex_pages(table)] == [1, 1]


@pytest.mark.parametrize("configurations", range(1, 25))
def test_a_wide_table_is_cut_between_configurations_and_leaves_none_alone(configurations):
    counts = [it.count("Best & CPU s") for it in tabulars(tex(wide_table(configurations, 3)))]
    assert sum(counts) == configurations
    assert len(counts) == -(-configurations // 5)
    assert max(counts) - min(counts) <= 1


@needs_pdflatex
@pytest.mark.parametrize(
    ("preamble", "float_"),
    [
        ("{article}", "table"),
        ("[11pt,a4paper]{article}", "table"),
        (r"[12pt]{report}\usepackage{booktabs}", "table"),
        ("[twocolumn]{article}", "table*"),
        (r"[twocolumn]{article}\usepackage{graphicx,booktabs}", "table"),
    ],
)
def test_every_table_fits_a_float(demo, tmp_path, preamble, float_):
    rng = np.random.default_rng(0)
    texts = [Column(word, WORDS, False) for word in WORDS[:3]]
    tables = [
        Table("", texts[:1], texts[1:], pd.DataFrame(), WORDS),
        wide_table(len(WORDS), 2, names=WORDS),
        *(wide_table(*rng.integers(1, [12, 50, 9])) for _ in range(8)),
    ]
    pages = [page for table in tables for page in tex_pages(table)]
    for file in (demo / "report").glob("*.csv"):
        parts = file.parent.glob(f"{file.stem}-*.tex")
        pages += [it.read_text("utf-8") for it in [*parts] or file.parent.glob(f"{file.stem}.tex")]
    floats = (rf"\begin{{{float_}}}\caption{{A}}{page}\end{{{float_}}}\clearpage" for page in pages)
    assert typeset(tmp_path, "\n".join(floats), preamble) == len(pages)


@needs_pdflatex
def test_any_sign_passes_pdflatex(tmp_path):
    signs = map(chr, [*range(0x250), 0x3B1, 0x4E2D, 0x1F600])
    assert typeset(tmp_path, r"\par ".join(map(escaped, signs))) > 10


@needs_pdflatex
def test_the_whole_report_compiles_as_it_is(demo, tmp_path):
    folder = shutil.copytree(demo / "report", tmp_path / "report")
    source = (folder / "report.tex").read_text("utf-8")
    for plot in folder.glob("*.pdf"):
        assert f"{{{plot.name}}}" in source
    for table in re.findall(r'aria-labelledby="(\w+)"', (folder / "index.html").read_text("utf-8")):
        assert all(
            piece in source for piece in tabulars((folder / f"{table}.tex").read_text("utf-8"))
        )
    assert compiled(folder, "report.tex") > 5
