"""Keeping what a user has added to a run, when another run takes its place."""

import tempfile
import warnings
from pathlib import Path

from iga.common.columns import OWN_COLUMNS
from iga.store.remarks import Remarks, adding_tags
from iga.store.store import Store
from iga.store.stored import StoreError


def replace_run(store: Store, old: str, remarks: Remarks, new: str, known: Remarks) -> None:
    """Give the new run the old one's remarks, metrics, params and files, and delete the old one.

    `remarks` are the old run's, and `known` the new one's. What the new run has already stays.
    """
    try:
        if remarks:
            store.tag(new, adding_tags(store.get(new).tags, known, remarks))
        store.copy_values(old, new, without=OWN_COLUMNS)
        _copy_artifacts(store, old, new)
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
