"""Adding a verified bundle to a store: all of it or nothing, and only once.

Its runs carry the import's mark, and count only once the experiment has that mark too.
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
    """Gives how many runs were new. The store keeps a run of its own, unless that failed."""
    runs = [
        (it.configuration.key, own.key, own.figures) for it in bundle.entries for own in it.records
    ]
    mark = hashlib.sha256(repr(runs).encode()).hexdigest()[:16]
    with store.lock:
        experiment = store.enter_experiment(bundle.experiment, as_last=False)
        ledger = Ledger(store, experiment, importing=mark)
        ledger.discard_half_written()
        is_due = ledger.has_uncommitted()
        parents = {parent.configuration.key: run for run, parent in ledger.parents().items()}
        # By the clock of another machine, a command may seem to lie after this import.
        count, ahead = 0, max([0, *(it.asked + 1 - time.time() for it in bundle.entries)])
        for configuration, asked, records, _ in filter(lambda it: it.records, bundle.entries):
            if configuration.key not in parents:
                first = records[0]
                parents[configuration.key] = ledger.ask_for(
                    configuration, first.machine, first.origin, asked - ahead
                )
            known = ledger.records(parents[configuration.key], brief=True)
            new = [
                (parents[configuration.key], configuration, record)
                for record in records
                if record.key not in known or (known[record.key].failed and not record.failed)
            ]
            for start in range(0, len(new), _BATCH):
                ledger.add(new[start : start + _BATCH])
            count += len(new)
        if count or is_due:
            ledger.commit()
        _settle(bundle, ledger)
        _add_remarks(bundle, ledger, store, experiment)
        if count or is_due or bundle.experiment not in store.experiments():
            store.enter_experiment(bundle.experiment)
    return count


def _settle(bundle: Bundle, ledger: Ledger) -> None:
    """What follows from the runs. After a kill, the next import does what is left of it."""
    known = ledger.metadata()
    ledger.update_metadata(
        [
            InstanceMetadata(it, it.name, it.name * (it.origin == OWN), "")
            for key, it in bundle.infos.items()
            if key not in known
        ]
    )
    keys = {entry.configuration.key for entry in bundle.entries}
    for run, parent in ledger.parents().items():
        is_open = IMPORT in parent.stored.tags and state_of(parent.stored) == "SCHEDULED"
        if parent.configuration.key in keys and (
            is_open or parent.runs != len(ledger.records(run, brief=True))
        ):
            conclude(ledger, run)
    for key, instance in bundle.instances.items():
        with suppress(IgaError):  # The cache may be read-only.
            replace_files(kept_file(key).parent, {kept_file(key).name: instance.text})


def _add_remarks(bundle: Bundle, ledger: Ledger, store: Store, experiment: str) -> None:
    """Where the store has a tag, a description or a name of its user's, that stays."""
    entries = {entry.configuration.key: entry for entry in bundle.entries}
    for run, parent in ledger.parents().items():
        if entry := entries.get(parent.configuration.key):
            store.tag(run, adding_tags(parent.stored.tags, parent.remarks, entry.remarks))
            remarked = [record for record in entry.records if record.remarks]
            known = ledger.records(run, brief=True) if remarked else {}
            for record in remarked:
                own = known[record.key]
                if record.failed == own.failed and record.remarks.keys() - own.remarks.keys():
                    tags = store.get(own.run_id).tags
                    store.tag(own.run_id, adding_tags(tags, own.remarks, record.remarks))
    tags = store.experiment_tags(experiment)
    for tag, text in adding_tags(tags, ledger.remarks(), bundle.remarks, EXPERIMENT_LIMIT).items():
        try:
            store.tag_experiment(experiment, tag, text)
        except StoreError as error:  # An older MLflow takes only shorter texts.
            warnings.warn(f"the experiment's tag {tag} was left out: {error}", stacklevel=2)
