"""MLflow's UI in a real browser: each place that we fill."""

import re
import shutil

import pytest

import iga
from tests.store.browser import IS_OLDEST, column, description, follow, opened_ui
from tests.support import (
    DATA,
    QUICK,
    command,
    stored,
    wait_until,
)

pytestmark = pytest.mark.slow
MARKUP = "*a* _b_ `c` <i>d [e](f) @g :smile: www.h.org $i$ j|k.txt"
CURVES = (
    "SELECT run_uuid FROM metrics WHERE key = 'best_cost' GROUP BY run_uuid ORDER BY count(*) DESC"
)


@pytest.fixture
def ui(demo_copy):
    """`iga ui` on the demo study, and on a sweep over a file whose name is all markup."""
    shutil.copy(DATA / "inputs/rows.txt", demo_copy / MARKUP)
    sweep = "-m", QUICK[1], "variant.genetic.population=4,40", "seeds=2"
    command(demo_copy, "run", *sweep, "instances='*k.txt'")
    with opened_ui(demo_copy, "--experiment", "paper-demo") as opened:
        yield opened


def check_view(page):
    ranking = iga.ranking(iga.load_runs("paper-demo"))
    means = list(map(float, column(page, "mean deviation")))
    assert means == pytest.approx(list(ranking["mean %"]), abs=0.005)
    assert list(ranking.loc[column(page, "Run Name"), "mean %"]) == list(ranking["mean %"])
    ranks = list(map(int, column(page, "rank")))
    assert ranks == sorted(ranks)
    assert set(column(page, "runs")) == {"12"}
    assert all(float(text) > 0 for text in column(page, "DECstation seconds"))


def test_every_place_and_the_ways_between_them(ui, page):
    page.set_viewport_size({"width": 2400, "height": 1200})
    assert ui.link("Experiment paper-demo") == ui.view
    ui.link("The report of paper-demo")
    page.goto(ui.view)
    check_view(page)

    page.locator(".ag-row").get_by_role("link", name="iga", exact=True).click()
    for again in (lambda: None, page.reload):
        again()
        page.get_by_text("iga run variant=iga seeds=2 suite=demo").first.wait_for()
        assert "population: 200" in page.locator("pre", has_text="_target_").text_content()
    run = follow(page, "demo11")
    run.get_by_text(
        re.compile(r"iga run variant=iga seed=\d 'instances=\[demo11\]'")
    ).first.wait_for()
    run.close()

    # After Back or a reload the order stays, and one click brings the columns back.
    for leave in (page.go_back, page.reload):
        leave()
        assert column(page, "Run Name")[-1] == iga.ranking(iga.load_runs("paper-demo")).index[-1]
    page.get_by_role("link", name="Experiments").first.click()
    page.get_by_role("link", name="paper-demo").first.click()
    page.wait_for_url(re.compile(r"/experiments/\d"))
    view = follow(description(page), "Open the ranking")
    view.set_viewport_size({"width": 2400, "height": 1200})
    view.locator('[col-id*="`runs`"]').first.wait_for()
    check_view(view)
    view.close()
    assert (
        "the lowest mean deviation" in page.locator("p", has_text="Open the ranking").inner_text()
    )
    assert page.locator("td", has_text="4 Criteria, exact C4").count() == 1

    report = follow(page, "Open the report")
    address = ui.link("The report of paper-demo").partition("?")[0]
    report.wait_for_url(lambda url: url.startswith(address), timeout=15_000)
    for again in (lambda: None, report.reload):
        again()
        inner = report.frame_locator("iframe")
        inner.get_by_role("link", name="Figure 1").click()
        figure = inner.locator("#figure1-plot")
        wait_until(lambda figure=figure: figure.bounding_box()["y"] < 600, 30)
        assert inner.locator("figure:has(#table2) td").count() > 20
    report.close()

    page.goto(
        f"{ui.view.partition('?')[0].removesuffix('/runs')}/runs/"
        f"{stored('mlflow.db', CURVES)[0][0]}/model-metrics"
    )
    page.locator(".scatterlayer .js-line").first.wait_for(state="attached")
    lengths = page.evaluate(
        "[...document.querySelectorAll('.js-plotly-plot')].map(plot => plot.data[0].y.length)"
    )
    assert max(lengths) > 2

    ui.link("The report of iga")
    page.goto(ui.link("Experiment iga"))
    if IS_OLDEST:
        page.reload()
    assert sorted(column(page, "genetic.population")) == ["4", "40"]
    page.locator(".ag-row a").first.click()
    cell = page.locator("td", has_text="k.txt").first
    assert (cell.text_content(), cell.locator("*").count()) == (MARKUP, 1)
    page.go_back()
    note = description(page).locator("p", has_text="Deviation is from a lower bound")
    assert (MARKUP in note.text_content(), note.locator("*").count()) == (True, 0)
