"""Hydra's output folders, where it saves its config and overrides, but only if a user asks."""

from typing import Any

from hydra.core.override_parser.types import Override
from omegaconf import OmegaConf

from iga.common.folders import CONF
from iga.common.progress import say

_PLACES = RUN, SWEEP, JOB, SAVED = "run.dir", "sweep.dir", "sweep.subdir", "output_subdir"
# Each of these is followed without starting Hydra's launcher.
_FOLLOWED = ("hydra.mode", "hydra.sweeper", "hydra/sweeper", "hydra/launcher")


def folder_overrides(hydra: Any, given: list[Override]) -> list[str]:
    """Write the overrides that complete a user's choice of Hydra's output folders.

    If any of those folders is given, the others get Hydra's usual values. `hydra.job.chdir` is
    switched off, with a note.
    """
    actual, usual = (
        OmegaConf.to_container(hydra),
        OmegaConf.to_container(OmegaConf.load(CONF / "config.yaml").hydra),
    )
    named = {
        override.key_or_group.removeprefix("hydra.")
        for override in given
        if override.is_hydra_override()
    }
    chosen = {key for key in _PLACES if key in named or _raw(actual, key) != _raw(usual, key)}
    lines = {JOB: "${hydra.job.num}", SAVED: ".hydra"} if chosen else {}
    # One folder serves, whether or not the command turns out to be a sweep.
    if RUN in chosen:
        lines[SWEEP] = "${hydra.run.dir}"
    if SWEEP in chosen:
        lines[RUN] = "${hydra.sweep.dir}"
    if hydra.job.chdir:
        say("iga: note: hydra.job.chdir has no effect: solvers run in the current folder")
        lines["job.chdir"] = "false"
    return [f"hydra.{key}={value}" for key, value in lines.items() if key not in chosen]


def needs_hydra_itself(given: list[Override]) -> bool:
    """Tell whether an override asks for what only Hydra's launcher does, such as its logs."""
    keys = (override.key_or_group for override in given if override.is_hydra_override())
    return not all(key.startswith(_FOLLOWED) for key in keys)


def _raw(settings: Any, key: str) -> Any:
    for step in key.split("."):
        settings = settings[step]
    return settings
