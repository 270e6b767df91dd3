"""What the store gives back, and how it fails."""

from typing import NamedTuple

from iga.common.errors import IgaError, InputError


class StoreError(IgaError):
    pass


class StoredRun(NamedTuple):
    id: str
    status: str
    started: float  # Seconds since 1970.
    tags: dict[str, str]
    metrics: dict[str, float]


def nothing_recorded(place: object) -> InputError:
    return InputError(
        f"no runs are recorded in {place}. Run `iga reproduce suite=demo` for a quick study "
        "or `iga reproduce` for the paper's, or name another store in MLFLOW_TRACKING_URI."
    )
