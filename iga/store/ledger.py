"""One experiment's records: a parent run for each configuration, a child for each of its runs."""

import time
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from iga.store import encoding, view, writers
from iga.store.aggregate import summary_metrics
from iga.store.encoding import KEY, PARENT, ROLE
from iga.store.records import Configuration, Record, Subject
from iga.store.store import Store
from iga.store.stored import StoredRun

_ASKED = "iga.asked"

RunKey = tuple[str, int]  # The instance's key and the seed.


class Parent(NamedTuple):
    configuration: Configuration
    runs: int  # When its last job ended.
    finished: bool  # Whether that job did all that it was asked.
    asked: float  # When the last command that asked for it began.
    name: str


class Ledger:
    def __init__(self, store: Store, experiment: str) -> None:
        self._store, self._experiment = store, experiment

    def parents(self) -> dict[str, Parent]:
        """By id, oldest first."""
        return {
            run.id: Parent(
                encoding.configuration_from(run.tags),
                int(run.metrics.get("runs", 0)),
                run.status == "FINISHED",
                float(run.tags.get(_ASKED, run.started)),
                run.tags.get("mlflow.runName", ""),
            )
            for run in self._parents({})
        }

    def ask_for(
        self, configuration: Configuration, machine: str, origin: Mapping[str, str], asked: float
    ) -> str:
        """Find or make the parent run. It is SCHEDULED, never RUNNING, while runs are to come."""
        asking = {**encoding.origin_tags(origin), _ASKED: repr(asked)}
        with self._store.lock:
            for run in self._parents({KEY: configuration.key}):
                if run.tags.get(_ASKED) != asking[_ASKED]:
                    tags = {**encoding.configuration_tags(configuration), **asking}
                    self._store.amend(run.id, tags, {}, asked)
                return run.id
            tags = {**encoding.configuration_tags(configuration), "iga.machine": machine, **asking}
            params = encoding.params(configuration)
            return self._add(configuration.label(), tags, params, [], "SCHEDULED")

    def arrange_view(self) -> None:
        """Name the parents, and choose the UI's columns, by what tells them apart."""
        parents = self.parents()
        by_asking = sorted(parents.values(), key=lambda parent: parent.asked)
        configurations = [parent.configuration for parent in by_asking]
        names = view.names_of(configurations)
        for run, parent in parents.items():
            if parent.name != (name := names[parent.configuration.key]):
                self._store.amend(run, {"mlflow.runName": name}, {}, 0)
        self._store.tag_experiment(self._experiment, view.TAG, view.state(configurations))

    def records(self, parent: str, brief: bool = False) -> dict[RunKey, Record]:
        """Finished runs, each once: of several copies, the newest. If brief, just their figures."""
        return {key: record for key, (_, record) in self._finished(parent, brief)[0].items()}

    def reopen(self, parent: str) -> None:
        self._store.end(parent, "SCHEDULED")

    def add(self, parent: str, configuration: Configuration, record: Record) -> None:
        name, seed = record.subject.name, record.seed
        self._add(
            f"{name} seed {seed}",
            {**encoding.run_tags(parent), **encoding.record_tags(record)},
            encoding.params(configuration, instance=name, seed=seed),
            encoding.record_metrics(record),
            "FINISHED",
        )

    def add_failure(self, parent: str, subject: Subject, seed: int, cause: str) -> None:
        tags = {**encoding.run_tags(parent), "mlflow.note.content": cause[:4000]}
        self._add(f"{subject.name} seed {seed}", tags, {}, [], "FAILED")

    def conclude(self, parent: str, subjects: list[Subject], status: str) -> dict[RunKey, Record]:
        """Drop repeated runs, take over new reference values, and write the parent's summary."""
        as_of = time.time()
        finished, repeats = self._finished(parent, brief=True)
        for run in repeats:
            self._store.delete(run)
        current = {subject.key: subject for subject in subjects}
        records = {}
        for key, (run, record) in finished.items():
            subject = current.get(record.subject.key, record.subject)
            # A value that a user gave once is not forgotten when a later command omits it.
            if subject != record.subject and subject.reference_kind != "lower bound":
                record = replace(record, subject=subject)
                tags, metrics = encoding.subject_tags(subject), encoding.reference_metrics(record)
                self._store.amend(run, tags, metrics, as_of)
            records[key] = record
        if records:
            summary = summary_metrics(records.values())
            self._store.amend(parent, {}, summary | view.rounded(summary), as_of)
        self._store.end(parent, status)
        return records

    def discard_half_written(self) -> None:
        for role in ("run", "configuration"):
            for run in self._store.find(self._experiment, {ROLE: role}, "RUNNING"):
                if writers.is_abandoned(run):
                    self._store.delete(run.id)

    def _parents(self, tags: dict[str, str]) -> list[StoredRun]:
        found = self._store.find(self._experiment, tags or {ROLE: "configuration"})
        return [run for run in found if run.status != "RUNNING"]

    def _finished(
        self, parent: str, brief: bool
    ) -> tuple[dict[RunKey, tuple[str, Record]], list[str]]:
        newest: dict[RunKey, tuple[str, Record]] = {}
        repeats, without = [], encoding.BULKY if brief else ()
        for run in self._store.find(self._experiment, {PARENT: parent}, "FINISHED", without):
            if run.tags.get(ROLE) == "run":
                record = encoding.record_from(run.tags, run.metrics)
                key = record.subject.key, record.seed
                if key in newest:
                    repeats.append(newest[key][0])
                newest[key] = run.id, record
        return newest, repeats

    def _add(
        self,
        name: str,
        tags: dict[str, str],
        params: dict[str, str],
        metrics: list[tuple[str, float, int]],
        status: str,
    ) -> str:
        tags = {**tags, writers.TAG: writers.this_writer()}
        return self._store.add(self._experiment, name[:250], tags, params, metrics, status)
