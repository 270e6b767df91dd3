import re
import shutil
from pathlib import Path

import pandas as pd
import pytest

import iga
from iga.common.files import replace_files
from iga.report.formats import Table
from tests.support import DATA, QUICK, command

NASTY = "=SUM(1) <script>alert('x')<\\script> \"a_b\" 5% & $x^$ |"


def test_the_demo_report_is_whole_and_shows_nothing_published(demo):
    report = demo / "report"
    for table in ("table2", "table3"):
        for suffix in ("csv", "md", "tex"):
            text = (report / f"{table}.{suffix}").read_text()
            assert "measured" in text
            assert not re.search("BeCh|CFT", text)
    assert (report / "figure1.pdf").read_bytes().startswith(b"%PDF")
    assert (report / "figure1.png").read_bytes().startswith(b"\x89PNG")
    assert "generated" in (demo / "stdout").read_text()
    assert "\x1b" not in (demo / "stdout").read_text()

    runs = pd.read_csv(report / "runs.csv")
    best = runs.query("variant == 'basic'").groupby(["set", "instance"])["deviation_pct"].min()
    table2 = pd.read_csv(report / "table2.csv", index_col="set")
    assert len(runs) == 60
    assert table2.loc["Overall", "Basic measured deviation %"] == pytest.approx(
        best.groupby("set").mean().mean()
    )
    assert "iga_plus (ours) measured deviation %" in table2


def test_the_page_stands_alone(demo, page, tmp_path):
    alone, requests, errors = Path(shutil.copy(demo / "report/index.html", tmp_path)), [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("console", errors.append)
    page.goto(alone.as_uri())
    assert ([url for url in requests if not url.startswith("data:")], errors) == (
        [alone.as_uri()],
        [],
    )
    drawn = page.evaluate("[...document.images].filter(i => i.naturalWidth).map(i => i.alt)")
    assert drawn == [
        "Configurations",
        "Figure 1",
        "Convergence",
        "Weights in iga",
        "Crossover shares in iga",
    ]
    assert page.locator("[aria-labelledby=claims] [data-verdict]").count() == 8
    assert page.locator("[aria-labelledby=table3] tbody tr").count() == 6
    page.set_viewport_size({"width": 400, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") <= 400


def test_a_sweep_reports_itself_and_says_what_is_missing(tmp_path):
    sweep = "run", "-m", "suite=demo1", "workers=1", *QUICK
    command(tmp_path, *sweep, "seeds=2", "variant.genetic.crossovers.pux.keep=0.5,0.9")
    command(tmp_path, *sweep, "seeds=1")
    said = command(tmp_path, "report").stdout
    summary = pd.read_csv(tmp_path / "report/summary.csv")
    rest = "stop.generations=3"
    labels = [f"iga population=20 {keep}{rest}" for keep in ("keep=0.5 ", "keep=0.9 ", "")]
    assert summary["configuration"].tolist() == labels
    assert f"iga population=20 {rest} is missing 2 of 4 runs" in said
    assert (
        "Did you mean iga-demo"
        in command(tmp_path, "report", "--experiment", "iga-dmeo", status=2).stderr
    )


def test_users_names_stay_text(tmp_path, page):
    shutil.copy(DATA / "inputs/rows.txt", tmp_path / NASTY)
    (tmp_path / "variant").mkdir()
    (tmp_path / "variant/_a$x^$%.yaml").write_text("defaults: [iga, _self_]")
    quoted = "'" + NASTY.replace("'", "\\'") + "'"
    overrides = f"instances=[{quoted}]", f"tracking.experiment={quoted}", "variant='_a$x^$%'"
    command(tmp_path, "run", *overrides, "seeds=1", "workers=1", "--config-dir", ".")
    assert NASTY in command(tmp_path, "report", "--experiment", NASTY).stdout
    report = tmp_path / "report"
    assert pd.read_csv(report / "runs.csv")["instance"].item() == f"'{NASTY}"
    assert pd.read_csv(report / "table3.csv")["problem"].item() == f"'{NASTY}"
    page.goto((report / "index.html").as_uri())
    assert page.locator("script").count() == 0
    assert page.locator("h1").inner_text() == f"Experiment {NASTY}"
    assert page.locator("[aria-labelledby=table3] tbody td").first.inner_text() == NASTY


def test_latex_and_markdown_are_escaped():
    table = Table("", pd.DataFrame({"x": [1]}, pd.Index(["[a_b] 5% & $x^$ \\ <i>|"], name="n")))
    tex = (
        r"{[}a\_b{]} 5\% \& \$x\textasciicircum{}\$ \textbackslash{} "
        r"\textless{}i\textgreater{}\textbar{} & 1 \\"
    )
    assert tex in table.tex().splitlines()
    assert r"| \[a_b\] 5% &amp; \$x^\$ \\ &lt;i&gt;\| | 1 |" in table.markdown().splitlines()


@pytest.mark.parametrize("failing_move", range(5))
def test_files_are_replaced_whole_or_not_at_all(tmp_path, monkeypatch, failing_move):
    def contents():
        return {file.name: file.read_bytes() for file in tmp_path.iterdir()}

    old, new = (
        {"a": b"1", "b": b"2", "stale": b"3", "mine": b"4"},
        {"a": b"5", "b": b"6", "stale": None},
    )
    replace_files(tmp_path, old)
    moves, move = iter(range(99)), Path.replace

    def failing(source, target):
        if next(moves) == failing_move:
            raise OSError(28, "No space left on device")
        return move(source, target)

    monkeypatch.setattr(Path, "replace", failing)
    with pytest.raises(iga.IgaError, match="nothing was changed: No space"):
        replace_files(tmp_path, new)
    assert contents() == old
    replace_files(tmp_path, new)
    assert contents() == {"a": b"5", "b": b"6", "mine": b"4"}
