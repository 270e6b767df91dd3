"""One experiment's records: a parent run for each configuration, a child for each of its runs."""

import time
from collections.abc import Collection, Iterable, Mapping
from functools import cache, cached_property, partial

from iga.common.trace import Deadline
from iga.store import encoding, summaries, writers
from iga.store.additions import replace_run
from iga.store.children import Children, Records, busy_seconds, children_of
from iga.store.commands import repeating_commands
from iga.store.edits import inputs_read, part_digests
from iga.store.encoding import KEY, PARENT, ROLE
from iga.store.metadata import InstanceMetadata, changed_tags, metadata_from
from iga.store.old_failures import has_instance
from iga.store.pace import without_untold_time
from iga.store.parents import ASKED, IMPORT, LINEAGE, STATE, Parent, parents_from
from iga.store.records import Configuration, InstanceInfo, Record
from iga.store.remarks import NAME, Remarks, given_tags, naming_tags, remarks_from
from iga.store.scoring import judged_together, scored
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

    def merge_twins(self) -> None:
        """Give each configuration one parent. A restore or a resumed import may bring a second."""
        with self.store.lock:
            kept: dict[str, Parent] = {}
            for twin in sorted(self.parents().values(), key=_precedence):
                parent = kept.setdefault(twin.configuration.key, twin)
                if parent is not twin:
                    self._merge(twin, parent)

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
        """The newest attempt at each run. If brief, without covers, traces and histories."""
        return self._children([parent], brief)[parent].records

    def scored(
        self, parents: Mapping[str, Parent], metadata: Mapping[str, InstanceMetadata]
    ) -> dict[str, Records]:
        """By parent, each run as it counts."""
        children = self._children(list(parents), brief=False)
        timely = {
            run: {
                key: without_untold_time(
                    scored(each, parent.configuration.deadline), parent.configuration.settings
                )
                for key, each in children[run].records.items()
            }
            for run, parent in sorted(parents.items(), key=lambda item: item[1].asked)
        }
        judged = judged_together(timely, metadata)
        return {run: judged[run] for run in parents}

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

    def conclude(self, parent: str, is_broken_off: bool = False) -> Records:
        """Drop repeated runs, and write the parent's summary and status."""
        as_of, children = time.time(), self._children([parent], brief=True)[parent]
        self._drop_repeats(children)
        records = judged_together({parent: children.records}, self.metadata())[parent]
        self._amend(children, records, as_of)
        self.summarise(stored := self.store.get(parent), records, as_of)
        if is_broken_off:
            state = "KILLED"
        else:
            state = "FAILED" if any(record.failed for record in records.values()) else "FINISHED"
        if stored.tags.get(STATE) != state:
            self.store.tag(parent, {STATE: state})
        self.store.end(parent, state, stored.started + busy_seconds(records))
        return records

    def correct_references(self, metadata: Mapping[str, InstanceMetadata]) -> None:
        """Carry costs that were corrected in a `best_known` file into the runs' metrics."""
        if metadata != self.metadata():
            self.reconcile(metadata)
            self.update_metadata(list(metadata.values()))

    def reconcile(self, metadata: Mapping[str, InstanceMetadata]) -> list[tuple[Parent, Records]]:
        """Carry these references and refuted bounds into the metrics of all configurations."""
        as_of, parents = time.time(), self.parents()
        children = self._children(sorted(parents, key=lambda run: parents[run].asked), brief=True)
        judged = judged_together({run: own.records for run, own in children.items()}, metadata)
        for run, records in judged.items():
            if self._amend(children[run], records, as_of):
                self.summarise(parents[run].stored, records, as_of)
        return [(parents[run], records) for run, records in judged.items()]

    def summarise(self, parent: StoredRun, records: Records, as_of: float) -> None:
        """Write the parent's means and counts, unless they are of these records already."""
        if parent.tags.get(summaries.TAG) != (digest := summaries.digest_of(records)):
            metrics = summaries.metrics_of(records, parent.metrics)
            self.store.amend(parent.id, {}, metrics, as_of)
            self.store.tag(parent.id, {summaries.TAG: digest})

    def break_off(self, parent: str) -> Records:
        self.discard_half_written()
        return self.conclude(parent, is_broken_off=True)

    def discard_half_written(self) -> None:
        for role in ("run", "configuration"):
            for run in self.store.find(self.experiment, {ROLE: role}, "RUNNING"):
                if not run.is_whole and writers.is_abandoned(run):
                    self.store.delete(run.id)

    def _merge(self, twin: Parent, parent: Parent) -> None:
        old, new = twin.stored.id, parent.stored.id
        for child in self.store.find(self.experiment, {PARENT: old}, without=[""]):
            self.store.tag(child.id, {PARENT: new})
        self._drop_repeats(self._children([new], brief=True)[new])
        replace_run(self.store, old, twin.remarks, new, parent.remarks)

    def _drop_repeats(self, children: Children) -> None:
        """Go from old to new, so that what a user has added is handed on to the newest run."""
        handed_on: dict[str, Remarks] = {}
        for old, new in children.repeats:
            remarks = handed_on.get(old.run_id, {}) | old.remarks
            replace_run(self.store, old.run_id, remarks, new.run_id, new.remarks)
            handed_on[new.run_id] = remarks

    def _find(self, tags: dict[str, str], without: tuple[str, ...] = ()) -> list[StoredRun]:
        found = self.store.find(self.experiment, tags, "", without)
        if marks := {run.tags.get(IMPORT, "") for run in found} - {"", self._importing}:
            done = self.store.experiment_tags(self.experiment)
            marks = {mark for mark in marks if f"{IMPORT}.{mark}" not in done}
        return [run for run in found if run.tags.get(IMPORT) not in marks]

    def _parents(self, tags: dict[str, str]) -> list[StoredRun]:
        found = self._find(tags or {ROLE: "configuration"})
        return [run for run in found if run.is_whole]

    def _children(self, parents: list[str], brief: bool) -> dict[str, Children]:
        without: tuple[str, ...] = encoding.BULKY if brief else ()
        few = [{PARENT: parent} for parent in parents]
        found: dict[str, list[StoredRun]] = {parent: [] for parent in parents}
        for tags in few if len(few) <= _MOST_SEARCHES else [{ROLE: "run"}]:
            for run in self._find(tags, without):
                if run.tags.get(ROLE) == "run" and run.is_whole:
                    found.get(run.tags.get(PARENT, ""), []).append(run)
        return {
            parent: children_of(
                runs, lambda: self._instances, cache(partial(self._deadline, parent))
            )
            for parent, runs in found.items()
        }

    def _deadline(self, parent: str) -> Deadline:
        return encoding.configuration_from(self.store.get(parent).tags).deadline

    def _amend(self, children: Children, records: Records, as_of: float) -> bool:
        """Bring the runs in line with their judged records, and say whether any was outdated."""
        has_changed = False
        for key, run in children.runs.items():
            tags = encoding.outdated_tags(run, records[key])
            metrics = encoding.outdated_metrics(run, records[key])
            if tags or metrics:
                self.store.amend(run.id, tags, metrics, as_of)
                has_changed = True
        return has_changed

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


def _precedence(parent: Parent) -> tuple[bool, float]:
    """Put the store's own before an import, and then the one that was asked for last."""
    return bool(parent.configuration.lineage), -parent.asked
