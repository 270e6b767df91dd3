"""The run named `report`, whose artifacts are the report's files.

They are copies that can be made again, so the store's one file still holds all that matters.
"""

import tempfile
import time
from collections.abc import Mapping
from pathlib import Path

from iga.store import descriptions, view, writers
from iga.store.descriptions import HIDDEN, RUN_LIMIT
from iga.store.encoding import FORMAT, ROLE, USER
from iga.store.store import Store
from iga.store.stored import NewRun

# Digests of what the files were made from: the experiment, and those that bear on the claims.
RUNS_STATE, CLAIMS_STATE = f"{HIDDEN}runs_state", f"{HIDDEN}claims_state"
_OUTDATED = "It is older than the latest changes to the runs: `iga ui` renews it."


class ReportRun:
    def __init__(self, store: Store, experiment: str) -> None:
        self._store, self._experiment = store, experiment
        found = store.find(experiment, {ROLE: "report"})
        self.id, self.tags = (found[0].id, found[0].tags) if found else ("", {})

    @property
    def link(self) -> str:
        return f"{view.run_link(self._experiment, self.id)}/artifacts/index.html?{view.FOR_RUNS}"

    def has_files(self) -> bool:
        """They stay behind when a store's file is moved alone."""
        folder = self._store.artifact_folder(self.id)
        return bool(self.id) and (folder is None or (folder / "index.html").is_file())

    def replace(self, files: dict[str, bytes], states: Mapping[str, str]) -> None:
        from iga.report.page.output import write_files  # It imports matplotlib.

        if not self.id:
            tags, now = {"iga.format": str(FORMAT), ROLE: "report"}, time.time()
            tags |= {USER: user} if (user := writers.login_name()) else {}
            new = NewRun("report", tags, {}, [], "FINISHED", now, now)
            (self.id,) = self._store.add(self._experiment, [new])
        if folder := self._store.artifact_folder(self.id):
            write_files(files, folder)
        else:
            with tempfile.TemporaryDirectory() as scratch:
                write_files(files, Path(scratch))
                self._store.upload_artifacts(self.id, Path(scratch))
        self._store.tag(self.id, states)
        self.tags |= states

    def delete(self) -> None:
        if self.id:
            self._store.delete(self.id)
        self.id, self.tags = "", {}

    def describe(self, state: str) -> str:
        """Say whether it is of the experiment's `state`. Gives that text, for the experiment."""
        if not self.id:
            return "`iga ui` adds the report, with all tables and figures."
        text = f"[Open the report]({self.link}), with all tables and figures."
        text += f" **{_OUTDATED}**" * (self.tags.get(RUNS_STATE) != state)
        own = f"{text}\n\n[Back to the ranking]({view.link(self._experiment)})."
        tags = descriptions.with_block(self.tags, own, RUN_LIMIT)
        if not tags.items() <= self.tags.items():
            self._store.tag(self.id, tags)
            self.tags |= tags
        return text
