"""The run named `report`, whose artifacts are the report's files.

They are copies that can be made again, so the store's one file still holds all that matters.
Files that a user has logged to this run stay with it.
"""

import shutil
import tempfile
import time
from collections.abc import Mapping
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

from iga.browsing import view
from iga.store import descriptions, writers
from iga.store.descriptions import HIDDEN, RUN_LIMIT
from iga.store.encoding import FORMAT, ROLE, USER
from iga.store.remarks import NAME, remarks_from
from iga.store.store import Store
from iga.store.stored import NewRun

# Digests of what the files were made from: the experiment, and those that bear on the claims.
RUNS_STATE, CLAIMS_STATE = f"{HIDDEN}runs_state", f"{HIDDEN}claims_state"
_NAME = "report"
_OUTDATED = "It is older than the latest changes to the runs: `iga ui` renews it."


class ReportRun:
    """The MLflow run named `report`, which holds the files of an experiment's report.

    Its `id` is empty until a report has been stored.
    """

    def __init__(self, store: Store, experiment: str) -> None:
        self._store, self._experiment = store, experiment
        runs = store.find(experiment, {ROLE: "report"})
        self.id, self.tags = (runs[0].id, runs[0].tags) if runs else ("", {})

    @property
    def link(self) -> str:
        return f"{view.run_link(self._experiment, self.id)}/artifacts/index.html?{view.FOR_RUNS}"

    def has_files(self) -> bool:
        """Say whether the report's files are there. They stay behind if a store is moved alone."""
        folder = self._store.artifact_folder(self.id)
        return bool(self.id) and (folder is None or (folder / "index.html").is_file())

    def replace(self, files: dict[str, bytes], states: Mapping[str, str]) -> None:
        """Store these files in place of the last report's.

        `states` are tags with checksums of what the report was made from.
        """
        from iga.report.page.output import write_files  # It imports matplotlib.

        if not self.id:
            tags, now = {"iga.format": str(FORMAT), ROLE: "report"}, time.time()
            tags |= {USER: user} if (user := writers.login_name()) else {}
            new = NewRun(_NAME, tags, {}, [], "FINISHED", now, now)
            (self.id,) = self._store.add(self._experiment, [new])
        if folder := self._store.artifact_folder(self.id):
            self.follow_the_store()
            write_files(files, folder)
        else:
            stale = self._own_files() - files.keys()
            with tempfile.TemporaryDirectory() as scratch:
                write_files(files, Path(scratch))
                self._store.upload_artifacts(self.id, Path(scratch))
            self._store.delete_artifacts(self.id, stale)
        self._store.tag(self.id, states)
        self.tags |= states

    def follow_the_store(self) -> None:
        """Move the run's artifact folder to beside the store, if the store was moved or copied.

        The files that a user has added are copied there, and the old folder is left as it is.
        """
        folder = self._store.artifact_folder(self.id)
        if folder is None or (uri := self._store.artifact_uri(self.id)) == folder.as_uri():
            return
        if uri.startswith("file:"):
            former = Path(url2pathname(urlsplit(uri).path))
            moved_along = self._store.location.artifacts / former.parent.name / former.name
            for source in (moved_along, former):
                _copy_users_files(source, folder)
        self._store.relocate(self.id)

    def withdraw(self) -> None:
        """Delete the run, or only the report's files if a user has added anything to it."""
        if not self.id:
            return
        self.replace({}, {RUNS_STATE: ""})
        run = self._store.get(self.id)
        remarks = remarks_from(run.tags, is_renamed=run.tags.get(NAME) != _NAME)
        if not (remarks or run.metrics or self._store.artifact_names(self.id)):
            self._store.delete(self.id)
        self.id, self.tags = "", {}

    def describe(self, state: str) -> str:
        """Write this run's description, and return the experiment's paragraph that links to it.

        Both warn if the report is outdated: `state` is today's checksum of what it is made from.
        """
        if not self.id:
            return "`iga ui` adds the report here, with all tables and figures, once the runs end."
        text = f"[Open the report]({self.link}), with all tables and figures."
        if self.tags.get(RUNS_STATE) != state:
            text += f" **{_OUTDATED}**"
        description = f"{text}\n\n[Back to the ranking]({view.link(self._experiment)})."
        tags = descriptions.with_block(self.tags, description, RUN_LIMIT)
        if not tags.items() <= self.tags.items():
            self._store.tag(self.id, tags)
            self.tags |= tags
        return text

    def _own_files(self) -> set[str]:
        """Name the files of the last report among the run's artifacts."""
        from iga.report.page.output import files_of_last_report

        names = set(self._store.artifact_names(self.id))
        with tempfile.TemporaryDirectory() as scratch:
            if "index.html" in names:
                self._store.download_artifact(self.id, "index.html", Path(scratch))
            return names & set(files_of_last_report(Path(scratch)))


def _copy_users_files(source: Path, target: Path) -> None:
    """Copy the files that a user added to a report's folder, unless `target` has them already.

    The report's own files are not copied.
    """
    from iga.report.page.output import files_of_last_report

    of_the_report = set(map(Path, files_of_last_report(source)))
    for file in source.rglob("*"):
        name = file.relative_to(source)
        if file.is_file() and name not in of_the_report and not (target / name).exists():
            (target / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file, target / name)
