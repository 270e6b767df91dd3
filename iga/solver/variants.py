"""Variants as `conf/variant/` defines them, read without starting a Hydra application."""

import copy
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple, cast

from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException
from yaml import YAMLError

from iga.common import checks
from iga.common.errors import InputError
from iga.common.folders import CONF, EXTRA_CONF
from iga.solver.defaults import has_unlisted, with_defaults
from iga.solver.function import Function

Settings = dict[str, Any]
FILES = "_files_"  # The setting that lists further files on which a solver depends.
_is_reading_once = False


class Variant(NamedTuple):
    name: str
    settings: Settings
    folder: Path | None  # The user's `--config-dir`.
    function: Function | None = None  # Then it has no file, and no settings.

    @property
    def author(self) -> str:
        """Whose algorithm it is. This is never inherited: a changed method is not its author's."""
        if self.function is not None:
            return ""
        return str(_own_file(_file_of(self.name, self.folder)).get("author") or "")

    @property
    def homes(self) -> list[Path]:
        """Where the files that it names are looked for."""
        return [Path.cwd(), *filter(None, [self.folder])]

    def texts(self) -> Iterator[tuple[str, str]]:
        """Each text among its settings, with that setting's dotted name."""
        for key, value in flattened(self.settings):
            values = value if isinstance(value, list) else [value]
            yield from ((key, text) for text in values if isinstance(text, str))

    @property
    def own_calls(self) -> list[tuple[str, Any]]:
        """The settings with which building it calls a user's code. Naming a function is no call."""
        flat = dict(flattened(self.settings))
        blocks = tuple(
            key.removesuffix("_target_")
            for key, text in self.texts()
            if key.endswith("_target_")
            and not (text.startswith("iga.") or flat.get(key.replace("_target_", "_partial_")))
        )
        return [(key, value) for key, value in flat.items() if key.startswith(blocks)]

    @property
    def is_shipped(self) -> bool:
        return self.function is None and _file_of(self.name, self.folder).is_relative_to(CONF)


def default_variant(partition: bool) -> str:
    return "partition" if partition else "iga_plus"


def variant_names(folder: Path | None = None) -> list[str]:
    return sorted({file.stem for each in _folders(folder) for file in each.glob("*.yaml")})


@contextmanager
def config_errors() -> Iterator[None]:
    try:
        yield
    except (OmegaConfBaseException, YAMLError, RecursionError, UnicodeError) as error:
        raise InputError(f"the configuration is faulty: {' '.join(str(error).split())}") from None


@config_errors()
def load_variant(
    name: str, changes: Mapping[str, Any] | None = None, folder: Path | None = None
) -> Variant:
    """`changes` maps dotted names, such as `genetic.population`, to new values."""
    checks.one_of("variant", name, variant_names(folder))
    config = _composed_once(name, folder) if _is_reading_once else _composed(name, folder)
    if changes:
        config = copy.deepcopy(config)
    listed = cast(Settings, OmegaConf.to_container(config.variant))
    known = dict(flattened(listed))
    for key, value in (changes or {}).items():
        is_listed = any(f"{setting}.".startswith(f"{key}.") for setting in known)
        if not (is_listed or has_unlisted(listed, key)):
            raise InputError(f"{name} has no setting {key}." + checks.near_matches(key, known))
        OmegaConf.update(config.variant, key, value)
    if "hydra" in config:
        from iga.solver.hydra_files import resolved

        return variant_of(name, resolved(config.variant, config.hydra), folder)
    return variant_of(name, OmegaConf.to_container(config.variant, resolve=True), folder)


@contextmanager
def variants_read_once() -> Iterator[None]:
    """Have `load_variant` read each variant's files only once within a block, as a sweep needs."""
    global _is_reading_once
    _is_reading_once = True
    try:
        yield
    finally:
        _is_reading_once = False
        _composed_once.cache_clear()


def variant_of(name: str, composed: Any, folder: Path | None) -> Variant:
    settings = {key: value for key, value in composed.items() if key != "author"}
    if settings.get("_target_") == "iga.solver.IgaPlus" and settings.get("starts", 1) is None:
        settings["starts"] = int(_asks_for_evolution(settings))
    try:
        return Variant(name, with_defaults(settings), folder)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


@cache
def study_settings() -> list[str]:
    """The names of the settings around the variant."""
    shipped = cast(Settings, OmegaConf.to_container(OmegaConf.load(CONF / "config.yaml")))
    return [key for key, _ in flattened(shipped) if not key.startswith(("hydra.", "defaults"))]


def flattened(settings: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in settings.items():
        if isinstance(value, Mapping) and value:
            yield from flattened(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value


def _composed(name: str, folder: Path | None) -> DictConfig:
    """Read a variant's files into a config that has it under `variant`."""
    if (file := _file_of(name, folder)).is_relative_to(CONF):
        return OmegaConf.create({"variant": _merged(name)})
    from iga.solver.hydra_files import composed_with

    _own_file(file)  # Its message for a list is plainer than Hydra's.
    OmegaConf.set_struct(config := composed_with(name, folder), False)
    return config


_composed_once = cache(_composed)


def _asks_for_evolution(settings: Settings) -> bool:
    """Releases ran its genetic algorithm, so those settings must still have an effect."""
    is_changed = settings.get("genetic") != _short_evolution() or "decoder" in settings
    return bool(settings.get("genetic")) and (
        is_changed or settings.get("local_search", {}) is None
    )


@cache
def _short_evolution() -> object:
    return OmegaConf.to_container(_merged("iga_plus").genetic, resolve=True)


def _folders(folder: Path | None) -> list[Path]:
    return [each / "variant" for each in (CONF, folder, EXTRA_CONF) if each is not None]


def _file_of(name: str, folder: Path | None) -> Path:
    for each in _folders(folder):
        if (file := each / f"{name.removesuffix('.yaml')}.yaml").is_file():
            return file
    raise InputError(f"variant/{name}.yaml does not exist")


def _own_file(file: Path) -> DictConfig:
    content = OmegaConf.load(file)
    if not isinstance(content, DictConfig):
        raise InputError(f"{file}: a variant must be a block of settings, not a list")
    return content


def _merged(name: str) -> DictConfig:
    """A shipped variant, without waiting for Hydra. Its defaults only name other shipped files."""
    own = _own_file(_file_of(name, None))
    layers = [
        own if entry == "_self_" else _merged(entry.partition("@")[0])
        for entry in own.pop("defaults", ["_self_"])
    ]
    return cast(DictConfig, OmegaConf.merge(*layers))
