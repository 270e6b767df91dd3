"""Doing the runs of a study that are not yet in the store, and recording each as it finishes."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import groupby
from typing import Self

from iga.common.progress import counted_off, say
from iga.problem.readers.source import Options
from iga.store import summaries
from iga.store.aggregate import summary_metrics
from iga.store.children import Children, Records, busy_seconds
from iga.store.experiment import scored_runs
from iga.store.ledger import Ledger
from iga.store.records import Configuration, Record
from iga.store.store import Store
from iga.store.stored import StoredRun, StoreError
from iga.store.summing_up import conclude
from iga.study.inputs.revisions import current_revision
from iga.study.machine.description import describe_machine
from iga.study.planning.cases import Case
from iga.study.planning.commands import debug_command
from iga.study.planning.job import Job
from iga.study.planning.settings import Instances
from iga.study.running.attempt import Attempt
from iga.study.running.pool import Pool
from iga.study.running.progress import Progress, closing_line
from iga.study.running.recording import decstation_factor, record_of
from iga.study.running.repeats import announce_repeats
from iga.study.running.worker import Task

Advance = Callable[[str, float, bool], None]
_NO_INSTANCES = Instances([], Options(), None, None)
_LOOK_SECONDS = 1.0  # Between two looks at whether a configuration was deleted.


def effort(job: Job) -> float:
    """Estimate the seconds that all of a job's runs take, for the progress bar."""
    return sum(_effort(job, case) for case, _ in job.runs)


_Ticket = tuple[Progress, Case, int]


class Runner:
    """The object that hands a study's missing runs to workers, and records the results."""

    def __init__(self, store: Store, asked_at: float, advance: Advance) -> None:
        self._store, self._asked_at, self._advance = store, asked_at, advance
        self._pool: Pool[_Ticket] = Pool()
        self._ledgers: dict[str, Ledger] = {}
        self._parents: dict[tuple[str, str], tuple[Configuration, str]] = {}
        self._metadata: set[tuple[object, ...]] = set()
        self._shown: set[tuple[str, ...]] = set()
        # What the store had at the start, read in one go, of configurations that were finished.
        self._finished: dict[str, tuple[StoredRun, Children]] = {}
        self._running: list[Progress] = []
        self.has_news = False
        self.failures, self._deviation = 0, math.inf

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._pool.close()

    def register(self, jobs: list[Job]) -> None:
        """Put the jobs' configurations into the store, and say which runs will be done again."""
        registered = [self._progress_of(job) for job in counted_off(jobs, "Registering jobs")]
        for ledger in self._ledgers.values():
            ledger_jobs = [progress.job for progress in registered if progress.ledger is ledger]
            announce_repeats(ledger_jobs, ledger)
            asked_for = {progress.parent for progress in registered}
            finished = {
                parent_id: parent
                for parent_id, parent in ledger.parents().items()
                if parent.finished and parent_id in asked_for
            }
            for parent_id, children in scored_runs({ledger: finished}, brief=True).items():
                self._finished[parent_id] = finished[parent_id].stored, children

    def run(self, jobs: list[Job]) -> float:
        """Do and record those of the jobs' runs that are not on record.

        Give the last job's mean deviation over seeds, instances and sets, for a sweeper.
        """
        merged: dict[str, Progress] = {}
        for job in jobs:
            progress = self._progress_of(job)
            shared_settings = repr(replace(job.settings, seeds=[], instances=_NO_INSTANCES))
            merged.setdefault(shared_settings, progress).runs.update(dict.fromkeys(job.runs))
        by_workers = groupby(merged.values(), lambda progress: progress.job.settings.workers)
        try:
            for workers, group in by_workers:
                tasks = (task for progress in group for task in self._missing(progress))
                for answers in self._pool.run(tasks, workers):
                    if not answers:
                        self._store.ping()  # A long run must not hide that the server is gone.
                    for ledger, batch in groupby(answers, lambda answer: answer[0][0].ledger):
                        self._record(ledger, list(batch))
                    for progress in self._running:
                        progress.show_in_ui()
        except KeyboardInterrupt:
            self._pool.close()
            with suppress(StoreError):
                for progress in merged.values():
                    if not progress.waiting:
                        continue
                    with progress.unless_deleted():
                        progress.ledger.discard_half_written()
                        records = conclude(progress.ledger, progress.parent, is_broken_off=True)
                        progress.ledger.note_inputs(progress.parent, records)
            raise
        return self._deviation

    def count_stored_failures(self, command: str) -> None:
        """Count this command's failed runs from the store, since a launcher ran them elsewhere."""
        self.failures = 0  # The store also has those of the jobs that ran here.
        for ledger in self._ledgers.values():
            parents = ledger.parents()
            asked_for = [run for run, parent in parents.items() if parent.asked == self._asked_at]
            for children in ledger.children(asked_for, brief=True).values():
                self.failures += sum(
                    record.failed and record.origin.get("command") == command
                    for record in children.records.values()
                )

    def enter(self, experiment: str) -> Ledger:
        """Open or make the experiment of this name, and give the reader and writer of its runs.

        The first call discards its half-written runs.
        """
        if experiment not in self._ledgers:
            self._ledgers[experiment] = Ledger(
                self._store, self._store.enter_experiment(experiment)
            )
            self._ledgers[experiment].discard_half_written()
        return self._ledgers[experiment]

    def _progress_of(self, job: Job) -> Progress:
        experiment = job.settings.experiment
        ledger, key = self.enter(experiment), (experiment, job.configuration.key)
        if (cases := (experiment, *job.cases)) not in self._metadata:
            self._metadata.add(cases)
            self.has_news |= ledger.update_metadata(job.metadata(self._store.location))
        if key not in self._parents:
            with self._store.lock:
                revision = current_revision(job, ledger, self._asked_at)
                parent = ledger.ask_for(revision, describe_machine(), job.origin, self._asked_at)
            self._parents[key] = revision, parent
            ledger.annotate(parent, job.settings.tags)
        revision, parent = self._parents[key]
        return Progress(replace(job, configuration=revision), ledger, parent)

    def _missing(self, progress: Progress) -> Iterator[tuple[_Ticket, Task]]:
        job = progress.job
        if self._pass_over_if_done(progress):
            return
        known = {} if job.settings.rerun else progress.ledger.records(progress.parent, brief=True)
        done = {key for key, record in known.items() if not record.failed}
        missing = [
            (case, seed) for case, seed in progress.runs if (case.instance.key, seed) not in done
        ]
        skipped = sum(_effort(job, case) for case, _ in progress.runs.keys() - missing)
        self._advance(job.configuration.label(), skipped, False)
        progress.waiting = len(missing)
        if not missing:
            self._conclude(progress)
            return
        self.has_news = True
        self._running.append(progress)
        progress.started = time.monotonic() - busy_seconds(known)
        progress.show_in_ui()
        progress.factor = decstation_factor(job.settings.decstation)
        looked_at = time.monotonic()
        for case, seed in missing:
            if time.monotonic() > looked_at + _LOOK_SECONDS:
                progress.notice_deletion()
                looked_at = time.monotonic()
            if progress.is_deleted:
                self._count_off(progress, case, was_done=False)
            else:
                yield (progress, case, seed), Task(case.problem(), seed, job.settings)

    def _pass_over_if_done(self, progress: Progress) -> bool:
        """Close a job without a further look at the store, if it was complete from the start."""
        if progress.parent not in self._finished or progress.job.settings.rerun:
            return False
        stored, (_, records, repeats) = self._finished.pop(progress.parent)
        has_all = all((case.instance.key, seed) in records for case, seed in progress.runs)
        if not has_all or repeats or any(record.failed for record in records.values()):
            return False
        job = progress.job
        self._advance(
            job.configuration.label(), sum(_effort(job, it) for it, _ in progress.runs), False
        )
        progress.ledger.note_inputs(progress.parent, records)
        is_summed_up = stored.tags.get(summaries.TAG) == summaries.digest_of(records)
        is_whole = len(records) == len(progress.runs)
        self._close(progress, records, stored.metrics if is_summed_up and is_whole else None)
        return True

    def _record(self, ledger: Ledger, answers: list[tuple[_Ticket, Attempt]]) -> None:
        ledger.add(
            (ticket[0].parent, ticket[0].job.configuration, self._judge(ticket, attempt))
            for ticket, attempt in answers
        )
        for (progress, case, _), _ in answers:
            self._count_off(progress, case, was_done=True)

    def _count_off(self, progress: Progress, case: Case, was_done: bool) -> None:
        variant = progress.job.settings.variant.name
        self._advance(f"{variant} {case.instance.name}", _effort(progress.job, case), was_done)
        progress.waiting -= 1
        if not progress.waiting:
            self._running.remove(progress)
            self._conclude(progress)

    def _judge(self, ticket: _Ticket, attempt: Attempt) -> Record:
        progress, case, seed = ticket
        job, instance = progress.job, case.instance
        record = record_of(job, case, seed, attempt, progress.factor)
        progress.failed += record.failed
        progress.new += not record.failed
        progress.late += not record.failed and bool(record.unscored_trace or record.error)
        if record.failed:
            run = f"{job.settings.variant.name} on {instance.name}, seed {seed}"
            say(f"{run} failed: {record.error}")
            self._show_once(record.traceback, job, case, seed)
        return record

    def _show_once(self, traceback: str, job: Job, case: Case, seed: int) -> None:
        """Print a crash's traceback and the command that repeats it, unless it was shown before.

        Crashes at the same lines are one fault, whatever their messages.
        """
        frames = tuple(line for line in traceback.splitlines() if line.startswith("  File "))
        if frames and frames not in self._shown:
            self._shown.add(frames)
            say(traceback.rstrip())
            say(f"To repeat this run in the foreground: {debug_command(job.settings, case, seed)}")

    def _conclude(self, progress: Progress) -> None:
        with progress.unless_deleted():
            records = conclude(progress.ledger, progress.parent)
            progress.ledger.note_inputs(progress.parent, records)
        if progress.is_deleted:
            self._deviation = math.inf
        else:
            self._close(progress, records)

    def _close(
        self, progress: Progress, records: Records, summary: dict[str, float] | None = None
    ) -> None:
        """Print a job's closing line, and note its deviation. Its `summary` may be known."""
        keys = [(case.instance.key, seed) for case, seed in progress.runs]
        job_records = [records[key] for key in keys if key in records]
        if summary is None:
            summary = summary_metrics(job_records) if job_records else {}
        say(closing_line(progress, summary, job_records))
        self.failures += progress.failed
        mean = summary.get("mean_deviation_pct", math.nan)
        self._deviation = math.inf if math.isnan(mean) else mean


def _effort(job: Job, case: Case) -> float:
    """Estimate the seconds that one run takes.

    With no budget, a run's time grows roughly with its rows: a second for a thousand.
    """
    return job.settings.budget.seconds or case.instance.rows / 1000
