"""Writing a configuration's means and status to the store, and correcting its stored runs."""

import time

from iga.store import encoding, summaries
from iga.store.children import Children, Records, busy_seconds
from iga.store.experiment import scored_runs
from iga.store.ledger import Ledger
from iga.store.parents import parents_from, state_tags
from iga.store.repeats import drop_repeats
from iga.store.store import Store
from iga.store.stored import Amendment, StoredRun, milliseconds


def conclude(ledger: Ledger, parent: str, is_broken_off: bool = False) -> Records:
    """Write a configuration's means, counts and final status, and return its scored runs.

    Attempts at a run that a later attempt has replaced are deleted first. `parent` is the id of the
    configuration's MLflow run. The status is KILLED if `is_broken_off`.
    """
    store, as_of = ledger.store, time.time()
    stored = store.get(parent)
    children = scored_runs({ledger: parents_from([stored])}, brief=True)[parent]
    drop_repeats(ledger, children)
    summarise(store, stored, children, as_of)
    if is_broken_off:
        state = "KILLED"
    elif any(record.failed for record in children.records.values()):
        state = "FAILED"
    else:
        state = "FINISHED"
    if not state_tags(state).items() <= stored.tags.items():
        store.tag(parent, state_tags(state))
    ended = stored.started + busy_seconds(children.records)
    if (stored.status, milliseconds(stored.ended)) != (state, milliseconds(ended)):
        store.end(parent, state, ended)
    return children.records


def summarise(store: Store, parent: StoredRun, children: Children, as_of: float) -> str:
    """Write a configuration's means and counts to its MLflow run, unless they are up to date.

    Its stored runs are corrected too, where they differ from how they score today. Return a
    checksum of the runs' figures.
    """
    corrections = [
        Amendment(
            run.id,
            encoding.outdated_tags(run, children.records[key]),
            encoding.outdated_metrics(run, children.records[key]),
        )
        for key, run in children.runs.items()
    ]
    store.amend(corrections, as_of)
    digest = summaries.digest_of(children.records)
    if parent.tags.get(summaries.TAG) != digest:
        metrics = summaries.metrics_of(children.records, parent.metrics)
        # The digest goes last, in case a server is lost in between.
        means, mark = (
            Amendment(parent.id, {}, metrics),
            Amendment(parent.id, {summaries.TAG: digest}),
        )
        store.amend([means, mark], as_of)
    return digest
