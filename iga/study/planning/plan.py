"""The plan: every job of a study, built and checked once, before the first one starts.

A job is one configuration, with the instances and seeds on which it is to run.
"""

import json
import re
import shlex
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

from hydra.core.override_parser.types import Override
from omegaconf import DictConfig

from iga.common.errors import InputError
from iga.common.processes import cores_within_quota
from iga.common.progress import counted_off
from iga.solver.hydra_files import one_timestamp, resolved
from iga.solver.variants import Settings, Variant, config_errors, variants_read_once
from iga.study.planning.cases import forget_instances
from iga.study.planning.composer import Composer, composing
from iga.study.planning.job import Job, job_for
from iga.study.planning.origin import forget_origins
from iga.study.planning.outputs import folder_overrides, needs_hydra_itself
from iga.study.planning.primary import OwnFiles
from iga.study.planning.settings import JobSettings, job_settings
from iga.study.planning.sweeps import Sweep, sweep_of
from iga.study.planning.tuning import StoredStudy, check_direction, stored_study


@dataclass
class Plan:
    """All the jobs of a study, and how they are to be launched."""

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
        """Find the planned job that matches `config`, which is Hydra's config for one job.

        If a sweeper such as Optuna has chosen its settings, a new job is made.
        """
        with one_timestamp(self.began), config_errors():
            values = resolved(config, hydra)
            if (key := _identity(values, hydra)) not in self._known:
                self._known[key] = job_for(job_settings(values, hydra, self.folders), self.command)
        return self._known[key].part(values["part"])


_Composed = tuple[DictConfig, Any]  # A job's configuration, and Hydra's own.


class _Request(NamedTuple):
    """One job of the sweep, checked, but with no instance read yet."""

    settings: JobSettings
    identity: str
    part: int | None
    overrides: list[Override]


@config_errors()
def plan(
    overrides: list[str],
    multirun: bool,
    folder: Path | None,
    command: str = "",
    functions: Sequence[Variant] = (),
    primary: Path | None = None,
) -> Plan:
    """Build and check every job that a command asks for, and read their instances.

    `functions` are solvers that were given as Python functions. They run beside the variants that
    are named, or alone if none is.
    """
    forget_instances()
    forget_origins()
    study = Plan(command or shlex.join(["iga", "run", *overrides]), datetime.now())
    with one_timestamp(study.began), variants_read_once():
        with composing(OwnFiles(folder, primary), overrides) as composer:
            sweep = sweep_of(composer, composer.parsed(overrides), multirun)
            configs = [
                composer.compose_job(line) for line in counted_off(sweep.lines, "Composing jobs")
            ]
            needs_side_jobs = functions or configs[0][0].get("with_default")
            side_configs = _without_variant_settings(composer, sweep) if needs_side_jobs else []
        study.folders = composer.folders
        runs_variants = not functions or _names_a_variant(sweep)

        # All are checked before any instance is read, or downloaded.
        requests = _requests(sweep, configs, study.folders, primary) if runs_variants else []
        side_settings = _side_settings(side_configs, study.folders, functions, runs_variants)

        distinct = _without_repeats(requests)
        _add_jobs(study, distinct, side_settings)
        if runs_variants:
            _prepare_launch(study, sweep, distinct, composer)
            if not sweep.is_planned:
                _leave_jobs_to_sweeper(study, sweep.hydra.sweeper)
    return study


def _without_variant_settings(composer: Composer, sweep: Sweep) -> list[_Composed]:
    """Build Hydra's config for each job again, with each variant left at its defaults."""
    return [composer.compose(line, lenient=True) for line in sweep.lines]


def _names_a_variant(sweep: Sweep) -> bool:
    """Tell whether an override names a variant, one of its settings, or a study."""
    return any(re.match(r"[+~]*(variant|experiment)\b", key) for key in sweep.keys)


def _requests(
    sweep: Sweep, configs: list[_Composed], folders: list[Path], primary: Path | None
) -> list[_Request]:
    """Resolve and check the settings of each job of the sweep."""
    requests = []
    jobs = list(zip(configs, sweep.lines, strict=True))
    for (config, hydra), overrides in counted_off(jobs, "Checking jobs"):
        values, lines = resolved(config, hydra), [str(it.input_line) for it in overrides]
        settings = replace(job_settings(values, hydra, folders), primary=primary, overrides=lines)
        requests.append(_Request(settings, _identity(values, hydra), values["part"], overrides))
    return requests


def _side_settings(
    configs: list[_Composed], folders: list[Path], functions: Sequence[Variant], runs_variants: bool
) -> list[JobSettings]:
    """Build and check the settings of the jobs that are added to those of the sweep.

    These are each solver that is a Python function, and the unchanged variant if `with_default` is
    set.
    """
    distinct = {}
    for config, hydra in configs:
        values = resolved(config, hydra)
        distinct[_identity(values, hydra)] = values, hydra
    settings = []
    for values, hydra in distinct.values():
        settings += [job_settings(values, hydra, folders, function) for function in functions]
        if runs_variants and values["with_default"]:
            settings.append(job_settings(values, hydra, folders))
    return settings


def _without_repeats(requests: list[_Request]) -> list[_Request]:
    """Keep the first of equal jobs, which arise where a swept value is the default."""
    distinct: dict[tuple[str, int | None], _Request] = {}
    for request in requests:
        distinct.setdefault((request.identity, request.part), request)
    return list(distinct.values())


def _add_jobs(study: Plan, requests: list[_Request], side_settings: list[JobSettings]) -> None:
    """Read the instances, and put the jobs and their experiments into the plan."""
    for request in counted_off(requests, "Preparing jobs"):
        job = study._known[request.identity] = job_for(request.settings, study.command)
        study.jobs.append(job.part(request.part))
    study.side_jobs = [job_for(settings, study.command) for settings in side_settings]
    experiments = (job.settings.experiment for job in study.jobs + study.side_jobs)
    study.experiments = list(dict.fromkeys(experiments))


def _prepare_launch(
    study: Plan, sweep: Sweep, requests: list[_Request], composer: Composer
) -> None:
    """Note whether Hydra must launch the jobs, and the arguments that it would need."""
    hydra = sweep.hydra
    parts = 1 if "part" in sweep.keys else max(job.parts for job in study.jobs)
    study.is_local = hydra.launcher["_target_"].endswith("BasicLauncher")
    study.is_on_slurm = hydra.launcher["_target_"].endswith("SlurmLauncher")
    study.config_name = composer.config_name
    if sweep.is_planned:
        study.lines = _launcher_lines(requests, parts)

    study.arguments = [*map(_for_hydra, sweep.shared), *_spreading(hydra, parts, sweep.is_planned)]
    output_folders = folder_overrides(hydra, sweep.shared)
    study.arguments += [*output_folders, *composer.search_path]
    if sweep.is_multirun or parts > 1 or not study.is_local:
        study.arguments.append("--multirun")
    study.needs_hydra = (
        not (study.is_local and sweep.is_planned)
        or bool(hydra.callbacks or hydra.job.env_set or output_folders)
        or needs_hydra_itself(sweep.shared)
    )


def _launcher_lines(requests: list[_Request], parts: int) -> list[list[str]]:
    """List the overrides of each job for Hydra's launcher.

    If the setting `split` divides the instances into several `parts`, a job is listed once for
    each.
    """
    lines = [
        [_for_hydra(override) for override in request.overrides if not override.is_hydra_override()]
        for request in requests
    ]
    if parts == 1:
        return lines
    return [[*line, f"part={part}"] for line in lines for part in range(parts)]


def _leave_jobs_to_sweeper(study: Plan, sweeper: DictConfig) -> None:
    """Take the jobs out of the plan, since a sweeper such as Optuna chooses its own.

    They are kept as `samples`: examples of what it may choose.
    """
    check_direction(sweeper)
    study.jobs, study.samples, study.stored_study = [], study.jobs, stored_study(sweeper)


def _identity(values: Settings, hydra: Any) -> str:
    choices = [hydra.runtime.choices.get(group) for group in ("variant", "experiment")]
    return json.dumps([choices, values | {"part": None}], default=str)


def _for_hydra(override: Override) -> str:
    """Write an override so that Hydra adds a variant's setting if it is missing.

    Hydra first tries a sweep's settings on the default variant, which may lack them.
    """
    line = str(override.input_line)
    is_setting = override.key_or_group.startswith("variant.") and not override.is_delete()
    return f"++{line.lstrip('+')}" if is_setting else line


def _spreading(hydra: Any, parts: int, is_planned: bool) -> Iterator[str]:
    """Yield the overrides that keep a launcher within this machine's cores."""
    if parts > 1 and not is_planned:
        raise InputError("split cannot be combined with a sweeper that chooses its own jobs")
    # submitit's local executor starts every job of a batch at once.
    is_submitit_local = hydra.launcher["_target_"].endswith("LocalLauncher")
    if is_submitit_local and is_planned and not hydra.sweeper.max_batch_size:
        at_once = max(1, cores_within_quota() // (hydra.launcher.cpus_per_task or 1))
        yield f"hydra.sweeper.max_batch_size={at_once}"
