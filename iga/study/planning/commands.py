"""Commands that are printed for the user to run next."""

import json
import os
import re
import shlex

from iga.common.overrides import quoted, quoted_list
from iga.study.planning.cases import Case
from iga.study.planning.settings import JobSettings


def debug_command(settings: JobSettings, case: Case, seed: int) -> str:
    """It repeats one run in this process."""
    if settings.variant.function is not None:
        name = settings.variant.name
        return f"iga.solve(iga.read({case.source!r}), {name}, seed={seed})"
    own = [line for line in settings.overrides if re.match(r"[+~]*(variant\.|experiment=)", line)]
    run = [f"instances={quoted_list([case.source])}", f"seed={seed}"]
    return _command("debug", settings, [*own, *run])


def held_out_command(settings: JobSettings, changes: dict[str, object], others: str) -> str:
    """It runs a variant with these changes beside its default. `others` names the instances."""
    own = [
        f"++variant.{name}={json.dumps(value, separators=(',', ':'))}"
        for name, value in changes.items()
    ]
    experiment = quoted(f"{settings.experiment}-held-out"[-200:])
    rest = ["with_default=true", others, f"tracking.experiment={experiment}"]
    return _command("run", settings, [*own, *rest])


def _command(name: str, settings: JobSettings, overrides: list[str]) -> str:
    variant, options = settings.variant, settings.instances.options
    around = {f"budget.{key}": value for key, value in vars(settings.budget).items()}
    around |= {"reading": settings.reading, "format": options.format}
    around |= {"partition": "true" if options.partition else None}
    if options.roles:
        around["headings"] = quoted(options.roles)
    given = [f"{key}={value}" for key, value in around.items() if value is not None]
    folder = [] if variant.folder is None else ["--config-dir", os.path.relpath(variant.folder)]
    if settings.primary is not None:
        path = os.path.relpath(settings.primary.parent)
        folder += ["--config-path", path, "--config-name", settings.primary.name]
    return shlex.join(["iga", name, f"variant={variant.name}", *overrides, *given, *folder])
