"""What the store holds for MLflow's UI: ranks, descriptions, the report and users' remarks."""

import json
import math
import re
import shutil
import sqlite3
import zipfile
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest
import yaml

import iga
from iga.browsing import view
from iga.browsing.following import Follower
from iga.store import descriptions
from iga.store.descriptions import NOTE
from iga.store.location import Location
from iga.store.store import Store
from iga.store.tracking import mlflow
from tests.support import DATA, QUICK, command, store_as_released, stored

SWEEP = ["run", "-m", *QUICK[1:], "variant.genetic.population=4,40", "suite=demo", "seeds=2"]
NAME = "mlflow.runName"


class Shown:
    """An experiment, as MLflow's own client reads it."""

    def __init__(self, name="iga-demo", store=None):
        self.client = mlflow.MlflowClient(Location.of(store).uri)
        self.experiment = self.client.get_experiment_by_name(name)
        self.id, self.description = self.experiment.experiment_id, self.experiment.tags.get(NOTE)

    def runs(self, role, *terms):
        query = " and ".join([f"tags.`iga.role` = '{role}'", *terms])
        return self.client.search_runs([self.id], query, order_by=["metrics.rank", "run_name"])

    def parent(self, population):
        (run,) = self.runs("configuration", f"params.`genetic.population` = '{population}'")
        return run

    def ranks(self):
        found = [(it.data.params, it.data.metrics) for it in self.runs("configuration")]
        return {
            int(params["genetic.population"]): metrics["rank"]
            for params, metrics in found
            if not math.isnan(metrics.get("rank", math.nan))
        }


def open_ui():
    Follower(Store(Location.of()), chosen="").catch_up()


def test_the_view_has_the_reports_order_and_figures(demo):
    shown, runs = Shown("paper-demo", demo), iga.load_runs(store=demo)
    ranking, parents = iga.ranking(runs), shown.runs("configuration")
    for parent in parents:
        line, metrics = ranking.loc[parent.info.run_name], parent.data.metrics
        keys = ranking[["mean %", "mean rank"]].round(9).apply(tuple, axis=1)
        assert metrics["rank"] == 1 + sum(key < keys[line.name] for key in keys)
        assert metrics["mean deviation"] == pytest.approx(line["mean %"], abs=0.005)
        assert metrics["CPU seconds"] == pytest.approx(line["CPU s"], abs=0.005)
        assert {it.dataset.name for it in parent.inputs.dataset_inputs} == set(runs["instance"])
    columns = json.loads(shown.experiment.tags[view.TAG])["selectedColumns"]
    names = "rank,mean deviation,instances,runs,failures,DECstation seconds,CPU seconds"
    assert columns.pop(2) == "tags.`iga.progress`"
    assert columns == [f"metrics.`{name}`" for name in names.split(",")]
    assert (demo / "stdout").read_text().splitlines()[1] in shown.description.splitlines()[0]


def test_a_configuration_shows_its_settings_and_its_worst_instances_first(demo):
    shown, runs = Shown("paper-demo", demo), iga.load_runs(store=demo).query("label == 'iga'")
    (parent,) = shown.runs("configuration", "run_name = 'iga'")
    page = parent.data.tags[NOTE]
    assert "\n`iga run variant=iga seeds=2 suite=demo tracking.experiment=paper-demo`\n" in page
    settings = yaml.safe_load(re.search("```yaml(.*)```", page, re.S)[1])
    assert settings["variant"]["genetic"]["population"] == 200
    links = re.findall(r"\|\[(\w+)\]\(.*/runs/(\w+)\)", page)
    means = runs.groupby("instance")["deviation_pct"].mean()
    assert [means[name] for name, _ in links] == sorted(means, reverse=True)
    for name, run in links:
        worst = runs.loc[runs["instance"] == name, "cost"].max()
        assert shown.client.get_run(run).data.metrics["cost"] == worst


def test_each_run_has_its_label_its_set_and_its_cover(work, succeed):
    succeed("run", *QUICK, "suite=demo1", "seeds=1", "tracking.experiment=iga-demo")
    succeed("run", QUICK[1], "variant.genetic.crossover=pux", QUICK[0], "suite=demo", "seeds=1")
    shown, runs = Shown(), iga.load_runs()
    assert all("crossover=" in label for label in runs["label"])
    found = []
    for run in shown.runs("run"):
        cover = re.search(r"counted from 1: (.*)\.", run.data.tags[NOTE])[1]
        columns = [int(number) - 1 for number in cover.split(", ")]
        found.append((run.data.tags["iga.label"], run.data.tags["iga.set"], columns))
    expected = zip(runs["label"], runs["set"], map(sorted, runs["cover"]), strict=True)
    assert sorted(found) == sorted(expected)


@pytest.mark.slow
def test_a_trial_on_an_easy_instance_does_not_become_the_winner(work, succeed):
    succeed(*SWEEP)
    trial = ["run", *QUICK[1:], "variant.genetic.population=9", "tracking.experiment=iga-demo"]
    shutil.copy(DATA / "inputs/rows.txt", work)
    succeed(*trial, "instances=[rows.txt]", "seeds=2", "best_known=1000")
    shown = Shown()
    means = {it: shown.parent(it).data.metrics["mean_deviation_pct"] for it in (4, 9, 40)}
    assert min(means, key=means.get) == 9
    assert shown.ranks() == {40: 1, 4: 2}
    assert "Alone in a group, and so not ranked" in shown.description

    succeed(*trial, "instances=[demo12]", "seeds=1")
    shown, ranking = Shown(), iga.ranking(iga.load_runs())
    for population in (4, 9, 40):
        metrics = shown.parent(population).data.metrics
        mean = ranking.loc[f"iga population={population} stop.generations=3", "mean %"]
        assert metrics["mean deviation"] == pytest.approx(mean, abs=0.005)
        assert metrics["runs compared"] == 1


@pytest.mark.slow
def test_figures_follow_deletions_in_the_browser_and_by_command(work, succeed):
    succeed(*SWEEP)
    shown = Shown()
    for run in shown.runs("run", "params.instance LIKE 'demo3%'"):
        shown.client.delete_run(run.info.run_id)
    open_ui()
    metrics, runs = shown.parent(4).data.metrics, iga.load_runs()
    assert (metrics["runs"], metrics["instances"]) == (8, 4)
    assert math.isnan(metrics["set_demo3_deviation_pct"])
    mean = runs.loc[runs["genetic.population"] == 4, "deviation_pct"].mean()
    assert metrics["mean_deviation_pct"] == pytest.approx(mean)
    assert "on 4 instances" in Shown().description

    succeed("delete", "*population=40*", "--yes")
    assert shown.ranks() == {4: 1}
    assert "older than the latest changes" in Shown().description
    for run in shown.runs("run"):
        shown.client.delete_run(run.info.run_id)
    open_ui()
    assert (shown.ranks(), shown.parent(4).data.metrics["runs"]) == ({}, 0)
    assert "No run is recorded" in Shown().description
    assert not shown.runs("report")


@pytest.mark.slow
def test_a_restored_configuration_says_how_to_get_its_runs_back(work, succeed):
    succeed(*SWEEP)
    shown = Shown()
    parent = shown.parent(4).info.run_id
    children = [run.info.run_id for run in shown.runs("run", "params.`genetic.population` = '4'")]
    for run in (parent, *children):
        shown.client.delete_run(run)
    shown.client.restore_run(parent)
    open_ui()
    tags = shown.parent(4).data.tags
    assert tags["iga.progress"] == "its runs are deleted"
    assert re.search(rf"open its deleted runs\]\(\S*Deleted\S*{parent}", tags[NOTE])
    for run in children:
        shown.client.restore_run(run)
    open_ui()
    assert (shown.ranks(), shown.parent(4).data.tags["iga.progress"]) == ({40: 1, 4: 2}, "done")


def test_an_ablation_shows_each_change_with_the_reports_verdict(work, succeed):
    succeed(*SWEEP)
    shown, (test,) = Shown(), iga.compare(iga.load_runs()).to_dict("records")
    rows = {
        run.info.run_name: (run.data.metrics["mean difference"], run.data.tags["iga.verdict"])
        for run in shown.runs("configuration")
    }
    difference = pytest.approx(test["difference"], abs=0.005)
    verdict = test["outcome"].replace("not told apart", "not significant")
    assert rows == {"population=4": (0, "baseline"), "population=40": (difference, verdict)}
    succeed("run", "variant=basic", *QUICK, "suite=demo", "seeds=2")
    assert {run.data.tags.get("iga.verdict", "") for run in shown.runs("configuration")} == {""}
    assert "verdict" not in Shown().experiment.tags[view.TAG]


@pytest.mark.slow
def test_the_report_is_drawn_only_when_the_runs_have_changed(work, succeed):
    succeed(*SWEEP)
    assert not Shown().runs("report")
    open_ui()
    shown, before = Shown(), Path("mlflow.db").read_bytes()
    (report,) = shown.runs("report")
    assert report.info.run_name == "report"
    assert report.info.run_id in shown.description
    (page,) = work.glob("mlruns/*/artifacts/index.html")
    drawn = page.stat().st_mtime_ns
    open_ui()
    succeed("report")
    assert Path("mlflow.db").read_bytes() == before
    assert {it.path for it in shown.client.list_artifacts(report.info.run_id)} == {
        it.name for it in (work / "report").iterdir()
    }
    succeed(*SWEEP)
    open_ui()
    assert page.stat().st_mtime_ns == drawn

    succeed(*SWEEP, "seeds=3")
    open_ui()
    assert "36 runs" in page.read_text()
    assert [it.info.run_id for it in shown.runs("report")] == [report.info.run_id]
    assert "older than" not in Shown().description


@pytest.mark.slow
def test_a_copy_never_writes_beside_its_original(work, succeed, monkeypatch):
    succeed(*SWEEP)
    open_ui()
    original = {it: it.read_bytes() for it in work.glob("mlruns/**/*.*") if it.is_file()}
    for copy in (work / "far away/mlflow.db", work / "twin.db"):
        copy.parent.mkdir(exist_ok=True)
        monkeypatch.setenv("MLFLOW_TRACKING_URI", shutil.copy("mlflow.db", copy).as_posix())
        succeed(*SWEEP, "seeds=3")
        open_ui()
        shown = Shown()
        page = shown.client.download_artifacts(shown.runs("report")[0].info.run_id, "index.html")
        assert "36 runs" in Path(page).read_text()
    assert original == {it: it.read_bytes() for it in original}


def test_a_store_that_cannot_be_written_still_opens(demo_copy):
    with closing(sqlite3.connect("mlflow.db")) as database:
        database.execute("DELETE FROM experiment_tags WHERE key = ?", [NOTE])
        database.commit()
    with open("mlflow.db", "r+b") as file:  # Permissions would not stop root. This does.
        file.seek(18)
        file.write(b"\x03")
    before = Path("mlflow.db").read_bytes()
    with pytest.warns(UserWarning, match="out of date.*readonly"):
        open_ui()
    assert Path("mlflow.db").read_bytes() == before


@pytest.mark.slow
def test_a_users_edits_stay_and_travel_in_an_export(work, succeed, monkeypatch):
    shutil.copy("mlflow.db", "theirs.db")
    study = [*SWEEP, "tracking.tags.who=me", "tracking.note=given"]
    succeed(*study)
    shown = Shown()
    client, small, large = shown.client, shown.parent(4), shown.parent(40)
    run = shown.runs("run")[0]
    assert small.data.tags[NOTE].startswith("given\n\n[Back to the ranking]")
    client.update_run(small.info.run_id, name="4 | my favourite")
    client.set_tag(small.info.run_id, "who", "you")
    client.set_tag(small.info.run_id, NOTE, "All mine.")
    client.set_tag(large.info.run_id, NOTE, large.data.tags[NOTE] + "\n\nAnd after.")
    client.set_experiment_tag(shown.id, NOTE, f"Before.\n\n{shown.description}")
    client.set_experiment_tag(shown.id, "paper", "second")
    client.set_tag(run.info.run_id, NOTE, "Odd, see /home/ada/odd.txt")
    client.update_run(run.info.run_id, name="the odd one")

    def check(shown):
        small, large = shown.parent(4), shown.parent(40).data.tags[NOTE]
        assert (small.info.run_name, small.data.tags["who"]) == ("4 | my favourite", "you")
        assert small.data.tags[NOTE].startswith("All mine.")
        assert all(part in large for part in ("given", "seeds=3", "And after."))
        assert re.match(r"Before\.\n\n\[Open the ranking\].* 18 runs", shown.description, re.S)
        assert shown.experiment.tags["paper"] == "second"
        (odd,) = shown.runs("run", "run_name = 'the odd one'")
        return odd.data.tags[NOTE]

    succeed(*study, "seeds=3")
    open_ui()
    assert check(Shown()) == "Odd, see /home/ada/odd.txt"
    assert Shown().parent(4).data.tags[NOTE] == "All mine."
    succeed("export", "ours.zip")
    monkeypatch.setenv("MLFLOW_TRACKING_URI", "theirs.db")
    succeed("import", "ours.zip")
    theirs = Shown()
    assert check(theirs).startswith("Odd, see odd.txt\n\nTo repeat this run")
    theirs.client.set_tag(theirs.parent(4).info.run_id, "who", "they")
    succeed("import", "ours.zip")
    assert theirs.parent(4).data.tags["who"] == "they"


@pytest.mark.parametrize("tag", ["iga.key", "mlflow.parentRunId", "../x"])
def test_an_exports_remarks_cannot_pose_as_results(demo_copy, succeed, tag):
    succeed("export", "ours.zip")
    with zipfile.ZipFile("ours.zip") as ours, zipfile.ZipFile("forged.zip", "w") as forged:
        for name in ours.namelist():
            remarks = json.dumps({"experiment": {tag: "1"}})
            forged.writestr(name, remarks if name == "remarks.json" else ours.read(name))
    assert "is no tag" in succeed("import", "forged.zip", status=2)


@pytest.mark.parametrize("length", [20, 3000, None])
def test_an_edited_text_of_ours_is_marked_as_frozen(length):
    limit = descriptions.EXPERIMENT_LIMIT
    old = "a wins".ljust(length or descriptions.room({}, limit), ".")
    tags = descriptions.with_block({}, old, limit)
    tags[NOTE] = edited = tags[NOTE].replace("wins", "wins, as I had thought")
    assert descriptions.is_missing(tags)
    for winner in ("b", "c"):
        tags |= descriptions.with_block(tags, f"{winner} wins", limit)
        assert tags[NOTE].startswith(f"{winner} wins\n\n**Below is an edited copy")
        assert tags[NOTE].endswith(edited)
        assert (tags[NOTE].count("wins"), descriptions.is_missing(tags)) == (2, False)
        assert len(tags[NOTE]) <= limit


def test_no_edit_to_a_description_is_ever_lost():
    rng = np.random.default_rng(0)
    for _ in range(200):
        tags, words = {}, []
        for step in range(6):
            tags |= descriptions.with_block(tags, "ours " * rng.integers(1, 40), 200)
            note, word = tags.get(NOTE, ""), f"«{step}»"
            place = rng.choice([0, len(note), *(it.start() for it in re.finditer("ours", note))])
            tags[NOTE] = note[:place] + word + note[place:]
            words.append(word)
            assert all(word in descriptions.users_text(tags) for word in words)


@pytest.mark.slow
@pytest.mark.parametrize("version", [1, 2, 3])
def test_an_earlier_format_gets_ranks_and_descriptions(work, version):
    parent, child = json.loads((DATA / f"format-{version}.json").read_text())
    store, _ = store_as_released(parent, child)
    before, tags = iga.load_runs(), set(stored("mlflow.db", "SELECT * FROM tags"))
    open_ui()
    shown = Shown("old")
    (parent,), (child,) = shown.runs("configuration"), shown.runs("run")
    assert (parent.data.metrics["rank"], parent.info.run_name) == (1, "parent")
    repeat = "iga run variant=iga seed=0 'instances=[demo11]' tracking.experiment=old`"
    assert all(repeat in run.data.tags[NOTE] for run in (parent, child))
    assert "has a mean deviation of" in shown.description
    assert iga.load_runs().equals(before)
    assert tags <= set(stored(store.location.file, "SELECT * FROM tags"))


@pytest.mark.slow
def test_a_tracking_server_gets_the_same(work, server):
    def shown_through(store, env):
        command(work, *SWEEP, "decstation.factor=1", env=env)
        if env:
            assert f"{server.uri}/#/experiments/" in command(work, "ui", env=env).stdout
        else:
            open_ui()
        shown = Shown(store=store)
        (report,) = shown.runs("report")
        texts = [shown.description, *(it.data.tags[NOTE] for it in shown.runs("configuration"))]
        texts = [re.sub(r"\w{32}|<!--.*|\| [\d.]+ \|$", "", it, flags=re.M) for it in texts]
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("MLFLOW_TRACKING_URI", Location.of(store).uri)
            files = {it.path for it in shown.client.list_artifacts(report.info.run_id)}
        datasets = len(shown.parent(4).inputs.dataset_inputs)
        return shown.ranks(), texts, files, datasets

    through_server = shown_through(server.uri, server.env)
    assert through_server == shown_through(None, None)
    assert "index.html" in through_server[2]

    command(work, "delete", "*population=40*", "--yes", env=server.env)
    command(work, "ui", env=server.env)
    assert "factors.csv" in through_server[2]
    assert not list(work.glob("mlartifacts/**/factors.csv"))
    assert list(work.glob("mlartifacts/**/ranking.csv"))
