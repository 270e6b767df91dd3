"""The UI's figures while a study runs, and while `iga ui` is open."""

import signal

import pytest

from iga.store.descriptions import NOTE
from tests.store.test_browsing import Shown, open_ui
from tests.support import finish, kill_tree, needs_posix, start, stored, wait_until, write_files

# Seed 2 waits until the file `go` is there.
WAITING = {
    "waiting.py": """import os, time

def solve(problem, run, size):
    while run.seed == 2 and not os.path.exists("go"):
        time.sleep(0.05)
    run.offer(range(problem.n_columns))
""",
    "own/variant/waiting.yaml": "_target_: waiting.solve\n_partial_: true\nsize: 1",
}
WAITING_SWEEP = ["run", "-m", "variant=waiting", "variant.size=1,2", "instances=[demo11]"]
WAITING_SWEEP += ["seeds=3", "workers=1", "--config-dir", "own"]


def progress(store=None):
    parents = Shown("iga", store).runs("configuration")
    return {
        parent.data.params["size"]: (parent.info.status, parent.data.tags["iga.progress"])
        for parent in parents
    }


@pytest.fixture
def waiting_sweep(work):
    """A sweep of two configurations, which waits in the last run of the first."""
    write_files(work, WAITING)
    process = start(work, *WAITING_SWEEP)
    shown = "SELECT 1 FROM tags WHERE key = 'iga.progress' AND value = 'running, 2 of 3'"
    try:
        wait_until(lambda: stored("mlflow.db", shown))
        yield process
    finally:
        kill_tree(process)


@pytest.mark.slow
@needs_posix
@pytest.mark.parametrize("ending", ["SIGINT", "SIGKILL"])
def test_a_sweep_shows_how_far_it_is_and_where_it_stopped(work, waiting_sweep, succeed, ending):
    shown = Shown("iga")
    assert shown.description.startswith("[Open the ranking](")
    for parent in shown.runs("configuration"):
        assert parent.data.tags[NOTE].startswith("[Back to the ranking](")
    open_ui()
    assert "A study is running" in Shown("iga").description
    assert progress() == {"1": ("RUNNING", "running, 2 of 3"), "2": ("SCHEDULED", "waiting")}
    waiting_sweep.send_signal(getattr(signal, ending))
    finish(waiting_sweep, 130 if ending == "SIGINT" else -9)
    if ending == "SIGKILL":
        open_ui()
    assert progress() == dict.fromkeys("12", ("KILLED", "stopped"))
    assert "A study is running" not in Shown("iga").description

    (work / "go").touch()
    succeed(*WAITING_SWEEP)
    assert progress() == dict.fromkeys("12", ("FINISHED", "done"))
