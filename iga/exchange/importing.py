"""Adding a verified export to a store: all of it or nothing, and only once.

Its runs are tagged with a checksum that identifies the import. They count only once the experiment
has a tag with that checksum too.
"""

import hashlib
import time
import warnings
from contextlib import suppress

from iga.common.errors import IgaError
from iga.common.files import replace_files
from iga.exchange.bundle import Bundle, kept_file
from iga.store.descriptions import EXPERIMENT_LIMIT
from iga.store.ledger import Ledger
from iga.store.metadata import InstanceMetadata
from iga.store.parents import IMPORT, state_of
from iga.store.records import OWN
from iga.store.remarks import adding_tags
from iga.store.store import Store
from iga.store.stored import StoreError
from iga.store.summing_up import conclude

_BATCH = 200  # Runs in one transaction, during which other commands must wait.


def add_bundle(bundle: Bundle, store: Store) -> int:
    """Add the runs of an export to a store, and return how many were new.

    Where the store has the same run already, it keeps that run, unless that failed and the export's
    did not.
    """
    runs = [
        (entry.configuration.key, record.key, record.figures)
        for entry in bundle.entries
        for record in entry.records
    ]
    mark = hashlib.sha256(repr(runs).encode()).hexdigest()[:16]
    with store.lock:
        experiment = store.enter_experiment(bundle.experiment, as_last=False)
        ledger = Ledger(store, experiment, importing=mark)
        ledger.discard_half_written()
        was_interrupted = ledger.has_uncommitted()
        count = _add_new_runs(bundle, ledger)
        if count or was_interrupted:
            ledger.commit()
        _settle(bundle, ledger)
        _add_remarks(bundle, ledger, store, experiment)
        if count or was_interrupted or bundle.experiment not in store.experiments():
            store.enter_experiment(bundle.experiment)
    return count


def _add_new_runs(bundle: Bundle, ledger: Ledger) -> int:
    """Write the export's runs and configurations that the experiment lacks, and count the runs."""
    parent_ids = {
        parent.configuration.key: parent_id for parent_id, parent in ledger.parents().items()
    }
    # By the clock of another machine, a command may seem to lie after this import.
    seconds_ahead = max([0, *(entry.asked + 1 - time.time() for entry in bundle.entries)])
    count = 0
    for configuration, asked_at, records, _ in bundle.entries:
        if not records:
            continue
        if configuration.key not in parent_ids:
            first = records[0]
            parent_ids[configuration.key] = ledger.ask_for(
                configuration, first.machine, first.origin, asked_at - seconds_ahead
            )
        parent_id = parent_ids[configuration.key]
        stored = ledger.records(parent_id, brief=True)
        new_runs = [
            (parent_id, configuration, record)
            for record in records
            if record.key not in stored or (stored[record.key].failed and not record.failed)
        ]
        for start in range(0, len(new_runs), _BATCH):
            ledger.add(new_runs[start : start + _BATCH])
        count += len(new_runs)
    return count


def _settle(bundle: Bundle, ledger: Ledger) -> None:
    """Finish an import: write instances' details, configurations' means and the user's instances.

    If the process is killed, the next import does what is left of this.
    """
    stored_metadata = ledger.metadata()
    new_metadata = []
    for key, info in bundle.infos.items():
        if key not in stored_metadata:
            file = info.name if info.origin == OWN else ""
            new_metadata.append(InstanceMetadata(info, source=info.name, file=file, table=""))
    ledger.update_metadata(new_metadata)
    keys = {entry.configuration.key for entry in bundle.entries}
    for parent_id, parent in ledger.parents().items():
        if parent.configuration.key not in keys:
            continue
        is_open = IMPORT in parent.stored.tags and state_of(parent.stored) == "SCHEDULED"
        if is_open or parent.runs != len(ledger.records(parent_id, brief=True)):
            conclude(ledger, parent_id)
    for key, instance in bundle.instances.items():
        with suppress(IgaError):  # The cache may be read-only.
            replace_files(kept_file(key).parent, {kept_file(key).name: instance.text})


def _add_remarks(bundle: Bundle, ledger: Ledger, store: Store, experiment: str) -> None:
    """Add a user's tags, descriptions and names from an export to the store.

    They may be of the experiment, its configurations or its runs. A tag, a description or a name
    that the store's user has given already is kept.
    """
    entries = {entry.configuration.key: entry for entry in bundle.entries}
    for parent_id, parent in ledger.parents().items():
        entry = entries.get(parent.configuration.key)
        if entry is None:
            continue
        store.tag(parent_id, adding_tags(parent.stored.tags, parent.remarks, entry.remarks))
        remarked = [record for record in entry.records if record.remarks]
        stored_records = ledger.records(parent_id, brief=True) if remarked else {}
        for record in remarked:
            stored = stored_records[record.key]
            if record.failed == stored.failed and record.remarks.keys() - stored.remarks.keys():
                tags = store.get(stored.run_id).tags
                store.tag(stored.run_id, adding_tags(tags, stored.remarks, record.remarks))
    tags = store.experiment_tags(experiment)
    for tag, text in adding_tags(tags, ledger.remarks(), bundle.remarks, EXPERIMENT_LIMIT).items():
        try:
            store.tag_experiment(experiment, tag, text)
        except StoreError as error:  # An older MLflow takes only shorter texts.
            warnings.warn(f"the experiment's tag {tag} was left out: {error}", stacklevel=2)
