"""Commands that are shown for the user to run next."""

import os
import re
from pathlib import Path

from iga.common.errors import InputError
from iga.common.overrides import quoted
from iga.solver.variants import flattened, load_variant
from iga.store.commands import Command, overrides_for, variant_overrides, with_followers
from iga.study.planning.cases import Case
from iga.study.planning.settings import JobSettings


def debug_command(settings: JobSettings, case: Case, seed: int) -> str:
    """Write the command that repeats one run in the foreground, without a worker."""
    if settings.variant.function is not None:
        name = settings.variant.name
        return f"iga.solve(iga.read({case.source!r}), {name}, seed={seed})"
    variant_lines = [
        line for line in settings.overrides if re.match(r"[+~]*(variant\.|experiment=)", line)
    ]
    run_lines = overrides_for({"instances": [case.source], "seed": seed})
    return _command(settings, [*variant_lines, *run_lines]).for_shell("debug")


def held_out_command(
    settings: JobSettings, changes: dict[str, object], instances_override: str
) -> str:
    """Write the command that compares a tuned variant with its default, on other instances.

    `changes` are the tuned settings, and `instances_override` names the instances.
    """
    changed_lines = variant_overrides(changes, changes)
    experiment = quoted(f"{settings.experiment}-held-out"[-200:])
    study_lines = ["with_default=true", instances_override, f"tracking.experiment={experiment}"]
    return _command(settings, [*changed_lines, *study_lines]).for_shell()


def configuration_overrides(settings: JobSettings, changed: list[str]) -> list[str]:
    """List what `iga run` needs, beside the variant's name, to get this configuration.

    The list is the same whichever study or sweep asked for it.
    """
    variant = settings.variant
    flat = dict(flattened(variant.settings))
    names = with_followers(changed, flat)
    if not (variant.is_shipped or variant.function or settings.reading is not None):
        # A user's file may lack a value, or derive one from another.
        try:
            changes = {name: flat[name] for name in names if name in flat}
            reloaded = dict(flattened(load_variant(variant.name, changes, variant.folder).settings))
        except InputError:
            reloaded = {}
        names += [
            name
            for name in flat
            if name not in names and (name not in reloaded or reloaded[name] != flat[name])
        ]
    folder = []
    if variant.folder and (settings.code.is_foreign or not variant.is_shipped):
        folder = [f"--config-dir={_shown(variant.folder)}"]
    return [*variant_overrides(flat, names), *_budget_and_reading(settings), *folder]


def _budget_and_reading(settings: JobSettings) -> list[str]:
    budget = {f"budget.{key}": value for key, value in vars(settings.budget).items()}
    return overrides_for(budget | {"reading": settings.reading})


def _command(settings: JobSettings, overrides: list[str]) -> Command:
    variant, options = settings.variant, settings.instances.options
    switches = {"partition": options.partition or None, "transpose": options.transpose or None}
    job_overrides = _budget_and_reading(settings) + overrides_for(
        {"format": options.format, **switches}
    )
    if options.roles:
        job_overrides.append(f"headings={quoted(options.roles)}")
    flags = [] if variant.folder is None else ["--config-dir", _shown(variant.folder)]
    if settings.primary is not None:
        path = _shown(settings.primary.parent)
        flags += ["--config-path", path, "--config-name", settings.primary.name]
    return Command(variant.name, [*overrides, *job_overrides], flags)


def _shown(folder: Path) -> str:
    try:
        return os.path.relpath(folder)
    except ValueError:  # It is on another drive of Windows.
        return str(folder)
