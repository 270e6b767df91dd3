"""What Hydra's flags, such as `--cfg` and `--info`, show of a study without running it."""

import argparse
import io
import logging
from contextlib import redirect_stdout
from typing import Any, cast

from hydra.core.global_hydra import GlobalHydra
from hydra.core.override_parser.types import Override
from omegaconf import OmegaConf

from iga.common.checks import near_matches
from iga.common.errors import InputError
from iga.solver.defaults import with_defaults
from iga.solver.hydra_files import resolved
from iga.solver.variants import Settings, config_errors, flattened
from iga.study.planning.composer import composing
from iga.study.planning.primary import OwnFiles


@config_errors()
def settings_as_text(
    overrides: list[str], files: OwnFiles, which: str, package: str | None, resolve: bool
) -> str:
    """Write one job's settings as YAML, with our solvers' defaults filled in.

    `which`, `package` and `resolve` are Hydra's `--cfg`, `--package` and `--resolve`.
    """
    with composing(files, overrides) as composer:
        config, hydra = composer.compose(_single(composer.parsed(overrides)))
    job = cast(Settings, OmegaConf.to_container(config))
    job["variant"] = with_defaults(job.get("variant"))
    sections = {"hydra": OmegaConf.to_container(hydra), **job}
    names = {"job": list(job), "hydra": ["hydra"], "all": list(sections)}[which]
    if resolve:
        whole = OmegaConf.create(sections)
        sections = resolved(OmegaConf.masked_copy(whole, list(job)), whole.hydra)
        if "hydra" in names:
            sections["hydra"] = resolved(whole.hydra, whole.hydra)
    shown: Any = {name: sections[name] for name in names}
    if package in (None, "_global_"):
        return OmegaConf.to_yaml(shown)
    known = {".".join(key.split(".")[: str(package).count(".") + 1]) for key, _ in flattened(shown)}
    for step in str(package).split("."):
        if not isinstance(shown, dict) or step not in shown:
            raise InputError(f"there is no setting {package}.{near_matches(str(package), known)}")
        shown = shown[step]
    if isinstance(shown, dict | list):
        return f"# @package {package}\n{OmegaConf.to_yaml(shown)}"
    return f"{shown}\n"


def _single(overrides: list[Override]) -> list[Override]:
    for swept in filter(Override.is_sweep_override, overrides):
        raise InputError(
            f"only one job's settings can be shown: give {swept.key_or_group} one value"
        )
    return overrides


@config_errors()
def hydras_text(
    overrides: list[str], files: OwnFiles, info: str | None, parser: argparse.ArgumentParser
) -> str:
    """Capture what Hydra prints for `--info`, or for `--hydra-help` if `info` is None."""
    root = logging.getLogger()
    handlers, level = root.handlers[:], root.level
    with composing(files, overrides) as composer, redirect_stdout(text := io.StringIO()):
        given, hydra = _single(composer.parsed(overrides)), GlobalHydra.instance().hydra
        composer.compose(given)  # For our messages, if the overrides are faulty.
        assert hydra is not None
        try:
            if info is None:
                hydra.hydra_help(None, parser, argparse.Namespace(overrides=[]))
            else:
                hydra.show_info(info, composer.config_name, composer.lines(given))
        finally:  # Hydra prints by setting up logging.
            root.handlers[:] = handlers
            root.setLevel(level)
    return text.getvalue()
