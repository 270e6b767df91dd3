"""Reading and writing one experiment's configurations and runs in the store."""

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
from iga.store.parents import (
    ASKED,
    FOLDER,
    IMPORT,
    LABEL,
    LINEAGE,
    Parent,
    is_finished,
    parents_from,
    state_tags,
)
from iga.store.records import Configuration, InstanceInfo, Record
from iga.store.remarks import NAME, Remarks, given_tags, naming_tags, remarks_from
from iga.store.run_page import page_tags
from iga.store.store import Store
from iga.store.stored import NewRun, StoredRun

_MOST_SEARCHES = 4  # For the runs of more parents, one search of all runs is quicker.


class Ledger:
    """The reader and writer of one experiment's configurations and runs.

    Each configuration is stored as an MLflow run, called the parent run, and its runs as that run's
    children. An argument named `parent` is the parent run's id.
    """

    def __init__(self, store: Store, experiment: str, importing: str = "") -> None:
        """Open the experiment with this id.

        During `iga import`, `importing` is a text that identifies the import. All that is added is
        then tagged with it, and is hidden from other readers until `commit`.
        """
        self.store, self.experiment, self._importing = store, experiment, importing
        self._parent_tags: dict[str, dict[str, str]] = {}

    def commit(self) -> None:
        """Make the runs that were imported through this object visible to other readers."""
        self.store.tag_experiment(self.experiment, f"{IMPORT}.{self._importing}", "done")

    def has_uncommitted(self) -> bool:
        """Say whether the import under way has written runs that are still hidden from others."""
        is_done = f"{IMPORT}.{self._importing}" in self.store.experiment_tags(self.experiment)
        return not is_done and bool(self._find({IMPORT: self._importing}, encoding.BULKY))

    def parents(self) -> dict[str, Parent]:
        """Return each configuration with its MLflow run, by that run's id, oldest first."""
        return parents_from(self._parents({}))

    def last_asked(self, configuration: Configuration) -> tuple[str, float] | None:
        """Return the id of a configuration's MLflow run, and when a command last asked for it.

        Return None if the configuration is not in the experiment.
        """
        for run in self._parents({KEY: configuration.key}):
            return run.id, float(run.tags.get(ASKED, run.started))
        return None

    def ask_for(
        self, configuration: Configuration, machine: str, origin: Mapping[str, str], asked_at: float
    ) -> str:
        """Record that a command asks for a configuration, and return the id of its MLflow run.

        `asked_at` is the time at which the command began. That MLflow run is made if there is none.
        Unless it is finished, it is SCHEDULED until its turn comes.
        """
        asking = {**encoding.origin_tags(origin), ASKED: repr(asked_at)}
        if not self._importing:
            asking[FOLDER] = self.store.location.portable(".")
        with self.store.lock:
            for run in self._parents({KEY: configuration.key}):
                if run.tags.get(ASKED) != asking[ASKED]:
                    tags = {**encoding.configuration_tags(configuration), **asking}
                    tags |= encoding.parts_tags(run.tags, configuration.parts)
                    self.store.tag(run.id, tags)
                    if not is_finished(run):
                        self._set_state(run.id, "SCHEDULED")
                return run.id
            tags = {**encoding.configuration_tags(configuration), "iga.machine": machine, **asking}
            tags |= encoding.parts_tags({}, configuration.parts)
            if configuration.lineage:
                tags[LINEAGE] = configuration.lineage
            if user := writers.login_name():
                tags[encoding.USER] = user
            params, now = encoding.params(configuration), time.time()
            tags |= naming_tags(configuration.label()) | state_tags("SCHEDULED")
            parent = NewRun(tags.pop(NAME), tags, params, [], "SCHEDULED", now, now)
            return self._add([parent])[0]

    def delete(self, keys: Collection[str]) -> None:
        """Mark the configurations with these keys as deleted, as the UI does.

        A configuration's runs count again as soon as it is restored.
        """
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
        """Give a stored configuration the tags and the description that a command names."""
        if given:
            self.store.tag(parent, given_tags(self.store.get(parent).tags, given))

    def note_inputs(self, parent: str, records: Records) -> None:
        """Store, with a configuration, a checksum of each file that these runs of it have read.

        The checksums show later whether the solver was edited: see `edits.py`.
        """
        if parts := part_digests(inputs_read(records.values())):
            self.store.tag(parent, encoding.parts_tags(self.store.get(parent).tags, parts))

    def remarks(self) -> Remarks:
        """Return the tags and the description that a user has given the experiment."""
        return remarks_from(self.store.experiment_tags(self.experiment))

    def metadata(self) -> dict[str, InstanceMetadata]:
        """Read each instance's stored name, file and reference cost, by the instance's key."""
        return metadata_from(self.store.experiment_tags(self.experiment))

    def update_metadata(self, metadata: list[InstanceMetadata]) -> bool:
        """Store instances' names, files and reference costs, and say whether anything changed.

        They are merged with those that the experiment has already.
        """
        known = self.metadata()
        tags = changed_tags(known, metadata)
        self._metadata = known | metadata_from(tags)
        for tag, value in tags.items():
            self.store.tag_experiment(self.experiment, tag, value)
        return bool(tags)

    def records(self, parent: str, brief: bool = False) -> Records:
        """Return the newest attempt at each of a configuration's runs, as stored and unscored."""
        return self.children([parent], brief)[parent].records

    def children(self, parents: list[str], brief: bool) -> dict[str, Children]:
        """Read the runs of several configurations, by the id of each configuration's MLflow run.

        If `brief`, covers, traces and histories may be left out.
        """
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

    def show_running(self, parent: str, progress: str, seconds: float) -> None:
        """Mark a configuration as running, with its `progress` in words and its duration so far."""
        self.store.tag(parent, state_tags("RUNNING", progress) | writers.writing_tags())
        self.store.end(parent, "RUNNING", self.store.get(parent).started + seconds)

    def stop_abandoned(self, parents: Iterable[Parent]) -> bool:
        """Mark configurations as stopped if they wait for a command that has ended.

        Say whether there were any. Only commands on this machine can be looked for.
        """
        abandoned = [
            parent.stored
            for parent in parents
            if parent.is_under_way
            and writers.is_from_this_machine(parent.stored)
            and not writers.is_writer_at_work(parent.stored)
        ]
        for stored in abandoned:
            if self.store.get(stored.id).tags == stored.tags:  # It may have ended well meanwhile.
                self._set_state(stored.id, "KILLED")
        return bool(abandoned)

    def add(self, runs: Iterable[tuple[str, Configuration, Record]]) -> None:
        """Write records as new runs.

        Each comes after the id of its configuration's MLflow run, and the configuration itself.
        """
        new_runs = []
        for parent, configuration, record in runs:
            (command,) = repeating_commands(configuration, [record], self._metadata, self._name)
            if parent not in self._parent_tags:
                self._parent_tags[parent] = self.store.get(parent).tags
            label = self._parent_tags[parent].get(LABEL) or configuration.label()
            folder = self.folder_of(self._parent_tags[parent])
            run = encoding.run_of(parent, configuration, record)
            run.tags.update(page_tags(run.tags, record, command, label, folder))
            new_runs.append(run)
        self._add(new_runs)

    def folder_of(self, parent_tags: Mapping[str, str]) -> str:
        """Return the folder in which a configuration was last asked for, if that is known."""
        if FOLDER not in parent_tags:
            return ""
        return str(self.store.location.located(parent_tags[FOLDER]))

    def discard_half_written(self) -> None:
        """Delete the runs and configurations that a process began to write and then abandoned."""
        for role in ("run", "configuration"):
            for run in self.store.find(self.experiment, {ROLE: role}, "RUNNING"):
                if not run.is_whole and writers.is_abandoned(run):
                    self.store.delete(run.id)

    def _set_state(self, parent: str, state: str) -> None:
        self.store.tag(parent, state_tags(state) | writers.writing_tags())
        self.store.set_status(parent, state)

    def _find(self, tags: dict[str, str], without: tuple[str, ...] = ()) -> list[StoredRun]:
        """Find the runs with these tags, leaving out those of other imports that are unfinished."""
        runs = self.store.find(self.experiment, tags, "", without)
        other_imports = {run.tags.get(IMPORT, "") for run in runs} - {"", self._importing}
        if not other_imports:
            return runs
        experiment_tags = self.store.experiment_tags(self.experiment)
        uncommitted = {mark for mark in other_imports if f"{IMPORT}.{mark}" not in experiment_tags}
        return [run for run in runs if run.tags.get(IMPORT) not in uncommitted]

    def _parents(self, tags: dict[str, str]) -> list[StoredRun]:
        """Find the configurations' MLflow runs that have these tags, or all if `tags` is empty.

        Half-written ones are left out.
        """
        runs = self._find(tags or {ROLE: "configuration"})
        return [run for run in runs if run.is_whole]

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
        """The distinct instances that the experiment's runs describe."""
        runs = filter(has_instance, self._find({ROLE: "run"}, encoding.BULKY))
        return list(dict.fromkeys(encoding.record_from(run).instance for run in runs))

    def _add(self, runs: list[NewRun]) -> list[str]:
        """Write runs with tags that name this process and any import, and return their ids."""
        tags = writers.writing_tags()
        if self._importing:
            tags[IMPORT] = self._importing
        tagged_runs = [run._replace(tags=run.tags | tags) for run in runs]
        return self.store.add(self.experiment, tagged_runs)
