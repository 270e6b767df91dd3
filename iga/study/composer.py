"""Hydra's composition, with errors that name the near matches."""

import re
from pathlib import Path
from typing import Any, cast

from hydra import compose
from hydra.core.config_store import ConfigStore
from hydra.core.global_hydra import GlobalHydra
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override, Quote, QuotedString
from hydra.errors import HydraException, MissingConfigException, OverrideParseException
from omegaconf import DictConfig, OmegaConf, open_dict

from iga.common.checks import near_matches
from iga.common.errors import InputError
from iga.common.folders import EXPERIMENTS
from iga.solver.variants import Settings, config_errors, flattened


@config_errors()
def register_studies(config_dir: Path | None) -> None:
    """Make each file of an `experiments` folder an option of the group `experiment`."""
    for folder in (EXPERIMENTS, *([config_dir / "experiments"] if config_dir else [])):
        for file in folder.glob("*.yaml"):
            ConfigStore.instance().store(
                file.stem, OmegaConf.load(file), group="experiment", package="_global_"
            )


class Composer:
    """For use while Hydra is initialised."""

    def __init__(self, config_dir: Path | None) -> None:
        self._loader = GlobalHydra.instance().config_loader()
        self._search = []
        if config_dir is not None:
            folder = QuotedString(f"file://{config_dir}", Quote.single).with_quotes()
            self._search = [f"hydra.searchpath=[{folder}]"]

    def parsed(self, lines: list[str]) -> list[Override]:
        try:
            return OverridesParser.create(self._loader).parse_overrides(lines)
        except OverrideParseException as error:
            raise InputError(
                f"cannot read the override {error.override}: write NAME=VALUE, and quote unusual "
                "characters for Hydra as well as the shell, as in \"instances=['ä (1).txt']\""
            ) from None

    def compose(self, overrides: list[Override], lenient: bool = False) -> tuple[DictConfig, Any]:
        """If `lenient`, a variant's settings are left out: they depend on which one is swept to."""
        lines = [
            str(item.input_line)
            for item in overrides
            if not (lenient and item.key_or_group.startswith("variant."))
        ]
        try:
            config = compose("config", [*self._search, *lines], return_hydra_config=True)
        except HydraException as error:
            raise InputError(self._explained(error, overrides)) from None
        hydra = config.hydra
        with open_dict(config):
            config.pop("hydra")
        return config, hydra

    def _explained(self, error: HydraException, overrides: list[Override]) -> str:
        if isinstance(error, MissingConfigException) and error.options:
            group, _, name = str(error.missing_cfg_file).rpartition("/")
            extras = " Launchers and sweepers are extras: see docs/studies.md." * ("hydra" in group)
            return (
                f"there is no {group} {name!r}.{near_matches(name, error.options)} "
                f"Known: {', '.join(error.options)}.{extras}"
            )
        unknown = re.match(r"Could not override '([^']*)'", str(error))
        if unknown is None:
            cause = f" {str(error.__cause__).splitlines()[0]}" if error.__cause__ else ""
            return str(error).partition("\n\nConfig search path")[0] + cause
        groups = [item for item in overrides if item.key_or_group in ("variant", "experiment")]
        config = cast(Settings, OmegaConf.to_container(self.compose(groups)[0]))
        known = ["variant", "experiment", *dict(flattened(config))]
        return f"there is no setting {unknown[1]}.{near_matches(unknown[1], known)}"
