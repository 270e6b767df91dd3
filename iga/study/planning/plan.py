"""The plan: every job of a study, composed and checked once, before the first one starts."""

import json
import re
import shlex
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path
from typing import Any

from hydra.core.override_parser.types import Override
from omegaconf import DictConfig

from iga.common.errors import InputError
from iga.common.processes import cores_within_quota
from iga.solver.hydra_files import one_timestamp, resolved
from iga.solver.variants import Settings, Variant, config_errors
from iga.study.planning.cases import forget_instances
from iga.study.planning.composer import composing
from iga.study.planning.job import Job, job_for
from iga.study.planning.origin import forget_origins
from iga.study.planning.outputs import folder_overrides, needs_hydra_itself
from iga.study.planning.primary import OwnFiles
from iga.study.planning.settings import job_settings
from iga.study.planning.sweeps import sweep_of
from iga.study.planning.tuning import StoredStudy, check_direction, stored_study


@dataclass
class Plan:
    command: str
    began: datetime
    folders: list[Path] = field(default_factory=list)  # With the user's variants.
    jobs: list[Job] = field(default_factory=list)  # Empty if a sweeper such as Optuna chooses.
    experiments: list[str] = field(default_factory=list)
    # Run here even under a launcher, since Hydra does not compose them: functions, and defaults.
    side_jobs: list[Job] = field(default_factory=list)
    samples: list[Job] = field(default_factory=list)  # Of what a sweeper may choose.
    arguments: list[str] = field(default_factory=list)  # For Hydra, if it is needed.
    lines: list[list[str]] = field(default_factory=list)  # Each job's overrides, for its launcher.
    config_name: str = "config"
    needs_hydra: bool = False  # For a launcher, a sweeper, callbacks or its folders.
    is_local: bool = True
    is_on_slurm: bool = False
    stored_study: StoredStudy | None = None
    _known: dict[str, Job] = field(default_factory=dict)

    def job(self, config: DictConfig, hydra: Any) -> Job:
        """The planned job for what Hydra has composed; a new one, if a sweeper has chosen it."""
        with one_timestamp(self.began), config_errors():
            values = resolved(config, hydra)
            if (key := _identity(values, hydra)) not in self._known:
                self._known[key] = job_for(job_settings(values, hydra, self.folders), self.command)
        return self._known[key].part(values["part"])


@config_errors()
def plan(
    overrides: list[str],
    multirun: bool,
    folder: Path | None,
    command: str = "",
    functions: Sequence[Variant] = (),
    primary: Path | None = None,
) -> Plan:
    """`functions` run beside the variants that are named, or alone if none is."""
    forget_instances()
    forget_origins()
    made = Plan(command or shlex.join(["iga", "run", *overrides]), datetime.now())
    with one_timestamp(made.began):
        _fill(made, overrides, multirun, functions, OwnFiles(folder, primary))
    return made


def _fill(
    made: Plan,
    overrides: list[str],
    multirun: bool,
    functions: Sequence[Variant],
    files: OwnFiles,
) -> None:
    with composing(files, overrides) as composer:
        made.folders = composer.folders
        sweep = sweep_of(composer, composer.parsed(overrides), multirun)
        lines, hydra, is_grid = sweep.lines, sweep.hydra, sweep.is_planned
        composed = [composer.compose(line) for line in lines]
        plain = [
            composer.compose(line, lenient=True)
            for line in lines
            if functions or composed[0][0].get("with_default")
        ]
    is_alone = bool(functions) and not any(
        re.match(r"[+~]*(variant|experiment)\b", key) for key in sweep.keys
    )
    # All are checked before any instance is read, or downloaded.
    asked = [(resolved(config, own), own) for config, own in composed if not is_alone]
    checked = [
        replace(job_settings(values, own, made.folders), primary=files.primary)
        for values, own in asked
    ]
    beside = [
        job_settings(values, own, made.folders, function)
        for values, own in {
            _identity(resolved(it, own), own): (resolved(it, own), own) for it, own in plain
        }.values()
        for function in [*functions, *[None] * (values["with_default"] and not is_alone)]
    ]
    distinct = {}  # A swept value may be the default, and Hydra would then run one job twice.
    for (values, own), settings, line in zip(asked, checked, lines, strict=False):
        if (key := (_identity(values, own), values["part"])) not in distinct:
            distinct[key] = [_for_hydra(it) for it in line if not it.is_hydra_override()]
            job = made._known[key[0]] = job_for(settings, made.command)
            made.jobs.append(job.part(values["part"]))
    made.side_jobs = [job_for(settings, made.command) for settings in beside]
    made.experiments = list(dict.fromkeys(each.experiment for each in [*checked, *beside]))
    if is_alone:
        return

    parts = 1 if "part" in sweep.keys else max(job.parts for job in made.jobs)
    made.is_local = hydra.launcher["_target_"].endswith("BasicLauncher")
    made.is_on_slurm = hydra.launcher["_target_"].endswith("SlurmLauncher")
    made.needs_hydra = not (made.is_local and is_grid) or bool(hydra.callbacks or hydra.job.env_set)
    split = [[f"part={part}"] for part in range(parts)] if parts > 1 else [[]]
    made.lines = [line + part for line in distinct.values() for part in split] * is_grid
    made.arguments = [*map(_for_hydra, sweep.shared), *_spreading(hydra, parts, is_grid)]
    folders = folder_overrides(hydra, sweep.shared)
    made.needs_hydra |= bool(folders) or needs_hydra_itself(sweep.shared)
    made.arguments += [*folders, *composer.search_path]
    made.config_name = composer.config_name
    made.arguments += ["--multirun"] * (sweep.is_multirun or parts > 1 or not made.is_local)
    if not is_grid:
        check_direction(hydra.sweeper)
        made.jobs, made.samples, made.stored_study = [], made.jobs, stored_study(hydra.sweeper)


def _identity(values: Settings, hydra: Any) -> str:
    choices = [hydra.runtime.choices.get(group) for group in ("variant", "experiment")]
    return json.dumps([choices, values | {"part": None}], default=str)


def _for_hydra(override: Override) -> str:
    """Hydra first tries a sweep's settings on the default variant, which may lack them."""
    line = str(override.input_line)
    is_setting = override.key_or_group.startswith("variant.") and not override.is_delete()
    return f"++{line.lstrip('+')}" if is_setting else line


def _spreading(hydra: Any, parts: int, is_grid: bool) -> Iterator[str]:
    """Overrides that keep a launcher within this machine's cores."""
    if parts > 1 and not is_grid:
        raise InputError("split cannot be combined with a sweeper that chooses its own jobs")
    # submitit's local executor starts every job of a batch at once.
    is_submitit_local = hydra.launcher["_target_"].endswith("LocalLauncher")
    if is_submitit_local and is_grid and not hydra.sweeper.max_batch_size:
        at_once = max(1, cores_within_quota() // (hydra.launcher.cpus_per_task or 1))
        yield f"hydra.sweeper.max_batch_size={at_once}"
