"""Running jobs: do what is missing, and record each run as it finishes."""

import json
import math
from collections.abc import Callable
from contextlib import suppress

from iga.common.progress import say
from iga.store.aggregate import summary_metrics
from iga.store.ledger import Ledger
from iga.store.tracking import Store, StoreError
from iga.study.job import Job
from iga.study.linpack import linpack_mflops
from iga.study.machine import describe_machine
from iga.study.recording import record_of
from iga.study.workers import Task, Workers

Advance = Callable[[str, float, bool], None]


def effort(job: Job) -> float:
    """For the progress bar. A run's time grows roughly with its rows."""
    return job.seeds * sum(subject.rows for subject in job.problems)


def register(store: Store, job: Job) -> tuple[Ledger, str]:
    """Give the job's experiment and parent run, making them if need be."""
    ledger = Ledger(store, store.enter_experiment(job.experiment))
    ledger.discard_half_written()
    return ledger, ledger.parent_of(job.configuration, describe_machine())


class Runner:
    def __init__(self, store: Store, workers: Workers, advance: Advance) -> None:
        self._store, self._workers, self._advance = store, workers, advance
        self.failures = 0

    def run(self, job: Job) -> float:
        """Gives the job's mean deviation over seeds, instances and sets, for a sweeper."""
        ledger, parent = register(self._store, job)
        subjects, label = list(job.problems), job.configuration.label()
        done = {} if job.rerun else ledger.records(parent)
        settings = json.dumps(job.settings)
        tasks = [
            Task(subject, seed, problem, settings, job.config_dir)
            for subject, problem in job.problems.items()
            for seed in range(job.seeds)
            if (subject.key, seed) not in done
        ]
        self._advance(label, effort(job) - sum(task.subject.rows for task in tasks), False)
        if tasks:
            self._store.end(parent, "SCHEDULED")
        try:
            failures = self._perform(job, tasks, ledger, parent)
        except KeyboardInterrupt:
            self._workers.close()
            with suppress(StoreError):
                ledger.discard_half_written()
                ledger.conclude(parent, subjects, "KILLED")
            raise
        self.failures += failures
        records = ledger.conclude(parent, subjects, "FAILED" if failures else "FINISHED")
        asked = [(subject.key, seed) for subject in subjects for seed in range(job.seeds)]
        own = [records[key] for key in asked if key in records]
        summary = summary_metrics(own) if own else {}
        say(_closing_line(label, len(tasks) - failures, len(asked) - len(tasks), failures, summary))
        mean = summary.get("mean_deviation_pct", math.inf)
        return math.inf if failures or summary.get("failures") or math.isnan(mean) else mean

    def _perform(self, job: Job, tasks: list[Task], ledger: Ledger, parent: str) -> int:
        if tasks and job.decstation_factor is None:
            linpack_mflops()  # Measured before the workers are busy.
        failures = 0
        for answer in self._workers.run(tasks, job.workers):
            if answer is None:
                self._store.ping()  # A long run must not hide that the server is gone.
                continue
            task, result = answer
            if isinstance(result, str):
                failures += 1
                say(f"{task.subject.name}, seed {task.seed} failed: {result}")
                ledger.add_failure(parent, task.subject, task.seed, result)
            else:
                ledger.add(
                    parent, job.configuration, record_of(job, task.subject, task.seed, result)
                )
            self._advance(
                f"{job.configuration.variant} {task.subject.name}", task.subject.rows, True
            )
        return failures


def _closing_line(label: str, new: int, old: int, failed: int, summary: dict[str, float]) -> str:
    line = f"{label}: {new} runs done, {old} already recorded"
    if failed:
        line += f", {failed} failed"
    if summary.get("failures"):
        line += f"; {summary['failures']:.0f} found no solution"
    if math.isfinite(summary.get("deviation_pct", math.nan)):
        line += (
            f"; deviation {summary['deviation_pct']:.2f}% for the best seed, "
            f"{summary['mean_deviation_pct']:.2f}% on average"
        )
    return line
