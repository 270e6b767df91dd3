"""Variants as `conf/variant/` defines them, read without starting a Hydra application."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, cast

from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException
from yaml import YAMLError

from iga.common import checks
from iga.common.errors import InputError
from iga.common.folders import CONF
from iga.problem.problem import Problem

Settings = dict[str, Any]


def default_variant(problem: Problem) -> str:
    return "partition" if problem.partition else "iga_plus"


def variant_names(config_dir: Path | None = None) -> list[str]:
    return sorted({file.stem for folder in _folders(config_dir) for file in folder.glob("*.yaml")})


@contextmanager
def config_errors() -> Iterator[None]:
    try:
        yield
    except (OmegaConfBaseException, YAMLError, RecursionError) as error:
        raise InputError(f"the configuration is faulty: {' '.join(str(error).split())}") from None


@config_errors()
def load_variant(
    name: str, changes: Mapping[str, Any] | None = None, config_dir: Path | None = None
) -> Settings:
    """`changes` maps dotted names, such as `genetic.population`, to new values."""
    checks.one_of("variant", name, variant_names(config_dir))
    config = OmegaConf.create({"variant": _with_defaults(name, _folders(config_dir))})
    known = dict(flattened(cast(Settings, OmegaConf.to_container(config.variant))))
    for key, value in (changes or {}).items():
        if not any(f"{setting}.".startswith(f"{key}.") for setting in known):
            raise InputError(f"{name} has no setting {key}." + checks.near_matches(key, known))
        OmegaConf.update(config.variant, key, value)
    return cast(Settings, OmegaConf.to_container(config.variant, resolve=True))


def flattened(settings: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in settings.items():
        if isinstance(value, Mapping) and value:
            yield from flattened(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value


def _folders(config_dir: Path | None) -> list[Path]:
    return [folder / "variant" for folder in (CONF, config_dir) if folder is not None]


def _with_defaults(name: str, folders: Sequence[Path]) -> DictConfig:
    """Follow a defaults list as Hydra does, for entries that name other variant files."""
    files = [folder / f"{name}.yaml" for folder in folders if (folder / f"{name}.yaml").is_file()]
    if not files:
        raise InputError(f"a defaults list names variant/{name}, which does not exist")
    own = cast(DictConfig, OmegaConf.load(files[0]))
    entries = list(own.pop("defaults", []))
    if not all(isinstance(entry, str) for entry in entries):
        raise InputError(f"{files[0]}: a variant's defaults may only name other variant files")
    layers = [
        own if entry == "_self_" else _with_defaults(entry.partition("@")[0], folders)
        for entry in (entries if "_self_" in entries else [*entries, "_self_"])
    ]
    return cast(DictConfig, OmegaConf.merge(*layers))
