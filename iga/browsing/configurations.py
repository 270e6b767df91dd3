"""Writing what the UI shows of each configuration and of its runs, where that has changed."""

import math

import iga
from iga.browsing import view
from iga.browsing.pages import configuration_page
from iga.common.progress import say
from iga.library.catalogue import suites
from iga.report.naming.labels import labels_of, run_names
from iga.store import descriptions, encoding
from iga.store.children import Children, Records
from iga.store.commands import repeating_commands
from iga.store.descriptions import HIDDEN, RUN_LIMIT, digest
from iga.store.encoding import Tags
from iga.store.experiment import Experiment, scored_runs
from iga.store.old_failures import has_instance
from iga.store.parents import LABEL, PROGRESS, Parent
from iga.store.remarks import NAME, naming_tags
from iga.store.run_page import how_to_repeat, page_tags
from iga.store.stored import Amendment
from iga.store.summing_up import summarise

_DATASETS, _PAGES = f"{HIDDEN}datasets", f"{HIDDEN}pages"  # Digests of what was last written.
_MANY_RUNS = 200  # A server takes some seconds over them.


class ConfigurationWriter:
    """The writer of the metrics, commands and descriptions of one experiment's configurations."""

    def __init__(self, experiment: Experiment, as_of: float) -> None:
        """Prepare to write. `as_of` is the time at which the experiment's runs were read."""
        self._experiment, self._store, self._as_of = experiment, experiment.store, as_of
        (self._ledger,) = experiment.ledgers
        link = view.link(self._ledger.experiment)
        self._shared_facts = experiment.name, link, iga.__version__
        configurations = [parent.configuration for parent in experiment.by_asking()]
        self._names, self._labels = run_names(configurations), labels_of(configurations)

    def introduce(self, parent: Parent) -> None:
        """Give a new configuration its name, label and description, before it has any run."""
        key = parent.configuration.key
        tags = {LABEL: self._labels[key]} | self._name_tags(parent, self._names[key])
        self._store.tag(parent.stored.id, tags | self._page_tags(parent, {}))

    def renew(self, parent: Parent, children: Children, label: str, row: view.Row) -> None:
        """Bring one configuration up to date with its scored runs, its label and its rank."""
        stored = parent.stored
        summary = summarise(self._store, stored, children, self._as_of)
        tags = {LABEL: label, _PAGES: self._digest_of_pages(parent, children, label, summary)}
        if _changed(stored.tags, tags) or descriptions.is_missing(stored.tags):
            self._renew_runs(parent, label)
            tags |= self._dataset_tags(parent, children.records)
            tags |= self._page_tags(parent, children.records)
        tags |= self._name_tags(parent, row.change or self._names[parent.configuration.key])
        if row.verdict or view.VERDICT in stored.tags:
            tags[view.VERDICT] = row.verdict
        # Only if it had ended before its runs were read, since it may else have had none yet.
        if parent.finished and self._experiment.parents[stored.id].finished:
            tags[PROGRESS] = "done" if children.records else "its runs are deleted"
        metrics = {
            name: value
            for name, value in {**dict.fromkeys(view.FIGURES, math.nan), **row.figures}.items()
            if repr(value) != repr(stored.metrics.get(name, math.nan))
        }
        self._store.amend([Amendment(stored.id, _changed(stored.tags, tags), metrics)], self._as_of)

    def _name_tags(self, parent: Parent, name: str) -> Tags:
        """Return the tags that name a configuration, or none if the user has named it."""
        return {} if NAME in parent.remarks else naming_tags(name)

    def _digest_of_pages(self, parent: Parent, children: Children, label: str, summary: str) -> str:
        """Return a checksum of all that the pages of a configuration and of its runs depend on."""
        records, tags = children.records.values(), parent.stored.tags
        instances = {record.instance.key: record.instance.name for record in records}
        facts = [
            self._shared_facts,
            summary,
            label,
            sorted(record.run_id for record in records),
            [(name, self._experiment.metadata.get(key)) for key, name in sorted(instances.items())],
            (parent.finished, parent.is_under_way),
            parent.configuration.overrides,
            self._ledger.folder_of(tags),
            descriptions.room(tags, RUN_LIMIT),
        ]
        return digest(repr(facts))

    def _renew_runs(self, parent: Parent, label: str) -> None:
        """Write the label, the command and the description of each run, where they have changed."""
        (children,) = scored_runs({self._ledger: {parent.stored.id: parent}}).values()
        metadata, name = self._experiment.metadata, self._experiment.name
        folder, changes = self._ledger.folder_of(parent.stored.tags), []
        for key, run in children.runs.items():
            if has_instance(run):
                record = children.records[key]
                (command,) = repeating_commands(parent.configuration, [record], metadata, name)
                tags = page_tags(run.tags, record, command, label, folder)
                changes.append(Amendment(run.id, _changed(run.tags, tags)))
        if self._store.location.file is None and sum(bool(it.tags) for it in changes) > _MANY_RUNS:
            say(f"Updating the labels and descriptions of the runs of {label}.")
        self._store.amend(changes)

    def _dataset_tags(self, parent: Parent, records: Records) -> Tags:
        """List a configuration's instances as its datasets, and return the tag that notes this."""
        instances = sorted({it.instance for it in records.values()}, key=lambda it: it.name)
        tags = {_DATASETS: digest(repr([(it.name, it.key) for it in instances]))}
        if instances and _changed(parent.stored.tags, tags):
            self._store.list_datasets(parent.stored.id, instances)
        return tags

    def _page_tags(self, parent: Parent, records: Records) -> Tags:
        """Return the tags that hold a configuration's command and description."""
        tags, configuration = parent.stored.tags, parent.configuration
        metadata, name = self._experiment.metadata, self._experiment.name
        commands = repeating_commands(configuration, records.values(), metadata, name, suites())
        repeating = how_to_repeat("configuration", commands, self._ledger.folder_of(tags))
        room = descriptions.room(tags, RUN_LIMIT)
        page = configuration_page(self._ledger.experiment, parent, records, repeating, room)
        description = descriptions.with_block(tags, page, RUN_LIMIT)
        return description | encoding.command_tag(tags, "\n".join(commands))


def _changed(present: Tags, wanted: Tags) -> Tags:
    return {tag: text for tag, text in wanted.items() if present.get(tag) != text}
