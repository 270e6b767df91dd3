"""Reading configuration files with Hydra itself. It is slow to import, so only on demand."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from types import SimpleNamespace
from typing import Any, cast
from unittest import mock

from hydra import compose, initialize_config_dir
from hydra.core.global_hydra import GlobalHydra
from hydra.core.hydra_config import HydraConfig
from hydra.errors import HydraException
from omegaconf import DictConfig, OmegaConf

from iga.common.errors import InputError
from iga.common.folders import CONF, EXTRA_CONF
from iga.common.overrides import quoted

_SET_AT_LAUNCH = re.compile(r"\$\{hydra:\s*(job\.num|job\.id|runtime\.output_dir)\s*\}")


@contextmanager
def own_hydra() -> Iterator[None]:
    """A caller may be a Hydra application itself."""
    theirs, config = GlobalHydra.instance().hydra, HydraConfig.instance().cfg
    GlobalHydra.instance().clear()
    try:
        yield
    finally:
        GlobalHydra.instance().hydra, HydraConfig.instance().cfg = theirs, config


@contextmanager
def one_timestamp(moment: datetime) -> Iterator[None]:
    """Make `${now:...}` give this moment, in all jobs of a study and in Hydra's folders."""
    with mock.patch("hydra.core.utils.datetime", SimpleNamespace(now=lambda: moment)):
        yield


def resolved(config: DictConfig, hydra: DictConfig) -> dict[str, Any]:
    """Fill in the config's interpolations, with `${hydra:...}` read from Hydra's own settings."""
    if late := _SET_AT_LAUNCH.search(str(config)):
        raise InputError(
            f"{late[0]} cannot be used in a setting, since iga checks all jobs before Hydra "
            "launches any"
        )
    with mock.patch.object(HydraConfig, "get", lambda: hydra):
        return cast(dict[str, Any], OmegaConf.to_container(config, resolve=True))


def search_path(*folders: Path | None) -> str:
    """The override by which Hydra finds a user's files, and after them our further variants."""
    places = [quoted(f"file://{each}") for each in (*folders, EXTRA_CONF) if each]
    return f"hydra.searchpath=[{','.join(places)}]"


def composed_with(variant: str, folder: Path | None) -> DictConfig:
    """The whole configuration, as a study of this variant has it."""
    with own_hydra(), initialize_config_dir(str(CONF), version_base="1.3"):
        try:
            overrides = [search_path(folder), f"variant={quoted(variant)}"]
            return compose("config", overrides, return_hydra_config=True)
        except (HydraException, ValueError, TypeError, LookupError, AssertionError) as error:
            cause = " ".join(str(error).partition("\n\nConfig search path")[0].split())
            raise InputError(f"variant/{variant}.yaml is faulty: {cause}") from None
