"""Carrying out a plan: directly, or through Hydra if it has a launcher or a sweeper."""

import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from typing import NamedTuple
from unittest import mock

import hydra
from hydra.core.hydra_config import HydraConfig
from hydra.core.plugins import Plugins
from hydra.plugins.sweeper import Sweeper
from omegaconf import DictConfig

from iga.common.errors import IgaError
from iga.common.folders import CONF
from iga.common.processes import environment_defaults, exit_with_parent
from iga.common.progress import say, study_bar
from iga.solver.hydra_files import one_timestamp, own_hydra
from iga.store.ledger import Ledger
from iga.store.location import Location, without_passwords
from iga.store.records import RunKey
from iga.store.store import Store
from iga.store.stored import StoreError
from iga.study.planning.plan import Plan
from iga.study.running.best_trial import announce_best_trial
from iga.study.running.optuna_storage import resuming_overrides
from iga.study.running.runner import Runner, effort
from iga.study.running.slurm import slurm_followed

_RESUME = "Finished runs are kept, and the same command does only what is missing."


class Study(NamedTuple):
    """A study that was carried out: where its runs are stored, and how many failed."""

    store: Store
    experiments: list[str]
    asked: float  # When it was asked for, which each of its configurations records.
    runs: set[RunKey]
    failures: int
    has_news: bool  # Whether it may have added runs, or changed their reference costs.

    def check(self) -> None:
        """Raise an error if any run failed."""
        if self.failures:
            raise IgaError(f"{self.failures} of the runs failed. {_RESUME}")


def carry_out(plan: Plan, location: Location, on_start: Callable[[Ledger], None]) -> Study:
    """Do the plan's runs that are not on record.

    `on_start` is called for each experiment, once its configurations are in the store.
    """
    store, asked_at, jobs = Store(location, create=True), time.time(), plan.jobs + plan.side_jobs
    store.connect()
    if plan.is_on_slurm and location.file is not None:
        say(
            f"iga: note: the jobs will share the SQLite file {location}, which is not safe across "
            "machines. Set MLFLOW_TRACKING_URI to an MLflow server, or keep to one node."
        )
    if plan.stored_study:
        overrides = [line for line in plan.arguments if line != "--multirun"]
        overrides += resuming_overrides(plan.stored_study)
        plan = replace(plan, arguments=[*overrides, "--multirun"])
    try:
        with (
            study_bar(sum(map(effort, jobs))) as advance,
            Runner(store, asked_at, advance) as runner,
        ):
            # Parents are made here, once, since jobs on other machines share no lock.
            ledgers = [runner.enter(experiment) for experiment in plan.experiments]
            runner.register(jobs)
            for ledger in ledgers:
                on_start(ledger)
            runner.run(plan.side_jobs if plan.needs_hydra else jobs)
            if plan.needs_hydra and plan.is_local:
                _start_hydra(_LocalJob(plan, runner), plan)
            elif plan.needs_hydra:
                with slurm_followed() if plan.is_on_slurm else nullcontext():
                    _start_hydra(_LaunchedJob(plan, store.location, asked_at), plan)
            if not plan.is_local:
                runner.count_stored_failures(without_passwords(plan.command))
            if plan.samples:
                announce_best_trial(plan.samples[0], ledgers[0])
    except StoreError as error:
        raise StoreError(f"{error}\n{_RESUME}") from None
    runs = {(case.instance.key, seed) for job in jobs + plan.samples for case, seed in job.runs}
    has_news = runner.has_news or not plan.is_local
    return Study(store, plan.experiments, asked_at, runs, runner.failures, has_news)


def _start_hydra(task: Callable[[DictConfig], float], plan: Plan) -> None:
    def run_job(config: DictConfig) -> float:
        return task(config)

    # Hydra reads only sys.argv, and without the variable it prints errors as tracebacks.
    usual_argv, sys.argv = sys.argv, ["iga run", *plan.arguments]
    try:
        with (
            own_hydra(),
            one_timestamp(plan.began),
            _sweeping(plan.lines),
            environment_defaults({"HYDRA_FULL_ERROR": "1"}),
        ):
            hydra.main(str(CONF), plan.config_name, version_base="1.3")(run_job)()
    except IgaError:
        raise
    except Exception as error:  # A job was killed, there is no Slurm, or a plug-in has failed.
        cause = without_passwords(" ".join(str(error).split())[:600]) or type(error).__name__
        raise IgaError(f"the launcher or sweeper failed: {cause}\n{_RESUME}") from None
    finally:
        sys.argv = usual_argv


@contextmanager
def _sweeping(lines: list[list[str]]) -> Iterator[None]:
    """Make Hydra's basic sweeper launch the jobs with these overrides, within a `with` block.

    By itself it can only launch every combination of the swept values.
    """

    # Hydra loads its plug-ins anew, so an import would give another class than the one it uses.
    (sweeper,) = (
        plugin
        for plugin in Plugins.instance().discover(Sweeper)
        if plugin.__name__ == "BasicSweeper"
    )

    def batches(_overrides: object, size: int | None) -> list[list[list[str]]]:
        step = size if size and size > 0 else len(lines)
        return [lines[start : start + step] for start in range(0, len(lines), step)]

    with mock.patch.object(sweeper, "split_arguments", staticmethod(batches)):
        yield


class _LocalJob:
    """The task that Hydra calls for each job, when the jobs run in this process."""

    def __init__(self, plan: Plan, runner: Runner) -> None:
        self._plan, self._runner = plan, runner
        self._lost: StoreError | None = None

    def __call__(self, config: DictConfig) -> float:
        # Hydra goes on after a job fails, and each job would wait for the store anew.
        if self._lost is None:
            try:
                return self._runner.run([self._plan.job(config, HydraConfig.get())])
            except StoreError as error:
                self._lost = error
        raise self._lost


class _LaunchedJob:
    """The task that a launcher sends to another process or machine, to do one job there."""

    def __init__(self, plan: Plan, location: Location, asked_at: float) -> None:
        self._plan, self._location, self._asked_at = plan, location, asked_at
        self._launcher = os.getpid()

    def __call__(self, config: DictConfig) -> float:
        # A job on this machine ends with the command. One on a cluster does not.
        if not self._plan.is_on_slurm and os.getpid() != self._launcher:
            exit_with_parent(self._launcher)
        job = self._plan.job(config, HydraConfig.get())
        if not job.cases:
            return 0.0
        with Runner(Store(self._location), self._asked_at, lambda *_: None) as runner:
            return runner.run([job])
