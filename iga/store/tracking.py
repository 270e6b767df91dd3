"""The one module that talks to MLflow."""

import functools
import os
import sqlite3
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import closing
from pathlib import Path
from typing import Any, Concatenate, NamedTuple, ParamSpec, TypeVar

from filelock import FileLock

from iga.common import checks
from iga.common.errors import IgaError, InputError
from iga.store import view
from iga.store.location import Location, without_passwords

# MLflow's own defaults call home, log at length, and retry a lost server for four minutes.
for _name, _value in {
    "MLFLOW_DISABLE_TELEMETRY": "true",
    "MLFLOW_MODEL_CATALOG_URI": "",
    "MLFLOW_LOGGING_LEVEL": "CRITICAL",
    "MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT": "true",
    "MLFLOW_HTTP_REQUEST_MAX_RETRIES": "1",
    "MLFLOW_HTTP_REQUEST_TIMEOUT": "20",
}.items():
    os.environ.setdefault(_name, _value)

from mlflow import MlflowClient  # noqa: E402
from mlflow.entities import Metric, Param, RunTag, ViewType  # noqa: E402

_PAGE = 1000
_LAST_RUN = "iga.last_run"

Arguments = ParamSpec("Arguments")
Answer = TypeVar("Answer")


class StoreError(IgaError):
    pass


class StoredRun(NamedTuple):
    id: str
    status: str
    started: float  # Seconds since 1970.
    tags: dict[str, str]
    metrics: dict[str, float]


def _explained(
    method: Callable[Concatenate["Store", Arguments], Answer],
) -> Callable[Concatenate["Store", Arguments], Answer]:
    """Drivers, HTTP and the file system each fail in their own way; users get one message."""

    @functools.wraps(method)
    def wrapped(self: "Store", /, *args: Arguments.args, **kwargs: Arguments.kwargs) -> Answer:
        try:
            return method(self, *args, **kwargs)
        except IgaError:
            raise
        except Exception as error:
            cause = without_passwords((str(error) or repr(error)).splitlines()[0])[:400]
            if "disk I/O" in cause:
                cause += " (is the disk full?)"
            what = "tracking server" if self.location.is_server else "store"
            raise StoreError(f"the {what} {self.location} cannot be used: {cause}") from error

    return wrapped


class Store:
    def __init__(self, location: Location, create: bool = False) -> None:
        self.location = location
        self._open(create)

    @_explained
    def _open(self, create: bool) -> None:
        # A lock is per thread and re-entrant, and the system frees it if its holder is killed.
        self.lock = FileLock(self.location.lock_file)
        file = self.location.file
        if file is not None:
            if not file.exists() or not file.stat().st_size:
                if not create:
                    raise nothing_recorded(self.location)
                self._create(file)
            # MLflow would retry a file that cannot be opened for minutes.
            with closing(sqlite3.connect(file, timeout=20)) as database:
                database.execute("SELECT count(*) FROM experiments")
        self._client = MlflowClient(self.location.uri)

    def _create(self, file: Path) -> None:
        """Migrate under another name, so that no crash or rival meets half a database."""
        file.parent.mkdir(parents=True, exist_ok=True)
        with self.lock:
            if file.exists() and file.stat().st_size:
                return
            with tempfile.TemporaryDirectory() as folder:
                from mlflow.store.tracking.sqlalchemy_store import SqlAlchemyStore

                draft = Path(folder, "mlflow.db")
                SqlAlchemyStore(Location.of(draft).uri, self._artifacts()).engine.dispose()
                beside = file.with_name(f"{file.name}.new")
                beside.write_bytes(draft.read_bytes())
                beside.replace(file)

    def _artifacts(self) -> Any:
        file = self.location.file
        return file and file.with_name("mlruns").as_uri()

    @_explained
    def experiments(self) -> dict[str, str]:
        """The ids of our experiments by name, the one that ran last coming first."""
        found = [
            experiment
            for experiment in _pages(self._client.search_experiments)
            if _LAST_RUN in experiment.tags
        ]
        found.sort(key=lambda experiment: float(experiment.tags[_LAST_RUN]), reverse=True)
        return {experiment.name: experiment.experiment_id for experiment in found}

    def experiment_named(self, name: str | None) -> tuple[str, str]:
        """The name and id of that experiment, or of the one that ran last."""
        known = self.experiments()
        if not known:
            raise nothing_recorded(self.location)
        name = next(iter(known)) if name is None else name
        checks.one_of("the experiment", name, known)
        return name, known[name]

    @_explained
    def enter_experiment(self, name: str) -> str:
        """Find or make an experiment, and mark it as the one that ran last."""
        with self.lock:
            found = self._client.get_experiment_by_name(name)
            if found is not None and found.lifecycle_stage == "deleted":
                # A deleted experiment keeps its name, and can be renamed only while active.
                self._client.restore_experiment(found.experiment_id)
                self._client.rename_experiment(
                    found.experiment_id, f"{name} #{found.experiment_id}"
                )
                self._client.delete_experiment(found.experiment_id)
                found = None
            # Without this tag the UI opens on a generative-AI view, which shows no runs.
            tags = {"mlflow.experimentKind": "custom_model_development"}
            experiment: str = (
                found.experiment_id
                if found is not None
                else self._client.create_experiment(name, self._artifacts(), tags)
            )
            self._client.set_experiment_tag(experiment, view.TAG, view.STATE)
            self._client.set_experiment_tag(experiment, _LAST_RUN, time.time())
        return experiment

    @_explained
    def find(self, experiment: str, tags: Mapping[str, str], status: str = "") -> list[StoredRun]:
        """Active runs, oldest first. Tag values must be ours, since filters have no escapes."""
        assert all(value.isalnum() for value in tags.values())
        terms = [f"tags.`{key}` = '{value}'" for key, value in tags.items()]
        terms += [f"attributes.status = '{status}'"] if status else []
        search = functools.partial(
            self._client.search_runs,
            [experiment],
            " and ".join(terms),
            ViewType.ACTIVE_ONLY,
            order_by=["attributes.start_time ASC"],
        )
        # Pages are by offset, so a run comes twice if an earlier one finishes in between.
        runs = {run.info.run_id: run for run in _pages(search)}
        return [
            StoredRun(
                run.info.run_id,
                run.info.status,
                run.info.start_time / 1000,
                run.data.tags,
                run.data.metrics,
            )
            for run in runs.values()
        ]

    @_explained
    def add(
        self,
        experiment: str,
        name: str,
        tags: Mapping[str, str],
        params: Mapping[str, str],
        metrics: Iterable[tuple[str, float, int]],
        status: str,
    ) -> str:
        """The run is RUNNING until the last write, which is how a half-written one is known."""
        run: str = self._client.create_run(experiment, tags=dict(tags), run_name=name).info.run_id
        self._client.log_batch(
            run, _metrics(metrics, time.time()), [Param(*item) for item in params.items()]
        )
        self.end(run, status)
        return run

    @_explained
    def amend(
        self, run: str, tags: Mapping[str, str], metrics: Mapping[str, float], as_of: float
    ) -> None:
        """Of two values of a metric, the one with the later `as_of` is shown."""
        points = _metrics([(key, value, 0) for key, value in metrics.items()], as_of)
        self._client.log_batch(run, points, tags=[RunTag(*item) for item in tags.items()])

    @_explained
    def end(self, run: str, status: str) -> None:
        self._client.set_terminated(run, status)

    @_explained
    def delete(self, run: str) -> None:
        self._client.delete_run(run)

    @_explained
    def ping(self) -> None:
        self._client.search_experiments(max_results=1)


def nothing_recorded(place: object) -> InputError:
    return InputError(
        f"no runs are recorded in {place}. Run `iga reproduce suite=demo` for a quick study "
        "or `iga reproduce` for the paper's, or name another store in MLFLOW_TRACKING_URI."
    )


def _pages(search: Callable[..., Any]) -> Iterator[Any]:
    page = search(max_results=_PAGE)
    yield from page
    while page.token:
        page = search(max_results=_PAGE, page_token=page.token)
        yield from page


def _metrics(points: Iterable[tuple[str, float, int]], as_of: float) -> list[Metric]:
    return [Metric(key, float(value), int(as_of * 1000), step) for key, value, step in points]
