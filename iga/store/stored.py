"""What the store takes and gives back, and how it fails."""

import re
from typing import NamedTuple

from iga.common.errors import IgaError, InputError

# PostgreSQL holds no NUL in a text, and no database a half of a surrogate pair.
UNSTORABLE = re.compile("[\0\ud800-\udfff]")


class StoreError(IgaError):
    pass


class StoredRun(NamedTuple):
    id: str
    status: str
    started: float  # Seconds since 1970.
    tags: dict[str, str]
    metrics: dict[str, float]
    ended: float = 0.0
    is_deleted: bool = False

    @property
    def is_whole(self) -> bool:
        """Say whether its last write was made. A run that a user has reopened keeps its end."""
        return self.status != "RUNNING" or self.ended > 0


class Point(NamedTuple):
    """One value of a metric."""

    key: str
    value: float
    step: int
    moment: float  # Seconds since 1970.


class NewRun(NamedTuple):
    """A whole run, ready to be written."""

    name: str
    tags: dict[str, str]
    params: dict[str, str]
    points: list[Point]
    status: str
    started: float  # Seconds since 1970.
    ended: float


def milliseconds(moment: float) -> int:
    """A time as MLflow holds it."""
    return round(1000 * moment)


def nothing_recorded(place: object) -> InputError:
    return InputError(
        f"no runs are recorded in {place}. Run `iga reproduce suite=demo` for a quick study "
        "or `iga reproduce` for the paper's, or name another store in MLFLOW_TRACKING_URI."
    )
