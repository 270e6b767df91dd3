"""The Hydra application behind `iga run`."""

import os
import sys
from collections.abc import Callable
from pathlib import Path

import hydra
from hydra.core.hydra_config import HydraConfig
from hydra.errors import HydraException
from omegaconf import DictConfig

from iga.common.errors import IgaError, InputError
from iga.common.folders import CONF
from iga.common.progress import study_bar
from iga.store.location import Location
from iga.store.tracking import Store, StoreError
from iga.study.composer import register_studies
from iga.study.job import plan
from iga.study.preflight import preflight
from iga.study.runner import Runner, effort, register
from iga.study.workers import Workers, exit_with_parent

_RESUME = "Finished runs are kept, and the same command does only what is missing."


def run_study(overrides: list[str], multirun: bool, config_dir: Path | None) -> list[str]:
    """Gives the names of the experiments that were written to."""
    register_studies(config_dir)
    sweep = preflight(overrides, multirun, config_dir)
    location = Location.of()
    arguments = [*sweep.overrides, *(["--multirun"] if multirun else [])]
    try:
        store = Store(location, create=True)
        # Parents are made here, once, since jobs on other machines share no lock.
        for job in sweep.jobs:
            register(store, job)
        if sweep.is_local:
            _run_here(store, arguments, sum(map(effort, sweep.jobs)), config_dir)
        else:
            _launch(location, arguments, config_dir)
    except StoreError as error:
        raise IgaError(f"{error}\n{_RESUME}") from None
    return list(dict.fromkeys(job.experiment for job in sweep.jobs))


def show_settings(overrides: list[str], which: str, config_dir: Path | None) -> None:
    register_studies(config_dir)
    try:
        _start_hydra(lambda _: 0.0, [*overrides, "--cfg", which], config_dir)
    except HydraException as error:
        raise InputError(str(error)) from None


def _start_hydra(
    task: Callable[[DictConfig], float], arguments: list[str], config_dir: Path | None
) -> None:
    def run_job(config: DictConfig) -> float:
        return task(config)

    folder = ["--config-dir", str(config_dir)] if config_dir else []
    # Hydra reads only sys.argv, and without the variable it prints errors as tracebacks.
    os.environ["HYDRA_FULL_ERROR"] = "1"
    sys.argv = ["iga run", *arguments, *folder]
    hydra.main(str(CONF), "config", version_base="1.3")(run_job)()


def _run_here(store: Store, arguments: list[str], total: float, config_dir: Path | None) -> None:
    workers = Workers()
    lost: list[StoreError] = []
    with study_bar(total) as advance:
        runner = Runner(store, workers, advance)

        def run_job(config: DictConfig) -> float:
            # Hydra goes on after a job fails, and each job would wait for the store anew.
            if not lost:
                try:
                    return runner.run(plan(config, HydraConfig.get(), config_dir))
                except StoreError as error:
                    workers.close()
                    lost.append(error)
            raise lost[0]

        try:
            _start_hydra(run_job, arguments, config_dir)
        finally:
            workers.close()
    _check_failures(runner)


def _launch(location: Location, arguments: list[str], config_dir: Path | None) -> None:
    try:
        _start_hydra(_LaunchedJob(location, config_dir), arguments, config_dir)
    except (RuntimeError, HydraException) as error:  # A job was killed, or there is no Slurm.
        cause = " ".join(str(error).split())[:600]
        raise IgaError(f"the launcher failed: {cause}\n{_RESUME}") from None


class _LaunchedJob:
    """What a launcher sends to another process or machine."""

    def __init__(self, location: Location, config_dir: Path | None) -> None:
        self._location, self._config_dir, self._launcher = location, config_dir, os.getpid()

    def __call__(self, config: DictConfig) -> float:
        # A job on this machine ends with the command. One on a cluster does not.
        is_slurm = HydraConfig.get().launcher["_target_"].endswith("SlurmLauncher")
        if not is_slurm and os.getpid() != self._launcher:
            exit_with_parent(self._launcher)
        job, workers = plan(config, HydraConfig.get(), self._config_dir), Workers()
        if not job.problems:
            return 0.0
        runner = Runner(Store(self._location), workers, lambda *_: None)
        try:
            deviation = runner.run(job)
        finally:
            workers.close()
        _check_failures(runner)
        return deviation


def _check_failures(runner: Runner) -> None:
    if runner.failures:
        raise IgaError(f"{runner.failures} of the runs failed. {_RESUME}")
