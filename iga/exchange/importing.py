"""Adding a verified bundle to a store: all of it or nothing, and only once.

Its runs carry the import's mark, and count only once the experiment has that mark too.
"""

import hashlib
import time
from contextlib import suppress

from iga.common.errors import IgaError
from iga.common.files import replace_files
from iga.exchange.bundle import Bundle, kept_file
from iga.store.ledger import Ledger
from iga.store.records import OWN
from iga.store.statements import Statement
from iga.store.store import Store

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
        for configuration, asked, records in filter(lambda entry: entry.records, bundle.entries):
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
        if count or is_due or bundle.experiment not in store.experiments():
            ledger.arrange_view()
            store.enter_experiment(bundle.experiment)
    return count


def _settle(bundle: Bundle, ledger: Ledger) -> None:
    """What follows from the runs. After a kill, the next import does what is left of it."""
    known = ledger.statements()
    ledger.state(
        [
            Statement(it, it.name, it.name * (it.origin == OWN), "")
            for key, it in bundle.subjects.items()
            if key not in known
        ]
    )
    keys = {entry.configuration.key for entry in bundle.entries}
    for run, parent in ledger.parents().items():
        if parent.configuration.key in keys and parent.runs != len(ledger.records(run, brief=True)):
            ledger.conclude(run)
    for key, instance in bundle.instances.items():
        with suppress(IgaError):  # The cache may be read-only.
            replace_files(kept_file(key).parent, {kept_file(key).name: instance.text})
