"""Every job of a sweep is composed and checked before the first one starts."""

import itertools
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple, cast

from hydra import compose, initialize_config_dir
from hydra.core.config_store import ConfigStore
from hydra.core.global_hydra import GlobalHydra
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override, Quote, QuotedString
from hydra.errors import HydraException, MissingConfigException, OverrideParseException
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf, open_dict

from iga.checks import near_matches
from iga.errors import InputError
from iga.folders import CONF, EXPERIMENTS
from iga.harness.job import Job, plan
from iga.harness.machine import cores
from iga.harness.subjects import load_subject, sources_of
from iga.solver.variants import Settings, config_errors, flattened


class Sweep(NamedTuple):
    jobs: list[Job]  # Empty if a sweeper such as Optuna chooses them as it goes.
    overrides: list[str]  # The user's, and those that follow from them.
    is_local: bool  # Whether the jobs run one by one in this process.


@config_errors()
def register_studies(config_dir: Path | None) -> None:
    """Make each file of an `experiments` folder an option of the group `experiment`."""
    for folder in (EXPERIMENTS, *([config_dir / "experiments"] if config_dir else [])):
        for file in folder.glob("*.yaml"):
            ConfigStore.instance().store(
                file.stem, OmegaConf.load(file), group="experiment", package="_global_"
            )


@config_errors()
def preflight(overrides: list[str], multirun: bool, config_dir: Path | None) -> Sweep:
    with initialize_config_dir(str(CONF), version_base="1.3"):
        composer = _Composer(config_dir)
        given = composer.parsed(overrides)
        fixed = [item for item in given if not item.is_sweep_override()]
        _, hydra = composer.compose(fixed, lenient=True)
        # Only Hydra's own sweeper can be followed. For others, each range's ends are checked.
        is_grid = hydra.sweeper["_target_"].endswith("BasicSweeper")
        multirun = multirun or hydra.mode == RunMode.MULTIRUN
        params = (hydra.sweeper.get("params") or {}) if multirun else {}
        swept = composer.parsed([f"{key}={value}" for key, value in params.items()])
        choices = {
            item.get_key_element(): _values(item, multirun, is_grid) for item in swept + given
        }
        first = composer.parsed([values[0] for values in choices.values()])
        added = [] if "variant" in choices else _variant_for(*composer.compose(first, lenient=True))
        lines = (
            itertools.product(*choices.values()) if is_grid else _samples(list(choices.values()))
        )
        jobs = [
            plan(*composer.compose(composer.parsed([*added, *line])), config_dir) for line in lines
        ]
    is_local = hydra.launcher["_target_"].endswith("BasicLauncher")
    parts = max(job.parts for job in jobs)
    if parts > 1 and "part" not in choices:
        if not is_grid:
            raise InputError("split cannot be combined with a sweeper that chooses its own jobs")
        added.append(f"part=range({parts})")
    if hydra.launcher["_target_"].endswith("LocalLauncher") and is_grid:
        # submitit's local executor starts every job of a batch at once.
        at_once = max(1, cores() // (hydra.launcher.cpus_per_task or 1))
        added += [] if hydra.sweeper.max_batch_size else [f"hydra.sweeper.max_batch_size={at_once}"]
    if not multirun and (parts > 1 or not is_local):
        added.append("hydra.mode=MULTIRUN")
    return Sweep(jobs if is_grid else [], [*overrides, *added], is_local)


def _variant_for(config: DictConfig, hydra: Any) -> list[str]:
    """Partitioning problems get their own variant, unless one was asked for."""
    if hydra.runtime.choices["variant"] != "iga":
        return []
    values = cast(Settings, OmegaConf.to_container(config))
    first = sources_of(values["suite"], values["instances"])[0]
    _, problem = load_subject(first, values["format"], values["partition"] is True, None)
    return ["variant=partition"] if problem.partition else []


def _values(override: Override, multirun: bool, is_grid: bool) -> list[str]:
    key = override.get_key_element()
    if not override.is_sweep_override():
        return [str(override.input_line)]
    if not multirun:
        raise InputError(
            f"{override.input_line} has several values: sweep over them with `iga run -m`, "
            "or write a list as [a,b]"
        )
    if override.is_discrete_sweep():
        return [f"{key}={value}" for value in override.sweep_string_iterator()]
    if is_grid:
        raise InputError(f"{override.input_line} needs a sweeper such as hydra/sweeper=optuna")
    interval: Any = override.value()
    return [f"{key}={interval.start}", f"{key}={interval.end}"]


def _samples(choices: list[list[str]]) -> Iterator[list[str]]:
    """Few lines that between them hold every value."""
    for index in range(max(map(len, choices), default=1)):
        yield [values[min(index, len(values) - 1)] for values in choices]


class _Composer:
    """Hydra's composition, with errors that name the near matches."""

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
