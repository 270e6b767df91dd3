"""A user's primary config: the top YAML file of Hydra's config, as `--config-name` names it.

It is laid over iga's own, so it need hold only what it changes.
"""

import io
from pathlib import Path
from typing import Any, NamedTuple, cast

from hydra.core.config_store import ConfigStore
from omegaconf import DictConfig, OmegaConf

from iga.common.errors import InputError
from iga.common.folders import CONF

_OURS, _THEIRS = "iga_settings", "own_primary_config"


class OwnFiles(NamedTuple):
    """A user's files for Hydra's config: a folder of variants and studies, and a top YAML file."""

    folder: Path | None = None  # With variants and studies.
    primary: Path | None = None


def own_files_of(
    folder: Path | None, config_path: Path | None, config_name: str | None
) -> OwnFiles:
    """Find the files that Hydra's `--config-dir`, `--config-path` and `--config-name` name."""
    if config_path is None and config_name is None:
        return OwnFiles(folder)
    name = config_name or "config"
    name += "" if name.lower().endswith((".yaml", ".yml")) else ".yaml"
    places = [config_path] if config_path else [*filter(None, [folder]), Path.cwd()]
    for file in (place / name for place in places):
        if file.is_file():
            return OwnFiles(folder or file.parent, file)
    if name == "config.yaml" and config_path is None:
        return OwnFiles(folder)
    raise InputError(f"there is no {name} in {' or '.join(map(str, places))}")


def register_primary(file: Path | None) -> str:
    """Lay a user's top YAML file over iga's config.yaml, and give Hydra's name for the result."""
    if file is None:
        return "config"
    # As bytes, from which YAML tells UTF-8 and UTF-16 apart.
    ours, theirs = (
        OmegaConf.load(io.BytesIO(path.read_bytes())) for path in (CONF / "config.yaml", file)
    )
    if not isinstance(theirs, DictConfig):
        raise InputError(f"{file} must be a block of settings, not a list")
    assert isinstance(ours, DictConfig)
    our_defaults, their_defaults = (
        cast(list[Any], OmegaConf.to_container(OmegaConf.create(config.pop("defaults", []))))
        for config in (ours, theirs)
    )
    theirs["defaults"] = _defaults(our_defaults, their_defaults)
    for name, node in ((_OURS, ours), (_THEIRS, theirs)):
        ConfigStore.instance().store(name, node, package="_global_")
    return _THEIRS


def _defaults(our_defaults: list[Any], their_defaults: list[Any]) -> list[Any]:
    """Merge iga's `defaults` list, which tells Hydra what files to load, with the user's.

    The order is: our settings, the variant, the user's files, a study, and last the overrides of
    groups.
    """
    choices = {
        key: choice
        for entry in our_defaults
        if isinstance(entry, dict)
        for key, choice in entry.items()
    }
    files = []
    for entry in their_defaults:
        key = str(next(iter(entry))) if isinstance(entry, dict) and entry else ""
        if (group := key.removeprefix("override ").lstrip("/")) in ("variant", "experiment"):
            choices[group] = entry[key]
        elif key.startswith("override "):
            choices[f"override {group}"] = entry[key]
        elif str(entry).lstrip("/").removesuffix(".yaml") != "config":
            files.append(entry)
    variant, *later = ({key: choice} for key, choice in choices.items())
    if "_self_" not in files:
        files.append("_self_")
    return [_OURS, variant, *files, *later]
