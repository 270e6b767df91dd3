"""MLflow's UI in a real browser, left open while a user launches sweeps, deletes and edits."""

import re
import shlex
from contextlib import ExitStack

import pytest

import iga
from iga.browsing import view
from iga.store.descriptions import NOTE
from tests.store.browser import IS_OLDEST, column, description, follow, opened_ui
from tests.store.test_browsing import SWEEP, Shown
from tests.store.test_following import WAITING, WAITING_SWEEP
from tests.support import QUICK, command, covers, finish, kill_tree, start, wait_until, write_files

pytestmark = pytest.mark.slow
FIRST_SCREEN = {"width": 1440, "height": 900}


def visit(page, address):
    page.goto("about:blank")
    page.goto(address)
    if IS_OLDEST:
        page.reload()


def ranks_in(store, name):
    parents = Shown(name, store).runs("configuration")
    return [parent.data.metrics.get("rank") for parent in parents]


def right_edge(elements):
    box = elements.first.bounding_box()
    return box["x"] + box["width"]


def act_on(page, row, action):
    """Tick a row of the table, and delete or restore it as a user does."""
    page.locator(f"{row} input[type=checkbox]:visible").first.click()
    page.get_by_role("button", name=action, exact=True).click()
    dialog = page.get_by_role("dialog")
    dialog.get_by_role("button", name=re.compile(f"^{action}")).first.click()
    dialog.wait_for(state="hidden")


@pytest.mark.parametrize("is_served", [False, True])
def test_the_open_ui_follows_a_sweep_and_a_deletion(work, page, request, is_served):
    env = request.getfixturevalue("server").env if is_served else {}
    store = env.get("MLFLOW_TRACKING_URI")
    write_files(work, WAITING)
    page.set_viewport_size({"width": 2000, "height": 1000})
    command(work, "run", *QUICK, "instances=[demo11]", "seeds=1", env=env)
    with opened_ui(work, "--follow", env=env) as ui, ExitStack() as cleanup:
        ui.link("The report of iga")
        sweep = start(work, *WAITING_SWEEP, "tracking.experiment=new", env=env)
        cleanup.callback(kill_tree, sweep)
        client = Shown("iga", store).client
        new = wait_until(lambda: client.get_experiment_by_name("new")).experiment_id
        ranking = re.sub(r"/experiments/\d+", f"/experiments/{new}", ui.view)
        running = "tags.`iga.progress` = 'running, 2 of 3'"
        wait_until(lambda: client.search_runs([new], running))
        visit(page, ranking)
        assert sorted(column(page, "iga.progress")) == ["running, 2 of 3", "waiting"]
        description(page)

        (work / "go").touch()
        finish(sweep)
        report = ui.link("The report of new")
        visit(page, report)
        page.frame_locator("iframe").get_by_text("6 runs").first.wait_for()

        sweep = ["run", "-m", QUICK[1], "variant.genetic.population=4,40", "instances=[demo32]"]
        command(work, *sweep, "seeds=2", "tracking.experiment=ranked", env=env)
        ranked = Shown("ranked", store)
        ranking = re.sub(r"/experiments/\d+", f"/experiments/{ranked.id}", ui.view)
        visit(page, ranking)
        assert column(page, "rank") == ["1", "2"]
        act_on(page, '.ag-row[row-index="0"]', "Delete")
        wait_until(lambda: ranks_in(store, "ranked") == [1])
        visit(page, ranking)
        assert column(page, "rank") == ["1"]


def test_an_ablation_and_its_runs_can_be_read(work, page, succeed):
    succeed("run", "experiment=criteria", *QUICK, "suite=demo", "seeds=2")
    shown, runs = Shown("criteria-demo"), iga.load_runs()
    parents = shown.runs("configuration")
    # MLflow 3.1 cannot set the order of the columns, and so needs a wider screen.
    page.set_viewport_size({"width": 2800, "height": 1000} if IS_OLDEST else FIRST_SCREEN)
    with opened_ui(work) as ui:
        visit(page, ui.view)
        names = column(page, "Run Name")
        assert {"baseline", "without C2", "hill_climber=false"} < set(names)
        assert column(page, "iga.verdict") == [it.data.tags["iga.verdict"] for it in parents]
        assert column(page, "mean difference")[names.index("baseline")] == "0"
        table = page.locator(".ag-root")
        assert right_edge(page.locator('.ag-row [col-id*="iga.verdict"]')) <= right_edge(table)

        visit(page, f"{ui.view}&compareRunsMode=CHART")
        charts = page.get_by_test_id("experiment-view-compare-runs-card").locator("h4")
        assert charts.first.inner_text() == "mean deviation"
        assert charts.count() <= 3

        visit(page, ui.view)
        for row in (0, 1):
            page.locator(f'.ag-row[row-index="{row}"] input[type=checkbox]').first.click()
        page.get_by_role("button", name="Compare", exact=True).click()
        plotted = page.locator(".parcoords .axis-title")
        wait_until(lambda: plotted.count() == 2, 90)
        assert plotted.last.text_content() == "mean_deviation_pct"

        page.set_viewport_size({"width": 1900, "height": 1000})
        run = shown.runs("run")[0]
        visit(page, ui.view.partition("#")[0] + view.run_link(shown.id, run.info.run_id))
        cover = page.locator("p", has_text="counted from 1").text_content().partition(": ")[2]
        key = (
            run.data.tags["iga.label"],
            run.data.params["instance"],
            int(run.data.params["seed"]),
        )
        assert cover == ", ".join(str(column + 1) for column in sorted(covers(runs)[key])) + "."
        assert right_edge(page.get_by_text(run.info.run_id, exact=True)) < 1900
        pasted = page.locator("code", has_text="iga run").inner_text()
        assert right_edge(page.locator("code", has_text="iga run")) < 1900
    (elsewhere := work / "elsewhere").mkdir()
    command(elsewhere, *shlex.split(pasted)[1:])
    assert list(iga.load_runs(store=elsewhere)["cover"]) == [covers(runs)[key]]


def test_the_ui_follows_a_restored_configuration_and_an_edited_description(work, page, succeed):
    succeed(*SWEEP)
    shown = Shown()
    winner = shown.parent(40).info.run_id
    children = shown.runs("run", f"tags.`mlflow.parentRunId` = '{winner}'")
    page.set_viewport_size({"width": 2800, "height": 1200})
    with opened_ui(work) as ui:
        ui.link("The report of iga-demo")
        edited = Shown().description.replace("is set against", "is, as planned, set against")
        shown.client.set_experiment_tag(shown.id, NOTE, edited)
        for run in [winner, *(child.info.run_id for child in children)]:
            shown.client.delete_run(run)
        wait_until(lambda: shown.ranks() == {4: 1} and "Below is an edited" in Shown().description)
        visit(page, ui.view)
        description(page).get_by_text("Below is an edited copy").wait_for(state="attached")
        assert "set against" not in page.locator("p", has_text="Open the rank").first.inner_text()

        shown.client.restore_run(winner)
        wait_until(lambda: "Restoring a configuration" in Shown().description)
        visit(page, ui.view)
        assert column(page, "iga.progress") == ["done", "its runs are deleted"]
        deleted = follow(description(page), "open its deleted runs")
        wait_until(lambda: len(column(deleted, "Run Name")) > 1)
        act_on(deleted, ".ag-header", "Restore")
        wait_until(lambda: shown.ranks() == {40: 1, 4: 2})
        wait_until(lambda: shown.parent(40).data.metrics["runs"] == len(children))
