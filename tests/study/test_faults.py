"""Each fault happens to real processes, and the study must end as if it had not."""

import os
import random
import signal
import time

import pytest

import iga
from iga.solver.build import build
from iga.solver.variants import load_variant
from tests.support import (
    QUICK,
    alive,
    command,
    covers,
    finish,
    kill_tree,
    needs_forks,
    needs_posix,
    solved,
    start,
    statuses,
    wait_until,
)

SETTINGS = {"genetic.population": 20, "genetic.stop.generations": 3}
MANY_SEEDS = 60  # So that even a quick machine is still at work when a test disturbs it.


def study(seeds):
    return ["run", "suite=demo1", f"seeds={seeds}", "workers=2", *QUICK]


def assert_undisturbed(store, seeds):
    runs = iga.load_runs(store=store)
    assert len(runs) == 2 * seeds
    found = {(instance, seed): cover for (_, instance, seed), cover in covers(runs).items()}
    for name in ("demo11", "demo12"):
        problem, search = iga.read(name), build(load_variant("iga", SETTINGS))
        for seed in range(seeds):
            assert found[name, seed] == solved(search, problem, seed).columns


def finished(folder):
    return statuses(folder / "mlflow.db")["FINISHED"]


def wait_for_a_new_run(folder):
    before = finished(folder)
    wait_until(lambda: finished(folder) > before)


@pytest.mark.slow
@needs_posix
def test_twenty_kills(tmp_path, succeed):
    rng = random.Random(0)
    for kill in range(20):
        seeds = finished(tmp_path) // 2 + MANY_SEEDS
        process = start(tmp_path, *study(seeds), "workers=1")
        # Some kills fall in the start-up and the making of the store; most among the writes.
        if kill < 6:
            time.sleep(rng.uniform(0.1, 1.5))
        else:
            wait_for_a_new_run(tmp_path)
            time.sleep(rng.uniform(0, 0.05))
        children = process.children(recursive=True)
        process.kill()
        wait_until(lambda family=(process, *children): not alive(family), 30)
        process.communicate()
    assert len(iga.load_runs(store=tmp_path)) == finished(tmp_path) < 2 * seeds
    succeed(*study(seeds))
    assert_undisturbed(tmp_path, seeds)
    assert statuses(tmp_path / "mlflow.db") == {"FINISHED": 2 * seeds}
    assert statuses(tmp_path / "mlflow.db", "configuration") == {"FINISHED": 1}


@pytest.mark.slow
@pytest.mark.usefixtures("work")
@needs_posix
def test_ctrl_c(tmp_path, succeed):
    process = start(tmp_path, *study(MANY_SEEDS))
    wait_for_a_new_run(tmp_path)
    for each in [process, *process.children(recursive=True)]:  # As a terminal does.
        each.send_signal(signal.SIGINT)
    assert "Repeat the command to go on" in finish(process, 130).stderr
    assert set(statuses(tmp_path / "mlflow.db")) == {"FINISHED"}
    kept = finished(tmp_path)
    assert f"{2 * MANY_SEEDS - kept} runs done, {kept} already" in succeed(*study(MANY_SEEDS))
    assert_undisturbed(tmp_path, MANY_SEEDS)


@pytest.mark.slow
def test_four_commands_on_a_new_store(tmp_path):
    for process in [start(tmp_path, *study(3), "workers=1") for _ in range(4)]:
        finish(process)
    assert_undisturbed(tmp_path, 3)
    assert statuses(tmp_path / "mlflow.db", "configuration") == {"FINISHED": 1}


@pytest.mark.slow
def test_the_server_goes_away(tmp_path, server):
    process = start(tmp_path, *study(MANY_SEEDS), env=server.env)
    wait_until(lambda: statuses(tmp_path / "served.db")["FINISHED"])
    server.stop()
    assert f"the tracking server {server.uri} cannot be used" in finish(process, 1).stderr
    kept = statuses(tmp_path / "served.db")["FINISHED"]
    server.start()
    assert (
        f"{kept} already recorded" in command(tmp_path, *study(MANY_SEEDS), env=server.env).stderr
    )
    assert_undisturbed(server.uri, MANY_SEEDS)
    assert statuses(tmp_path / "served.db") == {"FINISHED": 2 * MANY_SEEDS}


@pytest.mark.usefixtures("work")
@pytest.mark.slow
@needs_posix
def test_the_disk_is_full(tmp_path, succeed):
    succeed(*study(1))
    room = (tmp_path / "mlflow.db").stat().st_size + 40_000

    def fill():
        import resource

        resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))

    said = command(tmp_path, *study(6), status=1, preexec_fn=fill).stderr
    assert "disk" in said
    assert "Finished runs are kept" in said
    assert 2 < len(iga.load_runs(store=tmp_path)) < 12
    succeed(*study(6))
    assert_undisturbed(tmp_path, 6)


def workers_of(process):
    def is_worker(child):
        """It is forked from the spawner's template, by way of a keeper."""
        parent = child.parent()
        return (
            parent and "spawner" in " ".join(parent.cmdline()) and os.getsid(child.pid) == child.pid
        )

    children = alive(process.children(recursive=True))
    return [child for child in children if is_worker(child)]


@pytest.mark.slow
@pytest.mark.usefixtures("work")
@needs_forks
def test_a_worker_that_dies_fails_only_its_own_run(tmp_path, succeed):
    process = start(tmp_path, *study(MANY_SEEDS))
    wait_for_a_new_run(tmp_path)
    workers_of(process)[0].kill()
    said = finish(process, 1).stderr
    assert "its worker died with" in said
    assert statuses(tmp_path / "mlflow.db") == {"FINISHED": 2 * MANY_SEEDS - 1, "FAILED": 1}
    assert f"1 runs done, {2 * MANY_SEEDS - 1} already" in succeed(*study(MANY_SEEDS))
    assert_undisturbed(tmp_path, MANY_SEEDS)


@pytest.mark.slow
@pytest.mark.parametrize(
    "launcher",
    [[], ["hydra/launcher=joblib", "hydra.launcher.n_jobs=2", "split=instance"]],
    ids=["plain", "joblib"],
)
@pytest.mark.usefixtures("work")
@needs_forks
def test_no_worker_outlives_its_parent_in_the_middle_of_a_run(tmp_path, launcher):
    process = start(tmp_path, *study(1), "variant.genetic.stop.generations=100000000", *launcher)
    children = []
    try:
        wait_until(lambda: sum(child.cpu_times().user > 1 for child in workers_of(process)) == 2)
        children = process.children(recursive=True)
        process.kill()
        wait_until(lambda: not alive(children), 30)
    finally:
        for each in [process, *children]:
            kill_tree(each)
        process.communicate()
