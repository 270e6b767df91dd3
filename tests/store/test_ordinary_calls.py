"""MLflow's ordinary calls, on random runs between iga's commands, change and lose nothing."""

import random
from contextlib import suppress
from dataclasses import dataclass, field

import pytest

import iga
from iga.store.location import Location
from iga.store.tracking import mlflow
from tests.store.test_browsing import NAME, Shown, open_ui
from tests.store.test_shared_with_the_user import has_file, log_file
from tests.support import QUICK

STUDY = "run", "-m", *QUICK[1:], "variant.genetic.population=4,40", "suite=demo1", "seeds=2"
SCORED = ["label", "instance", "seed", "outcome", "cost", "cover", "deviation_pct", "evaluations"]
CALLS = "open", "end", "fail", "tag", "metric", "file", "rename"


@dataclass
class Additions:
    tags: dict = field(default_factory=dict)
    metrics: dict = field(default_factory=dict)
    has_file: bool = False


class User:
    """They know a run by its role and settings, since a rerun gives it a new id."""

    def __init__(self, seed):
        self.random, self.shown, self.added = random.Random(seed), Shown(), {}

    def runs(self):
        names = "genetic.population", "instance", "seed"
        found = [
            ((role, *map(run.data.params.get, names)), run)
            for role in ("configuration", "run", "report")
            for run in self.shown.runs(role)
        ]
        assert len(found) == len(dict(found)) == 2 + 8 + 1
        return dict(found)

    def act(self, calls):
        runs = self.runs()
        for call in calls:
            role = self.random.choice(["configuration", "run", "run", "report"])
            key = self.random.choice(sorted(key for key in runs if key[0] == role))
            self._apply(call, runs[key].info.run_id, self.added.setdefault(key, Additions()))

    def _apply(self, call, run, added):
        client, number = self.shown.client, self.random.randrange(1000)
        if call == "open":  # As a notebook leaves it.
            client.update_run(run, "RUNNING")
        elif call in ("end", "fail"):
            with suppress(ZeroDivisionError), mlflow.start_run(run_id=run):
                if call == "fail":
                    raise ZeroDivisionError
        elif call == "tag":
            client.set_tag(run, f"tag{number % 3}", number)
            added.tags[f"tag{number % 3}"] = str(number)
        elif call == "metric":
            name = self.random.choice(["eval/gap", "gap_pct", "score"])
            client.log_metric(run, name, number)
            added.metrics[name] = number
        elif call == "file":
            log_file(self.shown, run)
            added.has_file = True
        else:
            client.update_run(run, name=f"mine {number}")
            added.tags[NAME] = f"mine {number}"

    def check(self):
        runs = self.runs()
        for key, added in self.added.items():
            assert added.tags.items() <= runs[key].data.tags.items()
            assert added.metrics.items() <= runs[key].data.metrics.items()
            assert has_file(self.shown, runs[key].info.run_id) == added.has_file


def scored():
    runs = iga.load_runs().sort_values(SCORED[:3])
    return list(runs.columns), runs[SCORED].to_dict("records")


@pytest.mark.slow
@pytest.mark.parametrize(("place", "seed"), [("file", 0), ("server", 1)])
def test_no_result_changes_and_nothing_is_lost(work, succeed, request, monkeypatch, place, seed):
    uri = request.getfixturevalue("server").uri if place == "server" else Location.of().uri
    monkeypatch.setenv("MLFLOW_TRACKING_URI", uri)
    monkeypatch.setattr("iga.store.writers._ABANDONED_SECONDS", 0)

    def share():
        succeed("export", "a.zip")
        succeed("verify", "a.zip")
        succeed("import", "a.zip")
        (work / "a.zip").unlink()

    def resume():
        assert succeed(*STUDY).count(" 0 runs done") == 2

    succeed(*STUDY)
    open_ui()
    before, ranks, user = scored(), Shown().ranks(), User(seed)
    commands = [resume, share, open_ui, lambda: succeed(*STUDY, "rerun=true")]
    for command in [*user.random.sample(commands * 2, 8), open_ui]:
        user.act(user.random.sample(CALLS * 2, 10))
        assert scored() == before
        command()
        assert (scored(), Shown().ranks()) == (before, ranks)
        user.check()
