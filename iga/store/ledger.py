"""One experiment's records: a parent run for each configuration, a child for each of its runs."""

import time
from collections.abc import Collection, Iterable, Mapping
from functools import cache, cached_property, partial

from iga.common.trace import Deadline
from iga.store import encoding, writers
from iga.store.children import Children, Records, children_of
from iga.store.commands import repeating_commands
from iga.store.edits import inputs_read, part_digests
from iga.store.encoding import KEY, PARENT, ROLE
from iga.store.metadata import InstanceMetadata, changed_tags, metadata_from
from iga.store.old_failures import has_instance
from iga.store.parents import ASKED, IMPORT, LINEAGE, STATE, Parent, parents_from
from iga.store.records import Configuration, InstanceInfo, Record
from iga.store.remarks import NAME, Remarks, given_tags, naming_tags, remarks_from
from iga.store.store import Store
from iga.store.stored import NewRun, StoredRun

_MOST_SEARCHES = 4  # For the runs of more parents, one search of all runs is quicker.


class Ledger:
    def __init__(self, store: Store, experiment: str, importing: str = "") -> None:
        """What is added under the mark `importing` is hidden from others until `commit`."""
        self.store, self.experiment, self._importing = store, experiment, importing

    def commit(self) -> None:
        self.store.tag_experiment(self.experiment, f"{IMPORT}.{self._importing}", "done")

    def has_uncommitted(self) -> bool:
        is_done = f"{IMPORT}.{self._importing}" in self.store.experiment_tags(self.experiment)
        return not is_done and bool(self._find({IMPORT: self._importing}, encoding.BULKY))

    def parents(self) -> dict[str, Parent]:
        """By id, oldest first."""
        return parents_from(self._parents({}))

    def last_asked(self, configuration: Configuration) -> tuple[str, float] | None:
        """The id of its parent, if it has one, and when that was last asked for."""
        for run in self._parents({KEY: configuration.key}):
            return run.id, float(run.tags.get(ASKED, run.started))
        return None

    def ask_for(
        self, configuration: Configuration, machine: str, origin: Mapping[str, str], asked: float
    ) -> str:
        """Find or make the parent run. It is SCHEDULED, never RUNNING, while runs are to come."""
        asking = {**encoding.origin_tags(origin), ASKED: repr(asked)}
        with self.store.lock:
            for run in self._parents({KEY: configuration.key}):
                if run.tags.get(ASKED) != asking[ASKED]:
                    tags = {**encoding.configuration_tags(configuration), **asking}
                    tags |= encoding.parts_tags(run.tags, configuration.parts)
                    self.store.tag(run.id, tags)
                return run.id
            tags = {**encoding.configuration_tags(configuration), "iga.machine": machine, **asking}
            tags |= encoding.parts_tags({}, configuration.parts)
            tags |= {LINEAGE: configuration.lineage} if configuration.lineage else {}
            tags |= {encoding.USER: user} if (user := writers.login_name()) else {}
            params, now = encoding.params(configuration), time.time()
            tags |= naming_tags(configuration.label()) | {STATE: "SCHEDULED"}
            parent = NewRun(tags.pop(NAME), tags, params, [], "SCHEDULED", now, now)
            return self._add([parent])[0]

    def delete(self, keys: Collection[str]) -> None:
        """As the UI does. A configuration's runs count again as soon as it is restored."""
        self.store.connect()
        with self.store.lock:
            for run in self._parents({}):
                if run.tags[KEY] in keys:
                    self.store.delete(run.id)
            if not self._parents({}):
                self.store.mark_as_oldest(self.experiment)

    def is_deleted(self, parent: str) -> bool:
        return self.store.get(parent).is_deleted

    def annotate(self, parent: str, given: Remarks) -> None:
        if given:
            self.store.tag(parent, given_tags(self.store.get(parent).tags, given))

    def note_inputs(self, parent: str, records: Records) -> None:
        """Count the files that these runs have read among the parts of their configuration."""
        if parts := part_digests(inputs_read(records.values())):
            self.store.tag(parent, encoding.parts_tags(self.store.get(parent).tags, parts))

    def remarks(self) -> Remarks:
        """Those on the experiment."""
        return remarks_from(self.store.experiment_tags(self.experiment))

    def metadata(self) -> dict[str, InstanceMetadata]:
        return metadata_from(self.store.experiment_tags(self.experiment))

    def update_metadata(self, metadata: list[InstanceMetadata]) -> bool:
        """Gives whether any of it is new."""
        known = self.metadata()
        tags = changed_tags(known, metadata)
        self._metadata = known | metadata_from(tags)
        for tag, value in tags.items():
            self.store.tag_experiment(self.experiment, tag, value)
        return bool(tags)

    def records(self, parent: str, brief: bool = False) -> Records:
        """Give the newest attempt at each run, as it was stored and not yet scored."""
        return self.children([parent], brief)[parent].records

    def children(self, parents: list[str], brief: bool) -> dict[str, Children]:
        """Read each parent's runs. If `brief`, covers, traces and histories may be left out."""
        if len(parents) <= _MOST_SEARCHES:
            searches = [{PARENT: parent} for parent in parents]
        else:
            searches = [{ROLE: "run"}]
        by_parent: dict[str, list[StoredRun]] = {parent: [] for parent in parents}
        for tags in searches:
            runs = self._find(tags, encoding.BULKY if brief else ())
            if brief and any(map(encoding.may_hold_late_offers, runs)):
                runs = self._find(tags)
            for run in runs:
                if run.tags.get(ROLE) == "run" and run.is_whole:
                    by_parent.get(run.tags.get(PARENT, ""), []).append(run)
        return {
            parent: children_of(
                runs, lambda: self._instances, cache(partial(self._deadline, parent))
            )
            for parent, runs in by_parent.items()
        }

    def reopen(self, parent: str) -> None:
        self.store.tag(parent, {STATE: "SCHEDULED"})
        self.store.set_status(parent, "SCHEDULED")

    def add(self, runs: Iterable[tuple[str, Configuration, Record]]) -> None:
        """Each run comes with the id of its parent, and that parent's configuration."""
        new = []
        for parent, configuration, record in runs:
            (command,) = repeating_commands(configuration, [record], self._metadata, self._name)
            new.append(encoding.run_of(parent, configuration, record, command))
        self._add(new)

    def discard_half_written(self) -> None:
        for role in ("run", "configuration"):
            for run in self.store.find(self.experiment, {ROLE: role}, "RUNNING"):
                if not run.is_whole and writers.is_abandoned(run):
                    self.store.delete(run.id)

    def _find(self, tags: dict[str, str], without: tuple[str, ...] = ()) -> list[StoredRun]:
        found = self.store.find(self.experiment, tags, "", without)
        if marks := {run.tags.get(IMPORT, "") for run in found} - {"", self._importing}:
            done = self.store.experiment_tags(self.experiment)
            marks = {mark for mark in marks if f"{IMPORT}.{mark}" not in done}
        return [run for run in found if run.tags.get(IMPORT) not in marks]

    def _parents(self, tags: dict[str, str]) -> list[StoredRun]:
        found = self._find(tags or {ROLE: "configuration"})
        return [run for run in found if run.is_whole]

    def _deadline(self, parent: str) -> Deadline:
        return encoding.configuration_from(self.store.get(parent).tags).deadline

    @cached_property
    def _metadata(self) -> dict[str, InstanceMetadata]:
        return self.metadata()

    @cached_property
    def _name(self) -> str:
        return self.store.experiment_name(self.experiment)

    @cached_property
    def _instances(self) -> list[InstanceInfo]:
        runs = filter(has_instance, self._find({ROLE: "run"}, encoding.BULKY))
        return list(dict.fromkeys(encoding.record_from(run).instance for run in runs))

    def _add(self, runs: list[NewRun]) -> list[str]:
        marks = writers.writing_tags()
        marks |= {IMPORT: self._importing} if self._importing else {}
        marked = [run._replace(tags=run.tags | marks) for run in runs]
        return self.store.add(self.experiment, marked)
