"""The runs that the store takes and returns, and the errors that it raises."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from iga.common.errors import IgaError, InputError

# PostgreSQL holds no NUL in a text, and no database a half of a surrogate pair.
UNSTORABLE = re.compile("[\0\ud800-\udfff]")


class StoreError(IgaError):
    """The error for a database or tracking server that cannot be used."""


class StoredRun(NamedTuple):
    """An MLflow run as it is read from the store, with the latest value of each metric."""

    id: str
    status: str
    started: float  # Seconds since 1970.
    tags: dict[str, str]
    metrics: dict[str, float]
    ended: float = 0.0
    is_deleted: bool = False

    @property
    def is_whole(self) -> bool:
        """Whether the run was written completely.

        A half-written run is `RUNNING` and has no end. A run that a user has reopened keeps its
        end.
        """
        return self.status != "RUNNING" or self.ended > 0


class Point(NamedTuple):
    """One value of a metric."""

    key: str
    value: float
    step: int
    moment: float  # Seconds since 1970.


class NewRun(NamedTuple):
    """A complete MLflow run that is ready to be written."""

    name: str
    tags: dict[str, str]
    params: dict[str, str]
    points: list[Point]
    status: str
    started: float  # Seconds since 1970.
    ended: float


class Amendment(NamedTuple):
    """Tags and metrics that are to be set on an existing run."""

    run: str
    tags: Mapping[str, str]
    metrics: Mapping[str, float] = {}


def milliseconds(moment: float) -> int:
    """Convert a time in seconds to the whole milliseconds that MLflow stores."""
    return round(1000 * moment)


def nothing_recorded(place: object) -> InputError:
    """Build the error that says that a store or an experiment has no runs."""
    return InputError(
        f"no runs are recorded in {place}. Run `iga reproduce suite=demo` for a quick study "
        "or `iga reproduce` for the paper's, or name another store in MLFLOW_TRACKING_URI."
    )
