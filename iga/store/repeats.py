"""Removing duplicate runs and configurations, while keeping what a user has added to them."""

import json
import tempfile
import warnings
from pathlib import Path

from iga.common.columns import OWN_COLUMNS
from iga.store.children import Children
from iga.store.encoding import PARENT
from iga.store.ledger import Ledger
from iga.store.parents import Parent
from iga.store.remarks import Remarks, adding_tags
from iga.store.store import Store
from iga.store.stored import StoreError

_LOGGED_TABLES = "mlflow.loggedArtifacts"  # Without it, `mlflow.load_table` finds no table.


def drop_repeats(ledger: Ledger, children: Children) -> None:
    """Delete each attempt at a run that a later attempt has replaced.

    What a user added to an attempt is handed on to the next, and so reaches the newest.
    """
    handed_on: dict[str, Remarks] = {}
    for old, new in children.repeats:
        remarks = handed_on.get(old.run_id, {}) | old.remarks
        _replace_run(ledger, old.run_id, remarks, new.run_id, new.remarks)
        handed_on[new.run_id] = remarks


def merge_twins(ledger: Ledger) -> None:
    """Merge the duplicates of each configuration that an experiment holds more than once.

    Restoring a deleted configuration, or resuming an import, may bring a second.
    """
    with ledger.store.lock:
        kept: dict[str, Parent] = {}
        for twin in sorted(ledger.parents().values(), key=_precedence):
            parent = kept.setdefault(twin.configuration.key, twin)
            if parent is not twin:
                _merge(ledger, twin, parent)


def _precedence(parent: Parent) -> tuple[bool, float]:
    """Return a sort key that puts first the duplicate of a configuration that is to be kept.

    The store's own come before imported ones, and then the one that was asked for last.
    """
    return bool(parent.configuration.lineage), -parent.asked


def _merge(ledger: Ledger, twin: Parent, parent: Parent) -> None:
    """Merge `twin`, a duplicate of a stored configuration, into `parent`, and delete `twin`.

    Its runs, and all that a user has added to it, move to `parent`.
    """
    old, new = twin.stored.id, parent.stored.id
    _move_children(ledger, old, new)
    drop_repeats(ledger, ledger.children([new], brief=True)[new])
    _replace_run(ledger, old, twin.remarks, new, parent.remarks)


def _move_children(ledger: Ledger, old: str, new: str) -> None:
    for child in ledger.store.find(ledger.experiment, {PARENT: old}, without=[""]):
        ledger.store.tag(child.id, {PARENT: new})


def _replace_run(
    ledger: Ledger, old: str, old_remarks: Remarks, new: str, new_remarks: Remarks
) -> None:
    """Give the new run all that a user added to the old run, and delete the old run.

    What the new run already has stays. If copying fails, the old run is kept, with a warning.
    """
    store = ledger.store
    try:
        if old_remarks:
            store.tag(new, adding_tags(store.get(new).tags, new_remarks, old_remarks))
        store.copy_values(old, new, without=OWN_COLUMNS)
        _copy_artifacts(store, old, new)
        _move_children(ledger, old, new)
    except StoreError as error:
        warnings.warn(
            f"the run {old} was replaced, but stays in the store, since what was added to it "
            f"could not be copied: {error}",
            stacklevel=1,
        )
    else:
        store.delete(old)


def _copy_artifacts(store: Store, old: str, new: str) -> None:
    """Copy the old run's artifacts to the new run, but none whose name the new run has."""
    if names := store.artifact_names(old):
        with tempfile.TemporaryDirectory() as scratch:
            for name in set(names) - set(store.artifact_names(new)):
                store.download_artifact(old, name, Path(scratch))
            store.upload_artifacts(new, Path(scratch))
        _list_tables(store, old, new)


def _list_tables(store: Store, old: str, new: str) -> None:
    """Add the tables that a user logged on the old run to the new run's list of tables."""
    old_tables = json.loads(store.get(old).tags.get(_LOGGED_TABLES, "[]"))
    new_tables = json.loads(store.get(new).tags.get(_LOGGED_TABLES, "[]"))
    if added := [table for table in old_tables if table not in new_tables]:
        store.tag(new, {_LOGGED_TABLES: json.dumps(new_tables + added)})
