"""The report's page in a browser: printed, sent alone, in a frame and on a phone."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest

import iga
from tests.report.made_up import without_solution

pytestmark = pytest.mark.rendering
A4_TEXT_PIXELS = round(180 / 25.4 * 96)


@pytest.fixture(scope="module")
def with_failures(demo, tmp_path_factory):
    """A grid with long names, in which some runs failed, on enough instances for several pages."""
    runs = iga.load_runs(store=demo).query("variant in ['basic', 'new_cost', 'iga', 'bech']")
    runs = runs.loc[runs.index.repeat(8)].reset_index(drop=True)
    runs["instance"] += "-" + (runs.index % 8).astype(str)
    grid = {
        label: {"a_long_setting": f"value_{place // 2}", "another": place % 2}
        for place, label in enumerate(runs["label"].unique())
    }
    runs = runs.assign(
        label=[
            "mine a_long_setting={} another={}".format(*grid[it].values()) for it in runs["label"]
        ],
        settings=runs["label"].map(grid),
        variant="mine",
        shipped=False,
        **dict.fromkeys(
            ["changed", "varied", "label settings"], [["a_long_setting", "another"]] * len(runs)
        ),
    )
    runs = without_solution(runs, runs.index < 3).assign(error="RuntimeError: " + "too_long_" * 20)
    runs["feasible"] = runs["cost"].notna()
    return iga.write_report(runs, tmp_path_factory.mktemp("failures"))


@pytest.fixture(params=["demo", "failures"])
def report(request):
    if request.param == "demo":
        return request.getfixturevalue("demo") / "report/index.html"
    return request.getfixturevalue("with_failures")


def visible_cells(page):
    return page.evaluate(
        """[...document.querySelectorAll('figure')].map(figure => {
            const cells = [...figure.querySelectorAll('th, td')].filter(cell => cell.offsetWidth);
            return [...new Set(cells.map(cell => cell.innerText))].sort();
        })"""
    )


@pytest.mark.slow
def test_a_printed_page_has_every_cell_within_its_margins(report, page):
    page.goto(report.as_uri())
    on_screen = visible_cells(page)
    page.set_viewport_size({"width": A4_TEXT_PIXELS, "height": 1000})
    page.emulate_media(media="print")
    assert page.locator(".on-paper").count() > 1
    assert visible_cells(page) == on_screen
    edges = "[...document.querySelectorAll('td, img')].map(it => it.getBoundingClientRect().right)"
    assert max(page.evaluate(edges)) <= A4_TEXT_PIXELS


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs pdftotext")
def test_no_printed_title_is_parted_from_its_table(report, page, tmp_path):
    page.goto(report.as_uri())
    titled = [
        (figure.locator("h2").inner_text(), figure.locator("tbody td").first.inner_text())
        for figure in page.locator("figure:has(table)").all()
    ]
    page.pdf(path=tmp_path / "page.pdf", format="A4")
    command = ["pdftotext", "-layout", tmp_path / "page.pdf", "-"]
    sheets = subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout
    for title, first_cell in titled:
        below = re.search(rf"^\f?\s*{re.escape(title)}\s*$([^\f]*)", sheets, re.M)[1]
        assert re.search(rf"^\s*{re.escape(first_cell)}\s", below, re.M), title


def test_the_page_alone_has_no_dead_link_and_gives_its_tables(report, page, tmp_path):
    page.goto(Path(shutil.copy(report, tmp_path)).as_uri())
    page.get_by_text("not in its report's folder").wait_for()
    assert page.locator("a:not([href^='#'])").count() == 0
    assert "anytime.pdf" in page.locator("body").inner_text()
    for name in ("ranking.tex", "instances.csv" if "failures" in str(report) else "table3.csv"):
        source = page.locator(f"[data-file='{name}']")
        source.locator("summary").click()
        with page.expect_download() as download:
            source.locator(".save").click()
        assert download.value.suggested_filename == name
        assert Path(download.value.path()).read_bytes() == (report.parent / name).read_bytes()
        source.locator(".copy").click()
        assert source.locator(".copy").inner_text() == "Copied"


def test_in_a_frame_the_files_are_named(with_failures, page, tmp_path):
    viewer = tmp_path / "viewer.html"
    viewer.write_text(f'<iframe sandbox="allow-scripts" src="{with_failures.as_uri()}"></iframe>')
    page.goto(viewer.as_uri())
    frame = page.frame_locator("iframe")
    frame.get_by_text("This viewer follows no links").wait_for()
    assert frame.locator("a:not([href^='#']), .save:visible").count() == 0


def test_a_long_table_keeps_its_headings_and_links_its_parts(with_failures, page):
    page.goto(with_failures.as_uri())
    figure = page.locator("figure:has(#instances)")
    box, heading = figure.locator(".scroll"), figure.locator("thead").first
    box.evaluate("box => box.scrollTop = 300")
    assert box.evaluate("box => box.scrollTop") > 0
    assert heading.bounding_box()["y"] == pytest.approx(box.bounding_box()["y"], abs=3)
    parts = {it.name for it in with_failures.parent.glob("instances-*.tex")}
    assert len(parts) > 1
    assert parts < {link.get_attribute("href") for link in figure.locator("a").all()}
    assert not page.get_by_text("not in its report's folder").is_visible()


def test_on_a_phone_a_table_says_that_it_scrolls_and_keeps_all_its_settings(with_failures, page):
    page.set_viewport_size({"width": 360, "height": 700})
    page.goto(with_failures.as_uri())
    figure = page.locator("figure:has(#ranking)")
    figure.locator(".wide").evaluate("box => box.scrollLeft = 999")
    added = "cell => getComputedStyle(cell, '::after').content"
    assert "scroll the table sideways" in figure.locator(".hint").evaluate(added)
    first = figure.locator("thead th").first
    assert first.bounding_box()["x"] == pytest.approx(figure.bounding_box()["x"])
    assert (first.inner_text(), "another" in first.evaluate(added)) == ("a_long_setting", True)
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
