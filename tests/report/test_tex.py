import re
import shutil
import subprocess

import pandas as pd
import pytest

import iga
from iga.library.published import TITLES
from iga.report.tables.formats import Table
from iga.report.tables.tex_text import escaped
from tests.report.test_tables import published_as_runs

pytestmark = pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex on the PATH")


@pytest.mark.parametrize("columns", ["onecolumn", "twocolumn"])
def test_every_table_fits_a_default_article(demo, tmp_path, columns):
    runs = pd.concat(published_as_runs("BeCh", label) for label in [*TITLES, "W" * 90])
    runs["decstation_seconds_to_best"] = runs["decstation_seconds"] / 7
    words = ["M" * 200, "a_b=[1,2] % & $x^$ \\ <i>| " * 9, "0" * 70, '"a" --b']
    frames = (
        iga.table2(runs),
        iga.table3(runs),
        pd.DataFrame(dict.fromkeys(words, words), pd.Index(words, name="x")),
    )
    tables = [Table("", frame, words).tex() for frame in frames]
    tables += [file.read_text() for file in (demo / "report").glob("*.tex")]
    signs = map(chr, [*range(0x250), 0x3B1, 0x4E2D, 0x1F600])
    tables.append(r"\par ".join(map(escaped, signs)))
    floated = rf"\begin{{table*}}{(demo / 'report' / 'ranking.tex').read_text()}\end{{table*}}"
    body = "\n\\clearpage\n".join([*tables, floated])
    (tmp_path / "all.tex").write_text(
        rf"\documentclass[{columns}]{{article}}\begin{{document}}{body}\end{{document}}", "utf-8"
    )
    command = ["pdflatex", "-no-shell-escape", "-halt-on-error", "all.tex"]
    log = subprocess.check_output(command, cwd=tmp_path, stdin=subprocess.DEVNULL).decode("latin-1")
    assert re.findall("Overfull.*", log) == []
    assert body.count("scpnrh5") == tables[1].count("scpnrh5") > 1
