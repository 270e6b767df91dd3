"""The store: an SQLite file is mostly read and written directly; all else goes through MLflow."""

import time
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from filelock import FileLock

from iga.common import checks
from iga.common.errors import IgaError
from iga.store import sqlite, sqlite_writing
from iga.store.location import Location, without_passwords
from iga.store.mlflow_settings import mlflow_settings
from iga.store.records import InstanceInfo
from iga.store.stored import (
    UNSTORABLE,
    Amendment,
    NewRun,
    Point,
    StoredRun,
    StoreError,
    nothing_recorded,
)

if TYPE_CHECKING:
    from iga.store.tracking import Client

_LAST_RUN = "iga.last_run"


class Store:
    """The experiments and runs in an MLflow database or on a tracking server.

    Methods take experiments and runs by their ids, unless an argument is called `name`. A fault of
    the database or the server is raised as a `StoreError`.
    """

    def __init__(self, location: Location, create: bool = False) -> None:
        self.location, self._create = location, create
        if not create and self._is_missing():
            raise nothing_recorded(location)

    @cached_property
    def _client(self) -> "Client":
        """MLflow's client. First use makes a missing SQLite file, or checks the schema."""
        from iga.store import tracking

        if self.location.file is not None and self._is_missing():
            self.location.file.parent.mkdir(parents=True, exist_ok=True)
            with self.lock:
                if self._is_missing():
                    tracking.create_file(self.location)
        elif self.location.is_database:
            tracking.check_schema(self.location, may_be_empty=self._create)
        return tracking.Client(self.location)

    @cached_property
    def _writer(self) -> sqlite_writing.Writer | None:
        self.connect()  # That checks the schema's revision.
        return sqlite_writing.Writer(self.location.file) if self.location.file else None

    @cached_property
    def lock(self) -> FileLock:
        """The lock that keeps out other commands on this machine.

        It is re-entrant, and is freed if the process is killed.
        """
        return FileLock(self.location.lock_file)

    def connect(self) -> None:
        """Make sure that the installed MLflow can use the store as it is."""
        with self._explained():
            self._client  # noqa: B018

    def experiments(self) -> dict[str, str]:
        """Return the ids of iga's experiments by name, the most recently run first."""
        with self._explained():
            if self.location.file is None:
                tagged = self._client.experiments_tagged(_LAST_RUN)
            else:
                tagged = sqlite.experiments_tagged(self.location.file, _LAST_RUN)
        tagged.sort(key=lambda experiment: float(experiment[2]), reverse=True)
        return {name: experiment_id for name, experiment_id, _ in tagged}

    def experiment_named(self, name: str | None) -> tuple[str, str]:
        """Look up an experiment, and return its name and id. None means the most recently run."""
        ids_by_name = self.experiments()
        if not ids_by_name:
            self.connect()  # If the store is another MLflow's, that is the more useful message.
            raise nothing_recorded(self.location)
        if name is None:
            name = next(iter(ids_by_name))
        checks.one_of("the experiment", name, ids_by_name)
        return name, ids_by_name[name]

    def enter_experiment(self, name: str, as_last: bool = True) -> str:
        """Find or make the experiment of this name, and return its id.

        With `as_last`, mark it as the most recently run. An experiment counts as iga's only once it
        has had that mark.
        """
        self.connect()
        with self._explained(), self.lock:
            experiment = self._client.experiment(name)
            if as_last:
                self._client.tag_experiment(experiment, _LAST_RUN, str(time.time()))
        return experiment

    def mark_as_oldest(self, experiment: str) -> None:
        """Date an experiment's last run back, so that commands no longer choose it by default."""
        self.tag_experiment(experiment, _LAST_RUN, "0")

    def experiment_name(self, experiment: str) -> str:
        with self._explained():
            return self._client.experiment_name(experiment)

    def experiment_tags(self, experiment: str) -> dict[str, str]:
        with self._explained():
            if self.location.file is None:
                return self._client.experiment_tags(experiment)
            return sqlite.experiment_tags(self.location.file, experiment)

    def tag_experiment(self, experiment: str, tag: str, value: str) -> None:
        with self._explained():
            self._client.tag_experiment(experiment, tag, _storable(value))

    def find(
        self,
        experiment: str,
        tags: Mapping[str, str],
        status: str = "",
        without: Sequence[str] = (),
    ) -> list[StoredRun]:
        """Read an experiment's active runs that have all of `tags`, oldest first.

        A `status` that is not empty must match too. Tags that begin with a prefix in `without` may
        be left out, and with the empty prefix the metrics too.
        """
        with self._explained():
            if self.location.file is None:
                return self._client.find(experiment, tags, status)
            return sqlite.find(self.location.file, experiment, tags, status, without)

    def get(self, run: str) -> StoredRun:
        with self._explained():
            return self._client.get(run)

    def add(self, experiment: str, runs: Sequence[NewRun]) -> list[str]:
        """Write new runs, and return their ids. An SQLite file takes them in one transaction."""
        runs = [
            run._replace(
                name=_storable(run.name),
                tags=_storable_values(run.tags),
                params=_storable_values(run.params),
            )
            for run in runs
        ]
        with self._faults_explained():
            ids = self._writer.insert(experiment, runs) if self._writer else None
            if ids is not None:
                return ids
        with self._explained():
            return [self._client.add(experiment, run) for run in runs]

    def amend(self, amendments: Iterable[Amendment], as_of: float = 0) -> None:
        """Set tags and metrics of existing runs. An SQLite file takes them in one transaction.

        `as_of` is the time of the metrics. Of two values of a metric, MLflow shows the later.
        """
        changes = [
            amendment._replace(tags=_storable_values(amendment.tags))
            for amendment in amendments
            if amendment.tags or amendment.metrics
        ]
        with self._faults_explained():
            if not changes or (self._writer and self._writer.amend(changes, as_of)):
                return
        with self._explained():
            for run, tags, metrics in changes:
                points = [Point(key, value, 0, as_of) for key, value in metrics.items()]
                self._client.log(run, tags, {}, points)

    def tag(self, run: str, tags: Mapping[str, str]) -> None:
        self.amend([Amendment(run, tags)])

    def copy_values(self, source: str, target: str, without: Collection[str]) -> None:
        """Copy a run's params and metrics to another run that lacks them.

        Metrics that are named in `without` are not copied.
        """
        with self._explained():
            self._client.copy_values(source, target, without)

    def end(self, run: str, status: str, ended: float) -> None:
        """Set a run's final status and the time of its end."""
        with self._explained():
            self._client.end(run, status, ended)

    def list_datasets(self, run: str, instances: Iterable[InstanceInfo]) -> None:
        """Record instances as the datasets of a run, which MLflow shows as its inputs.

        MLflow adds the instances that are new, and removes none.
        """
        with self._explained():
            self._client.log_datasets(run, instances)

    def artifact_folder(self, run: str) -> Path | None:
        """Return the folder where a run's artifacts belong, or None if the store is no SQLite file.

        The folder lies beside the file, wherever that has been moved or copied to.
        """
        file = self.location.file
        if file is None:
            return None
        return self.location.artifacts / f"{file.name}-{run}" / "artifacts"

    def artifact_uri(self, run: str) -> str:
        with self._explained():
            return self._client.artifact_uri(run)

    def relocate(self, run: str) -> None:
        """Set the place of a run's artifacts to its `artifact_folder`, if the store is SQLite."""
        file, folder = self.location.file, self.artifact_folder(run)
        if file and folder:
            with self._explained():
                sqlite_writing.relocate(file, run, folder)

    def artifact_names(self, run: str) -> list[str]:
        """List the files and folders at the top of the run's artifacts."""
        with self._explained():
            return self._client.artifact_names(run)

    def download_artifact(self, run: str, name: str, folder: Path) -> None:
        with self._explained():
            self._client.download_artifact(run, name, folder)

    def upload_artifacts(self, run: str, folder: Path) -> None:
        with self._explained():
            self._client.upload_artifacts(run, folder)

    def delete_artifacts(self, run: str, names: Iterable[str]) -> None:
        with self._explained():
            self._client.delete_artifacts(run, names)

    def set_status(self, run: str, status: str) -> None:
        with self._explained():
            self._client.set_status(run, status)

    def delete(self, run: str) -> None:
        """Mark a run as deleted. MLflow can still restore it."""
        with self._explained():
            self._client.delete(run)

    def ping(self) -> None:
        """Raise a `StoreError` if the store does not answer a small query."""
        with self._explained():
            self._client.ping()

    def _is_missing(self) -> bool:
        file = self.location.file
        return file is not None and (not file.exists() or not file.stat().st_size)

    @contextmanager
    def _explained(self) -> Iterator[None]:
        """Apply our settings of MLflow in a `with` block, and turn its faults into `StoreError`.

        Each use of MLflow must stand in such a block.
        """
        with self._faults_explained(), mlflow_settings():
            yield

    @contextmanager
    def _faults_explained(self) -> Iterator[None]:
        """Turn any exception in a `with` block, but for iga's own, into a `StoreError`.

        Drivers, HTTP and the file system each fail in their own way; users get one message.
        """
        try:
            yield
        except IgaError:
            raise
        except Exception as error:
            cause = without_passwords((str(error) or repr(error)).splitlines()[0])[:400]
            if "disk I/O" in cause:
                cause += " (is the disk full?)"
            kind = "tracking server" if self.location.is_server else "store"
            raise StoreError(f"the {kind} {self.location} cannot be used: {cause}") from error


def _storable(text: str) -> str:
    """Replace the characters that a database may refuse."""
    return UNSTORABLE.sub("\N{REPLACEMENT CHARACTER}", text)


def _storable_values(texts: Mapping[str, str]) -> dict[str, str]:
    return {key: _storable(text) for key, text in texts.items()}
