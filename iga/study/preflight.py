"""Every job of a sweep is composed and checked before the first one starts."""

import itertools
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple, cast

from hydra import initialize_config_dir
from hydra.core.override_parser.types import Override
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf

from iga.common.errors import InputError
from iga.common.folders import CONF
from iga.solver.variants import Settings, config_errors
from iga.study.composer import Composer
from iga.study.job import Job, checked_request, plan
from iga.study.machine import cores
from iga.study.subjects import is_partitioning, sources_of


class Sweep(NamedTuple):
    jobs: list[Job]  # Empty if a sweeper such as Optuna chooses them as it goes.
    overrides: list[str]  # The user's, and those that follow from them.
    is_local: bool  # Whether the jobs run one by one in this process.


@config_errors()
def preflight(overrides: list[str], multirun: bool, config_dir: Path | None) -> Sweep:
    with initialize_config_dir(str(CONF), version_base="1.3"):
        composer = Composer(config_dir)
        given = composer.parsed(overrides)
        _, hydra = composer.compose(
            [item for item in given if not item.is_sweep_override()], lenient=True
        )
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
        combine = itertools.product if is_grid else _samples
        configs = [
            composer.compose(composer.parsed([*added, *line]))
            for line in combine(*choices.values())
        ]
    for config, _ in configs:
        checked_request(config, config_dir)
    jobs = [plan(*config, config_dir) for config in configs]

    parts = 1 if "part" in choices else max(job.parts for job in jobs)
    is_local = hydra.launcher["_target_"].endswith("BasicLauncher")
    added += _spreading(hydra, parts, is_grid)
    if not multirun and (parts > 1 or not is_local):
        added.append("hydra.mode=MULTIRUN")
    return Sweep(jobs if is_grid else [], [*overrides, *added], is_local)


def _spreading(hydra: Any, parts: int, is_grid: bool) -> Iterator[str]:
    """Overrides that split the jobs, and keep a launcher within this machine's cores."""
    if parts > 1:
        if not is_grid:
            raise InputError("split cannot be combined with a sweeper that chooses its own jobs")
        yield f"part=range({parts})"
    # submitit's local executor starts every job of a batch at once.
    is_submitit_local = hydra.launcher["_target_"].endswith("LocalLauncher")
    if is_submitit_local and is_grid and not hydra.sweeper.max_batch_size:
        at_once = max(1, cores() // (hydra.launcher.cpus_per_task or 1))
        yield f"hydra.sweeper.max_batch_size={at_once}"


def _variant_for(config: DictConfig, hydra: Any) -> list[str]:
    """Partitioning problems get their own variant, unless one was asked for."""
    if hydra.runtime.choices["variant"] != "iga":
        return []
    values = cast(Settings, OmegaConf.to_container(config))
    first = sources_of(values["suite"], values["instances"])[0]
    wanted = values["partition"] is True or is_partitioning(first, values["format"])
    return ["variant=partition"] if wanted else []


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


def _samples(*choices: list[str]) -> Iterator[tuple[str, ...]]:
    """Few lines that between them hold every value."""
    for index in range(max(map(len, choices), default=1)):
        yield tuple(values[min(index, len(values) - 1)] for values in choices)
