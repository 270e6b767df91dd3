"""Writing a configuration's means and status to the store, and correcting its stored runs."""

import time

from iga.store import encoding, summaries
from iga.store.children import Children, Records, busy_seconds
from iga.store.experiment import current_metadata, scored_runs
from iga.store.ledger import Ledger
from iga.store.parents import Parent, parents_from, state_tags
from iga.store.repeats import drop_repeats
from iga.store.store import Store
from iga.store.stored import StoredRun, milliseconds


def conclude(ledger: Ledger, parent: str, is_broken_off: bool = False) -> Records:
    """Write a configuration's means, counts and final status, and return its scored runs.

    Attempts at a run that a later attempt has replaced are deleted first. `parent` is the id of the
    configuration's MLflow run. The status is KILLED if `is_broken_off`.
    """
    store, as_of = ledger.store, time.time()
    stored = store.get(parent)
    children = scored_runs({ledger: parents_from([stored])}, brief=True)[parent]
    drop_repeats(ledger, children)
    _amend(store, children, as_of)
    summarise(store, stored, children.records, as_of)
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


def reconcile(ledger: Ledger) -> list[tuple[Parent, Records]]:
    """Update an experiment's stored metrics for corrected reference costs and false lower bounds.

    Return each configuration with its scored runs, in the order in which they were last asked for.
    """
    as_of = time.time()
    parents, metadata = ledger.parents(), current_metadata([ledger])
    by_parent = scored_runs({ledger: parents}, brief=True)
    for parent_id, children in by_parent.items():
        if _amend(ledger.store, children, as_of):
            summarise(ledger.store, parents[parent_id].stored, children.records, as_of)
    ledger.update_metadata(list(metadata.values()))
    by_asking = sorted(parents, key=lambda parent_id: parents[parent_id].asked)
    return [(parents[parent_id], by_parent[parent_id].records) for parent_id in by_asking]


def summarise(store: Store, parent: StoredRun, records: Records, as_of: float) -> None:
    """Write a configuration's means and counts to its MLflow run, unless they are up to date."""
    digest = summaries.digest_of(records)
    if parent.tags.get(summaries.TAG) != digest:
        store.amend(parent.id, {}, summaries.metrics_of(records, parent.metrics), as_of)
        store.tag(parent.id, {summaries.TAG: digest})


def _amend(store: Store, children: Children, as_of: float) -> bool:
    """Correct stored runs that differ from how they score today, and say whether any did."""
    has_changed = False
    for key, run in children.runs.items():
        tags = encoding.outdated_tags(run, children.records[key])
        metrics = encoding.outdated_metrics(run, children.records[key])
        if tags or metrics:
            store.amend(run.id, tags, metrics, as_of)
            has_changed = True
    return has_changed
