"""Expanding a command's overrides into those of each job.

A saved study may list values to sweep, too. The setting `design` says how swept values are
combined.
"""

import itertools
from collections.abc import Iterator
from typing import Any, NamedTuple

from hydra.core.override_parser.types import Override
from hydra.types import RunMode

from iga.common import checks
from iga.common.errors import InputError
from iga.common.progress import say
from iga.solver.hydra_files import resolved
from iga.study.planning.cases import is_partitioning
from iga.study.planning.composer import Composer
from iga.study.planning.settings import instances_of

GRID, ONE_AT_A_TIME, PAIRED = "grid", "one_at_a_time", "paired"
Choices = dict[str, list[str]]  # By key: an override for each of its values.


class Sweep(NamedTuple):
    """The overrides of each job of a command, and what all its jobs share."""

    lines: list[list[Override]]  # Of each job; or some samples, if a sweeper chooses the jobs.
    keys: set[str]
    shared: list[Override]  # Those that Hydra's launcher and sweeper start from.
    hydra: Any
    is_multirun: bool
    is_planned: bool  # False if a sweeper such as Optuna chooses the jobs.


def sweep_of(composer: Composer, given: list[Override], multirun: bool) -> Sweep:
    """Expand a command's overrides into those of each job.

    Where several studies are named, each brings its own sweep.
    """
    studies = [override for override in given if override.key_or_group == "experiment"]
    if not studies or not studies[-1].is_sweep_override():
        return _of_one_study(composer, given, multirun)
    others = [override for override in given if override.key_or_group != "experiment"]
    first, *rest = sweeps = [
        _of_one_study(composer, [*composer.parsed([study]), *others], multirun)
        for study in _values(studies[-1], multirun, True)
    ]
    if not all(
        sweep.is_planned and sweep.hydra.launcher == first.hydra.launcher for sweep in sweeps
    ):
        raise InputError("studies with a sweeper or a launcher of their own must be run one by one")
    lines = [line for sweep in sweeps for line in sweep.lines]
    return first._replace(lines=lines, keys=first.keys.union(*(sweep.keys for sweep in rest)))


def _of_one_study(composer: Composer, given: list[Override], multirun: bool) -> Sweep:
    fixed = [override for override in given if not override.is_sweep_override()]
    config, hydra = composer.compose(fixed, lenient=True)
    # Only Hydra's own sweeper can be followed. For others, each range's ends are checked.
    is_planned = hydra.sweeper["_target_"].endswith("BasicSweeper")
    multirun = multirun or hydra.mode == RunMode.MULTIRUN
    listed = _sweeper_params(composer, hydra, multirun)
    overrides = {override.get_key_element(): override for override in listed + given}
    choices = {key: _values(override, multirun, is_planned) for key, override in overrides.items()}
    swept = _swept_keys(overrides, given)
    added = [] if "variant" in choices else _variant_for(composer, choices)
    lines = _combined(config.get("design"), choices, swept, is_planned)
    return Sweep(
        [composer.parsed([*added, *line]) for line in lines],
        set(choices),
        [*(fixed if is_planned else given), *composer.parsed(added)],
        hydra,
        multirun,
        is_planned,
    )


def _sweeper_params(composer: Composer, hydra: Any, multirun: bool) -> list[Override]:
    """Read the sweep that a study lists in `hydra.sweeper.params`. Only a multirun uses it."""
    params = hydra.sweeper.get("params") or {}
    if multirun:
        return composer.parsed([f"{key}={values}" for key, values in params.items()])
    if params:
        say("iga: note: hydra.sweeper.params is used only with -m, or with hydra.mode=MULTIRUN")
    return []


def _swept_keys(overrides: dict[str, Override], given: list[Override]) -> list[str]:
    """Name the settings that are swept: those with several values, and those that a study lists.

    Refuse a sweep of `design`, or of Hydra's own settings.
    """
    swept = [
        key
        for key, override in overrides.items()
        if override.is_sweep_override() or override not in given
    ]
    for key in swept:
        if key.lstrip("+") == "design" or overrides[key].is_hydra_override():
            raise InputError(f"{key} cannot be swept")
    return swept


def _combined(
    design: Any, choices: Choices, swept: list[str], is_planned: bool
) -> Iterator[tuple[str, ...]]:
    """Combine the swept values into each job's overrides, in the way that `design` names.

    If a sweeper such as Optuna chooses the jobs, give only examples, which serve to check the
    values.
    """
    checks.one_of("design", design, (GRID, ONE_AT_A_TIME, PAIRED))
    if design != GRID and not is_planned:
        raise InputError(f"design={design} cannot be combined with a sweeper that chooses its jobs")
    combine = {GRID: _grid, ONE_AT_A_TIME: _one_at_a_time, PAIRED: _paired}[design]
    return combine(choices, swept) if is_planned else _samples(choices)


def _grid(choices: Choices, _swept: list[str]) -> Iterator[tuple[str, ...]]:
    return itertools.product(*choices.values())


def _one_at_a_time(choices: Choices, swept: list[str]) -> Iterator[tuple[str, ...]]:
    """Yield the unchanged variant, and then each swept value of its settings alone.

    Only a variant's settings are changed alone. Variants, budgets and so on form a grid.
    """
    settings = [key for key in swept if key.lstrip("+~").startswith("variant.")]
    if not settings:
        raise InputError(
            "design=one_at_a_time needs a swept setting, as in -m variant.genetic.population=50,100"
        )
    changes = [(), *((line,) for key in settings for line in choices[key])]
    for grid_point in itertools.product(*(choices[key] for key in choices if key not in settings)):
        yield from ((*grid_point, *change) for change in changes)


def _paired(choices: Choices, swept: list[str]) -> Iterator[tuple[str, ...]]:
    counts = {key: len(choices[key]) for key in swept if len(choices[key]) > 1}
    if len(counts) < 2 or len(set(counts.values())) > 1:
        sizes = ", ".join(f"{key} has {count}" for key, count in counts.items()) or "none is swept"
        raise InputError(
            f"design=paired needs two or more swept settings with equally many values, but {sizes}"
        )
    return _samples(choices)


def _samples(choices: Choices) -> Iterator[tuple[str, ...]]:
    """Yield the first value of every setting together, then the second of each, and so on.

    A setting with fewer values repeats its last.
    """
    for index in range(max(map(len, choices.values()), default=1)):
        yield tuple(values[min(index, len(values) - 1)] for values in choices.values())


def _variant_for(composer: Composer, choices: Choices) -> list[str]:
    """Give the override that picks the variant `partition`, if the problems need it.

    There is none if another variant was asked for.
    """
    first = composer.parsed([values[0] for values in choices.values()])
    config, hydra = composer.compose(first, lenient=True)
    if hydra.runtime.choices.get("variant") != "iga":
        return []
    instances = instances_of(resolved(config, hydra))
    wanted = instances.options.partition or is_partitioning(instances.sources[0], instances.options)
    return ["variant=partition"] if wanted else []


def _values(override: Override, multirun: bool, is_planned: bool) -> list[str]:
    key = override.get_key_element()
    if not override.is_sweep_override():
        return [str(override.input_line)]
    if not multirun:
        raise InputError(
            f"{override.input_line} has several values: sweep over them with `iga run -m`, "
            "or write a list as [a,b]"
        )
    if override.is_discrete_sweep():
        if values := [f"{key}={value}" for value in override.sweep_string_iterator()]:
            return values
        raise InputError(f"{override.input_line} has no values")
    if is_planned:
        raise InputError(f"{override.input_line} needs a sweeper such as hydra/sweeper=optuna")
    interval: Any = override.value()
    return [f"{key}={interval.start}", f"{key}={interval.end}"]
