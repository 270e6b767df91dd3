"""Removing a run that stands twice, and keeping what a user has added to it."""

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
    """Replace each repeated run by the next, so that a user's additions reach the newest."""
    handed_on: dict[str, Remarks] = {}
    for old, new in children.repeats:
        remarks = handed_on.get(old.run_id, {}) | old.remarks
        _replace_run(ledger, old.run_id, remarks, new.run_id, new.remarks)
        handed_on[new.run_id] = remarks


def merge_twins(ledger: Ledger) -> None:
    """Give each configuration one parent. A restore or a resumed import may bring a second."""
    with ledger.store.lock:
        kept: dict[str, Parent] = {}
        for twin in sorted(ledger.parents().values(), key=_precedence):
            parent = kept.setdefault(twin.configuration.key, twin)
            if parent is not twin:
                _merge(ledger, twin, parent)


def _precedence(parent: Parent) -> tuple[bool, float]:
    """Put the store's own before an import, and then the one that was asked for last."""
    return bool(parent.configuration.lineage), -parent.asked


def _merge(ledger: Ledger, twin: Parent, parent: Parent) -> None:
    old, new = twin.stored.id, parent.stored.id
    _move_children(ledger, old, new)
    drop_repeats(ledger, ledger.children([new], brief=True)[new])
    _replace_run(ledger, old, twin.remarks, new, parent.remarks)


def _move_children(ledger: Ledger, old: str, new: str) -> None:
    for child in ledger.store.find(ledger.experiment, {PARENT: old}, without=[""]):
        ledger.store.tag(child.id, {PARENT: new})


def _replace_run(ledger: Ledger, old: str, remarks: Remarks, new: str, known: Remarks) -> None:
    """Give the new run all that a user added to the old one, and delete the old one.

    `remarks` are the old run's, and `known` the new one's. What the new run has already stays.
    """
    store = ledger.store
    try:
        if remarks:
            store.tag(new, adding_tags(store.get(new).tags, known, remarks))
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
    if names := store.artifact_names(old):
        with tempfile.TemporaryDirectory() as scratch:
            for name in set(names) - set(store.artifact_names(new)):
                store.download_artifact(old, name, Path(scratch))
            store.upload_artifacts(new, Path(scratch))
        if tables := store.get(old).tags.get(_LOGGED_TABLES):
            store.tag(new, {_LOGGED_TABLES: tables})
