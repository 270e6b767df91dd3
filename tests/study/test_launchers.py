import os
import shlex
import signal
import sys

import pytest
from omegaconf import OmegaConf

import iga
from tests.support import (
    QUICK,
    alive,
    command,
    covers,
    finish,
    needs_posix,
    start,
    stored,
    wait_until,
    write_files,
)

STUDY = ["run", "experiment=hill_climber", "instances=[demo11,demo21]", "seeds=2", *QUICK]
WAYS = {
    "serial": ["workers=1"],
    "two workers": ["workers=2"],
    "joblib": ["hydra/launcher=joblib", "hydra.launcher.n_jobs=2", "split=instance"],
    "submitit": ["hydra/launcher=submitit_local", "workers=1"],
}


@pytest.mark.slow
def test_every_way_of_running_gives_the_same_covers_on_one_server(
    tmp_path, server, call, monkeypatch
):
    monkeypatch.setenv("MLFLOW_TRACKING_URI", server.uri)
    found = []
    for name, way in WAYS.items():
        arguments = *STUDY, *way, f"tracking.experiment={name}"
        if "workers" in way[0]:
            assert call(*arguments)[0] == 0
        else:
            command(tmp_path, *arguments)
        found.append(covers(iga.load_runs(name, server.uri)))
    assert len(found[0]) == 8
    assert all(each == found[0] for each in found)
    assert not (tmp_path / "mlflow.db").exists()
    assert call("ui")[1].startswith(f"{server.uri}/#/experiments/")


@pytest.mark.usefixtures("work")
@pytest.mark.slow
def test_optuna_is_told_the_mean_deviation_and_its_best_trial_can_be_judged(tmp_path, succeed):
    study = "experiment=tune_weights", "suite=demo1", "hydra.sweeper.n_trials=3", "workers=1"
    done = command(tmp_path, "run", *study, *QUICK, "hydra.sweeper.storage=sqlite:///optuna.db")
    assert stored(tmp_path / "optuna.db", "SELECT state FROM trials") == [("COMPLETE",)] * 3
    (results,) = tmp_path.glob("outputs/*/optimization_results.yaml")
    means = iga.load_runs(store=tmp_path).groupby("label")["deviation_pct"].mean()
    assert len(means) == 3
    assert OmegaConf.load(results).best_value == pytest.approx(means.min())

    best = iga.load_runs(store=tmp_path).set_index("label").loc[means.idxmin(), "settings"].iloc[0]
    succeed(*shlex.split(done.stderr.splitlines()[-1])[1:], "seeds=1")
    judged = iga.load_runs(store=tmp_path)
    assert set(judged["set"]) == {"demo2", "demo3"}
    assert [
        (own == best, not changed)
        for own, changed in judged[["settings", "changed"]].to_numpy()[::4]
    ] == [(True, False), (False, True)]


@pytest.mark.slow
def test_a_failure_beside_a_launched_sweep_counts_once(work):
    files = {
        "algo.py": "def solve(problem, run, a=0): raise ValueError",
        "variant/mine.yaml": "{_target_: algo.solve, _partial_: true, a: 0}",
    }
    write_files(work, files)
    sweep = "run", "-cd", ".", "variant=mine", "variant.a=1", "instances=demo11", "seeds=1"
    done = command(work, *sweep, "with_default=true", "hydra/launcher=joblib", status=1)
    assert "2 of the runs failed" in done.stderr


@pytest.mark.slow
def test_a_stored_optuna_study_goes_on_with_new_trials(work, succeed):
    study = "run", "experiment=tune_weights", "instances=demo11", "workers=1", *QUICK
    study += "hydra.sweeper.n_trials=2", "hydra.sweeper.sampler.seed=5"
    assert "must be minimize" in succeed(*study, "hydra.sweeper.direction=maximize", status=2)
    for _ in range(2):
        command(work, *study, "hydra.sweeper.storage=sqlite:///o.db", "hydra.sweeper.study_name=a")
    assert iga.load_runs()["label"].nunique() == len(stored("o.db", "SELECT * FROM trials")) == 4


@pytest.mark.slow
@pytest.mark.parametrize("moment", ["submitting", "pending"])
@needs_posix
def test_slurm_jobs_are_shown_and_ctrl_c_cancels_them(work, moment):
    scripts = {
        "srun": "",
        "sbatch": "import time; open('submitting', 'w'); time.sleep(1); print('batch job 4711')",
        "sacct": "echo 'JobID|State|NodeList'; echo '4711_[0-1]|PENDING|'\n"
        "(sleep 1; touch pending) >&- 2>&- &",
        "scancel": 'echo "$@" > cancelled',
    }
    for name, script in scripts.items():
        language = sys.executable if name == "sbatch" else "/bin/sh"
        write_files(work, {f"bin/{name}": f"#!{language}\n{script}"})
        (work / "bin" / name).chmod(0o755)
    env = {"PATH": f"{work / 'bin'}:{os.environ['PATH']}"}
    process = start(work, *STUDY, "hydra/launcher=slurm", env=env)
    wait_until((work / moment).exists)
    for each in alive([process, *process.children(recursive=True)]):
        each.send_signal(signal.SIGINT)
    said = finish(process, 130).stderr
    assert (work / "cancelled").read_text() == "4711\n"
    assert "SQLite file" in said.partition("Submitted")[0]
    assert "Cancelled the Slurm jobs 4711" in said
    assert ("Slurm 4711: 2 pending" in said) == (moment == "pending")


@pytest.mark.slow
@pytest.mark.parametrize("launcher", ["joblib", "submitit_local"])
def test_a_launcher_runs_the_jobs_of_a_design_and_of_several_studies(work, launcher):
    study = "run", "-m", f"hydra/launcher={launcher}", "instances=demo11", "seeds=1", *QUICK
    sweep = "variant.genetic.crossover=gene,pux", "variant.decoder.scale=choice(fixed)"
    command(work, *study, *sweep, "design=one_at_a_time")
    settings = iga.load_runs()[["genetic.crossover", "decoder.scale"]].to_numpy().tolist()
    assert settings == [["gene", "instance"], ["pux", "instance"], ["gene", "fixed"]]
    if launcher == "joblib":
        command(work, *study, "experiment=hill_climber,replacement")
        assert [len(iga.load_runs(name)) for name in ("hill_climber", "replacement")] == [2, 2]
