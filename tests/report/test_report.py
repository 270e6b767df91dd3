import re
import shutil
from pathlib import Path

import pandas as pd
import pytest
from matplotlib.figure import Figure

import iga
from iga.common.files import replace_files
from iga.report.data.results import Results
from iga.report.paper.agreement import agreement
from iga.report.tables.formats import markdown
from iga.report.tables.table import Column, Table
from tests.report.typeset import tex
from tests.support import DATA, QUICK, REPRODUCED

NASTY = "=SUM(1) <script>alert('x')<\\script> \"a_b\" 5% & $x^$ |"


def test_the_demo_report_is_whole_and_shows_nothing_published(demo):
    report = demo / "report"
    for table in ("table2", "table3"):
        for suffix in ("csv", "md", "tex"):
            text = (report / f"{table}.{suffix}").read_text()
            assert "measured" in text
            assert "& published" not in text
            assert not re.search(r"\w published (cost|dev)", text)
    assert (report / "figure1.pdf").read_bytes().startswith(b"%PDF")
    assert (report / "figure1.png").read_bytes().startswith(b"\x89PNG")
    for picture in report.glob("*.png"):
        fonts = picture.with_suffix(".pdf").read_bytes()
        assert (b"/FontFile2" in fonts, b"/Type3" in fonts) == (True, False)
    assert not any("(ours)" in file.read_text() for file in report.glob("*.tex"))
    assert "generated" in (demo / "stdout").read_text()
    assert "\x1b" not in (demo / "stdout").read_text()

    runs = pd.read_csv(report / "runs.csv")
    best = runs.query("variant == 'basic'").groupby(["set", "instance"])["deviation_pct"].min()
    table2 = pd.read_csv(report / "table2.csv", index_col="set")
    assert len(runs) == 12 * len(REPRODUCED)
    assert "84 of 84 of your runs agree" in (demo / "stdout").read_text().splitlines()[-1]
    assert table2.loc["Overall", "Basic measured deviation %"] == pytest.approx(
        best.groupby("set").mean().mean()
    )
    assert "iga_plus (ours) measured deviation %" in table2


def test_the_page_stands_alone(demo, page, tmp_path):
    alone, requests, errors = Path(shutil.copy(demo / "report/index.html", tmp_path)), [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("console", lambda message: errors.append(message.text))
    page.goto(alone.as_uri())
    page.get_by_text("not in its report's folder").wait_for()
    probe = alone.with_name("summary.png").as_uri()  # By this it sees that it is alone.
    assert [url for url in requests if not url.startswith("data:")] == [alone.as_uri(), probe]
    assert all("ERR_FILE_NOT_FOUND" in error for error in errors)
    drawn = page.evaluate("[...document.images].filter(i => i.naturalWidth).map(i => i.alt)")
    assert drawn == [
        "Critical differences",
        "Figure 1: quality and time",
        "Quality against effort",
        "Targets reached",
        "Configurations",
        "Convergence",
        "Weights",
        "Crossover shares",
    ]
    assert "the lowest mean deviation" in page.locator("h1 + *").inner_text()
    assert page.locator("[aria-labelledby=claims] [data-verdict]").count() == 10
    assert page.locator("[aria-labelledby=table3] tbody tr").count() == 6
    page.set_viewport_size({"width": 400, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") <= 400


def test_the_page_leads_to_every_table_figure_and_file(demo, page):
    page.goto((demo / "report/index.html").as_uri())
    shown = page.locator("figure:has(table, img)")
    assert shown.count() == page.locator(".scroll table, img").count()
    for figure in shown.all():
        assert figure.locator("figcaption p").inner_text().endswith(".")
        assert (
            page.locator(f"nav a[href='#{figure.locator('h2').get_attribute('id')}']").count() == 1
        )
    linked = {link.get_attribute("href") for link in page.locator(".files a").all()}
    files = {file.name for file in (demo / "report").iterdir()} - {"index.html"}
    assert {name for name in files - linked if not re.match("checks", name)} == set()
    assert linked <= files
    assert not re.search(r"new_cost|demo11|\(ours\)", " ".join(shown.all_inner_texts()))

    page.set_viewport_size({"width": 400, "height": 800})
    table = page.locator("[aria-labelledby=table2]")
    first, second = (table.locator("tbody td").nth(place) for place in (0, 1))
    before = first.bounding_box()["x"], second.bounding_box()["x"] - 50
    table.evaluate("table => table.parentElement.scrollLeft = 50")
    assert (first.bounding_box()["x"], second.bounding_box()["x"]) == pytest.approx(before)


def test_runs_that_differ_from_the_shipped_costs_are_listed(demo):
    runs = iga.load_runs(store=demo)
    runs.loc[0, "cost"] = 999
    count, differing = agreement(Results.of(runs))
    assert count.startswith("83 of 84 ")
    assert differing == "  basic on demo11, seed 0: yours 999, shipped 266"


@pytest.mark.rendering
@pytest.mark.slow
def test_a_sweep_reports_itself_and_says_what_is_missing(work, call, monkeypatch):
    sweep = (
        "run",
        "-m",
        "suite=demo1",
        "workers=1",
        *QUICK,
        "variant.genetic.mutation.per=position,child",
    )
    call(*sweep, "seeds=[4,7]", "variant.genetic.crossovers.pux.keep=0.5,0.9")
    call(*sweep, "seed=4")
    (work / "report").mkdir()
    (work / "report/specification.png").write_text("mine")
    said = call("report")[1]
    labels = "iga keep=0.66 mutation.per=position; iga keep=0.66 mutation.per=child"
    assert f"{labels} are missing 2 of 4 runs" in said
    assert "Every configuration of iga has population=20 stop.generations=3." in said
    assert not re.search("DECstation|not run", said + (work / "report/index.html").read_text())
    assert len(pd.read_csv(work / "report/ranking.csv")) == 6
    assert len(pd.read_csv(work / "report/factors.csv")) == 5
    assert set(iga.load_runs()["genetic.crossovers.pux.keep"]) == {0.5, 0.66, 0.9}
    assert (work / "report/heatmap.png").exists()
    assert "Did you mean iga-demo" in call("report", "--experiment", "iga-dmeo")[2]

    monkeypatch.setattr(Figure, "savefig", lambda *_, **__: None)
    call("run", "suite=demo1", "seeds=1", "tracking.experiment=other", *QUICK)
    call("report")
    assert not (work / "report/heatmap.png").exists()
    assert (work / "report/specification.png").read_text() == "mine"


@pytest.mark.rendering
@pytest.mark.usefixtures("work")
def test_users_names_stay_text(tmp_path, page, call, succeed):
    shutil.copy(DATA / "inputs/rows.txt", tmp_path / NASTY)
    (tmp_path / "variant").mkdir()
    (tmp_path / "variant/_a$x^$%.yaml").write_text("defaults: [iga, _self_]")
    quoted = "'" + NASTY.replace("'", "\\'") + "'"
    overrides = f"instances=[{quoted}]", f"tracking.experiment={quoted}", "variant='_a$x^$%'"
    succeed("run", *overrides, "seeds=1", "workers=1", "--config-dir", ".")
    assert NASTY in call("report", "--experiment", NASTY)[1]
    report = tmp_path / "report"
    assert pd.read_csv(report / "runs.csv")["instance"].item() == f"'{NASTY}"
    assert pd.read_csv(report / "instances.csv")["instance"].item() == f"'{NASTY}"
    assert not [file for file in report.iterdir() if re.match("claims|table|figure1", file.name)]
    page.goto((report / "index.html").as_uri())
    assert page.locator("script").count() == 0
    assert page.locator("h1").inner_text() == f"Experiment {NASTY}"
    assert page.locator("[aria-labelledby=instances] tbody td").first.inner_text() == NASTY


def test_latex_and_markdown_are_escaped():
    key = Column("n", ["[a_b] 5% & $x^$ \\ <i>|"], is_number=False)
    table = Table("", [key], [Column("x", ["1"])], pd.DataFrame())
    line = (
        r"{[}a\_b{]} 5\% \& \$x\textasciicircum{}\$ \textbackslash{} "
        r"\textless{}i\textgreater{}\textbar{} & 1 \\"
    )
    assert line in tex(table).splitlines()
    assert r"| \[a_b\] 5% &amp; \$x^\$ \\ &lt;i&gt;\| | 1 |" in markdown(table).splitlines()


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


def test_any_study_has_its_figures_by_set(demo):
    runs, sets = (pd.read_csv(demo / "report" / name) for name in ("runs.csv", "sets.csv"))
    expected = runs.groupby(["label", "set"])["deviation_pct"].mean().unstack()
    expected["Overall"] = expected.mean(axis=1)
    found = sets.pivot(index="configuration", columns="set", values="mean %")
    assert found.stack().to_dict() == pytest.approx(expected.stack().to_dict())
