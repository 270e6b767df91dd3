"""Hydra's folders for a job's config and overrides. They are written only if a user asks."""

from typing import Any

from hydra.core.override_parser.types import Override
from omegaconf import OmegaConf

from iga.common.folders import CONF
from iga.common.progress import say

_PLACES = RUN, SWEEP, JOB, SAVED = "run.dir", "sweep.dir", "sweep.subdir", "output_subdir"
# Each of these is followed without starting Hydra's launcher.
_FOLLOWED = ("hydra.mode", "hydra.sweeper", "hydra/sweeper", "hydra/launcher")


def folder_overrides(hydra: Any, given: list[Override]) -> list[str]:
    """If any of those folders is given, Hydra's usual values for the others."""
    own, usual = (
        OmegaConf.to_container(hydra),
        OmegaConf.to_container(OmegaConf.load(CONF / "config.yaml").hydra),
    )
    named = {item.key_or_group.removeprefix("hydra.") for item in given if item.is_hydra_override()}
    asked = {it for it in _PLACES if it in named or _raw(own, it) != _raw(usual, it)}
    lines = {JOB: "${hydra.job.num}", SAVED: ".hydra"} if asked else {}
    # One folder serves, whether or not the command turns out to be a sweep.
    lines |= {SWEEP: "${hydra.run.dir}"} if RUN in asked else {}
    lines |= {RUN: "${hydra.sweep.dir}"} if SWEEP in asked else {}
    if hydra.job.chdir:
        say("iga: note: hydra.job.chdir has no effect: solvers run in the current folder")
        lines["job.chdir"] = "false"
    return [f"hydra.{key}={value}" for key, value in lines.items() if key not in asked]


def needs_hydra_itself(given: list[Override]) -> bool:
    """Whether an override is of something that only Hydra's launcher does, such as its logs."""
    keys = (item.key_or_group for item in given if item.is_hydra_override())
    return not all(key.startswith(_FOLLOWED) for key in keys)


def _raw(settings: Any, key: str) -> Any:
    for step in key.split("."):
        settings = settings[step]
    return settings
