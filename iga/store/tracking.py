"""The one module that talks to MLflow. It is slow to import, and so imported only when needed."""

import functools
import json
import logging
import tempfile
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Any

from iga.common.errors import InputError
from iga.store.location import Location
from iga.store.mlflow_settings import mlflow_settings
from iga.store.records import InstanceInfo
from iga.store.stored import NewRun, Point, StoredRun, milliseconds, nothing_recorded

# A filter, since MLflow 3.1 sets this logger's level anew whenever it opens a database.
logging.getLogger("alembic.runtime.migration").addFilter(lambda line: line.levelno > logging.INFO)

with mlflow_settings():
    import mlflow
    from mlflow.entities import Dataset, DatasetInput, Metric, Param, RunTag, ViewType
    from mlflow.store.artifact.artifact_repository_registry import get_artifact_repository

# Small enough that a server with ten other clients still answers well within the timeout.
_PAGE = 200
_CONNECT_SECONDS = 10


@functools.cache
def schema_revision() -> str:
    """Return the revision of the database schema that the installed MLflow expects.

    Raise an `InputError` if this MLflow cannot use databases at all.
    """
    try:
        from mlflow.store.db import utils
    except ImportError as error:
        if "sqlalchemy" not in str(error):
            raise
        raise InputError(
            f"MLflow {version('mlflow')} cannot open any store under SQLAlchemy "
            f"{version('sqlalchemy')}. Run `pip install 'sqlalchemy<2.1'`, or get a newer MLflow"
        ) from None
    from alembic.script import ScriptDirectory

    migrations = Path(mlflow.__file__).parent / "store" / "db_migrations"
    revision = str(ScriptDirectory(str(migrations)).get_current_head())
    # Only for speed: MLflow's own function loads all those scripts anew, for half a second.
    utils._get_latest_schema_revision = lambda: revision
    return revision


def create_file(location: Location) -> None:
    """Create an empty SQLite store.

    It is built under another name and then renamed, so that neither a crash nor another process
    meets half a database.
    """
    schema_revision()
    from mlflow.store.tracking.sqlalchemy_store import SqlAlchemyStore

    assert location.file is not None
    with tempfile.TemporaryDirectory() as folder:
        draft = Path(folder, "mlflow.db")
        SqlAlchemyStore(Location.of(draft).uri, _artifacts(location)).engine.dispose()
        new_file = location.file.with_name(f"{location.file.name}.new")
        new_file.write_bytes(draft.read_bytes())
        new_file.replace(location.file)


def check_schema(location: Location, may_be_empty: bool) -> None:
    """Refuse a database that does not have the schema of the installed MLflow.

    MLflow would migrate another version's database unasked, and retry a wrong address for long. A
    database without tables passes if `may_be_empty`.
    """
    import sqlalchemy

    schema_revision()
    can_time_out = location.uri.startswith(("postgresql:", "postgresql+psycopg", "mysql"))
    options = {"connect_timeout": _CONNECT_SECONDS} if can_time_out else {}
    engine = sqlalchemy.create_engine(location.uri, connect_args=options)
    try:
        with engine.connect() as connection:
            tables = sqlalchemy.inspect(connection).get_table_names()
            query = sqlalchemy.text("SELECT version_num FROM alembic_version")
            revision = connection.execute(query).scalar() if "alembic_version" in tables else None
    finally:
        engine.dispose()
    advice = "name another store, as in MLFLOW_TRACKING_URI=sqlite:///iga.db"
    if not tables:
        if not may_be_empty:
            raise nothing_recorded(location)
    elif not {"experiments", "runs"} <= set(tables):
        raise InputError(f"{location} is a database, but not MLflow's, and is left alone: {advice}")
    elif revision != schema_revision():
        raise InputError(
            f"{location} has the schema of another MLflow than the installed {mlflow.__version__}, "
            f"and is left as it is. Either {advice}; or, if its MLflow is older, make a copy, run "
            "`mlflow db upgrade sqlite:///copy.db`, and name the copy."
        )


def serve(uri: str, *options: str) -> None:
    """Run the command `mlflow server` on a store, unless it would migrate the store."""
    from mlflow.cli import cli

    if (location := Location.of(uri)).is_database:
        check_schema(location, may_be_empty=False)
    cli(["server", "--backend-store-uri", uri, *options])


class Client:
    """A thin wrapper of MLflow's client, which takes and returns iga's types.

    `Store` calls it, and describes the methods that both have.
    """

    def __init__(self, location: Location) -> None:
        self._mlflow, self._location = mlflow.MlflowClient(location.uri), location

    def experiments_tagged(self, tag: str) -> list[tuple[str, str, str]]:
        """List the active experiments that have a tag, as (name, id, the tag's value)."""
        return [
            (experiment.name, experiment.experiment_id, experiment.tags[tag])
            for experiment in _pages(self._mlflow.search_experiments)
            if tag in experiment.tags
        ]

    def experiment(self, name: str) -> str:
        """Find or make the experiment of this name, and return its id.

        A deleted experiment of that name is renamed to make way.
        """
        existing = self._mlflow.get_experiment_by_name(name)
        if existing is not None and existing.lifecycle_stage != "deleted":
            return str(existing.experiment_id)
        if existing is not None:
            # A deleted experiment keeps its name, and can be renamed only while active.
            deleted_id = existing.experiment_id
            self._mlflow.restore_experiment(deleted_id)
            self._mlflow.rename_experiment(deleted_id, f"{name} #{deleted_id}")
            self._mlflow.delete_experiment(deleted_id)
        # Without this tag the UI opens on a generative-AI view, which shows no runs.
        tags = {"mlflow.experimentKind": "custom_model_development"}
        return str(self._mlflow.create_experiment(name, _artifacts(self._location), tags))

    def experiment_name(self, experiment: str) -> str:
        return str(self._mlflow.get_experiment(experiment).name)

    def experiment_tags(self, experiment: str) -> dict[str, str]:
        return dict(self._mlflow.get_experiment(experiment).tags)

    def tag_experiment(self, experiment: str, tag: str, value: str) -> None:
        self._mlflow.set_experiment_tag(experiment, tag, value)

    def find(self, experiment: str, tags: Mapping[str, str], status: str) -> list[StoredRun]:
        assert all(value.isalnum() for value in tags.values()), "filters have no escapes"
        terms = [f"tags.`{key}` = '{value}'" for key, value in tags.items()]
        if status:
            terms.append(f"attributes.status = '{status}'")
        search = functools.partial(
            self._mlflow.search_runs,
            [experiment],
            " and ".join(terms),
            ViewType.ACTIVE_ONLY,
            order_by=["attributes.start_time ASC"],
        )
        # Pages are by offset, so a run comes twice if an earlier one finishes in between.
        runs = {run.info.run_id: run for run in _pages(search)}
        return list(map(_stored, runs.values()))

    def get(self, run: str) -> StoredRun:
        return _stored(self._mlflow.get_run(run))

    def add(self, experiment: str, run: NewRun) -> str:
        """Write a run, and return its id.

        The run has no end until the last write, so that a half-written run can be recognised.
        """
        begun = self._mlflow.create_run(experiment, milliseconds(run.started), run.tags, run.name)
        run_id = str(begun.info.run_id)
        self.log(run_id, {}, run.params, run.points)
        self.end(run_id, run.status, run.ended)
        return run_id

    def log(
        self, run: str, tags: Mapping[str, str], params: Mapping[str, str], points: Iterable[Point]
    ) -> None:
        """Write tags, params and points of metrics to a run."""
        self._mlflow.log_batch(
            run,
            [
                Metric(key, float(value), milliseconds(moment), step)
                for key, value, step, moment in points
            ],
            [Param(*item) for item in params.items()],
            [RunTag(*item) for item in tags.items()],
        )

    def copy_values(self, source: str, target: str, without: Collection[str]) -> None:
        old, new = self._mlflow.get_run(source).data, self._mlflow.get_run(target).data
        params = [Param(name, old.params[name]) for name in old.params.keys() - new.params.keys()]
        points = [
            point
            for name in old.metrics.keys() - new.metrics.keys() - set(without)
            for point in self._mlflow.get_metric_history(source, name)
        ]
        if params or points:
            self._mlflow.log_batch(target, points, params)

    def log_datasets(self, run: str, instances: Iterable[InstanceInfo]) -> None:
        inputs = [DatasetInput(_dataset(instance), []) for instance in instances]
        self._mlflow.log_inputs(run, inputs)

    def artifact_uri(self, run: str) -> str:
        return str(self._mlflow.get_run(run).info.artifact_uri)

    def artifact_names(self, run: str) -> list[str]:
        return [artifact.path for artifact in self._artifacts_of(run).list_artifacts()]

    def download_artifact(self, run: str, name: str, folder: Path) -> None:
        self._artifacts_of(run).download_artifacts(name, str(folder))

    def upload_artifacts(self, run: str, folder: Path) -> None:
        self._artifacts_of(run).log_artifacts(str(folder))

    def delete_artifacts(self, run: str, names: Iterable[str]) -> None:
        artifacts = self._artifacts_of(run)
        for name in names:
            artifacts.delete_artifacts(name)

    def end(self, run: str, status: str, ended: float) -> None:
        self._mlflow.set_terminated(run, status, milliseconds(ended))

    def set_status(self, run: str, status: str) -> None:
        self._mlflow.update_run(run, status)

    def delete(self, run: str) -> None:
        self._mlflow.delete_run(run)

    def ping(self) -> None:
        self._mlflow.search_experiments(max_results=1)

    def _artifacts_of(self, run: str) -> Any:
        return get_artifact_repository(self.artifact_uri(run), self._location.uri)


def _stored(run: Any) -> StoredRun:
    info, data = run.info, run.data
    started, ended = (info.start_time or 0) / 1000, (info.end_time or 0) / 1000
    is_deleted = info.lifecycle_stage == "deleted"
    return StoredRun(info.run_id, info.status, started, data.tags, data.metrics, ended, is_deleted)


def _dataset(instance: InstanceInfo) -> Any:
    source, sizes = {"uri": instance.name}, {"rows": instance.rows, "columns": instance.columns}
    digest = instance.key[:36]
    return Dataset(instance.name, digest, "local", json.dumps(source), profile=json.dumps(sizes))


def _artifacts(location: Location) -> Any:
    """Return the URI of an SQLite store's artifact folder, or None for any other store."""
    return location.file and location.artifacts.as_uri()


def _pages(search: Callable[..., Any]) -> Iterator[Any]:
    """Yield the results of an MLflow search, fetching them page by page."""
    page = search(max_results=_PAGE)
    yield from page
    while page.token:
        page = search(max_results=_PAGE, page_token=page.token)
        yield from page
