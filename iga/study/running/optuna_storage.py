"""Optuna's own database, for `hydra.sweeper.storage`."""

from importlib.metadata import version
from pathlib import Path

from iga.common.errors import InputError
from iga.common.progress import say
from iga.store.location import without_passwords
from iga.study.planning.tuning import StoredStudy


def resuming_overrides(study: StoredStudy) -> list[str]:
    """Open the database, and give the overrides with which the study goes on to new trials.

    Optuna stores no sampler, so one with the same seed would draw the same trials again.
    """
    import optuna

    _prepare_storage(study.storage)
    if study.name is None:
        say("iga: note: Optuna begins a new study. To resume one, give hydra.sweeper.study_name")
    for stored in optuna.get_all_study_summaries(study.storage):
        if stored.study_name != study.name:
            continue
        if stored.directions != [optuna.study.StudyDirection.MINIMIZE]:
            raise InputError(f"the stored study {study.name} does not minimise: name another")
        if study.seed is not None:
            return [f"hydra.sweeper.sampler.seed={(study.seed + stored.n_trials) % 2**32}"]
    return []


def _prepare_storage(uri: str) -> None:
    """Check that the database is Optuna's, and make its tables if Optuna cannot.

    Optuna 2, which Hydra's sweeper needs, cannot write the schema's version into a new database on
    SQLAlchemy 2.
    """
    import optuna
    import sqlalchemy
    from alembic.migration import MigrationContext
    from alembic.script import ScriptDirectory

    try:
        engine = sqlalchemy.create_engine(uri)
        with engine.begin() as connection:
            tables = sqlalchemy.inspect(connection).get_table_names()
            if tables and "studies" not in tables:
                raise ValueError("it is a database, but not Optuna's; name another")
            context = MigrationContext.configure(connection)
            if version("optuna").startswith("2.") and not tables:
                scripts = Path(optuna.__file__).parent / "storages" / "_rdb" / "alembic"
                optuna.storages._rdb.models.BaseModel.metadata.create_all(connection)
                context.stamp(ScriptDirectory(str(scripts)), "head")
        engine.dispose()
    except (sqlalchemy.exc.SQLAlchemyError, ValueError, ImportError) as error:
        cause = str(error).splitlines()[0]
        raise InputError(without_passwords(f"hydra.sweeper.storage {uri}: {cause}")) from None
