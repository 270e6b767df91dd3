"""What the plan needs to know of a sweeper that chooses its own jobs, such as Optuna."""

from typing import NamedTuple

from omegaconf import DictConfig, ListConfig

from iga.common.errors import InputError


class StoredStudy(NamedTuple):
    """An Optuna study that has a database of its own."""

    storage: str
    name: str | None
    seed: int | None  # The sampler's.


def check_direction(sweeper: DictConfig) -> None:
    """Refuse a sweeper that would do anything but minimise each job's mean deviation."""
    given = sweeper.get("direction", "minimize")
    directions = given if isinstance(given, ListConfig) else [given]
    if [getattr(direction, "name", direction) for direction in directions] != ["minimize"]:
        raise InputError(
            "hydra.sweeper.direction must be minimize: a trial's value is its mean deviation, "
            "and lower is better"
        )


def stored_study(sweeper: DictConfig) -> StoredStudy | None:
    """Describe the sweeper's Optuna study, or give None if it has no database."""
    if not sweeper.get("storage"):
        return None
    name, sampler = sweeper.get("study_name"), sweeper.get("sampler") or {}
    return StoredStudy(sweeper.storage, name, sampler.get("seed"))
