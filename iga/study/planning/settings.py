"""A job's settings, typed and checked. Nothing after this looks at Hydra's config."""

import re
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple, cast

from omegaconf import OmegaConf

from iga.common import checks, system
from iga.common.errors import InputError
from iga.common.processes import cores_within_quota
from iga.common.trace import TWO_TICKS_SECONDS
from iga.problem.readers.headings import given_roles
from iga.problem.readers.source import Options
from iga.solver.budget import Budget
from iga.solver.build import build
from iga.solver.code import Code, code_of
from iga.solver.module_generators import warn_of_copied_generators
from iga.solver.protocol import Traits
from iga.solver.variants import (
    Settings,
    Variant,
    flattened,
    study_settings,
    variant_of,
)
from iga.store.descriptions import NOTE
from iga.store.records import spelled
from iga.study.planning.readings import under_reading
from iga.study.planning.sources import sources_of

_MOST_SEEDS = 1_000_000
_LONGEST_TAG = 5000  # The least that any MLflow backend holds.


class Instances(NamedTuple):
    """The instances that a job names, and how to read, score and split them."""

    sources: list[str]  # Catalogue names and paths.
    options: Options
    best_known: str | float | dict[str, float] | None
    split: str | None


class Decstation(NamedTuple):
    """The speed of the paper's computer, or else a given factor from our times to its times."""

    mflops: float
    factor: float | None


@dataclass(frozen=True)
class JobSettings:
    """All that can be known of a job without reading an instance."""

    variant: Variant
    traits: Traits
    code: Code
    reading: int | None
    budget: Budget
    instances: Instances
    seeds: list[int]
    workers: int
    rerun: bool
    experiment: str
    # For MLflow, with the note among them. They are no part of a run's identity.
    tags: dict[str, str]
    decstation: Decstation
    # The overrides and the user's primary config that made it, for commands that we print.
    overrides: list[str] = field(repr=False)
    primary: Path | None = field(default=None, repr=False)


def job_settings(
    values: Settings, hydra: Any, folders: list[Path], function: Variant | None = None
) -> JobSettings:
    """Check Hydra's config for one job, and turn it into typed settings.

    `values` is that config with its `${...}` filled in, and `hydra` is its section of that name. A
    `function`, which is a solver given from Python, takes the place of the variant that they name.
    """
    _check_names(values)
    _check_values(values)
    budget, variant = _budget(values["budget"]), function or _variant(values, hydra, folders)
    try:
        traits = Traits.of(solver := build(variant))
        traits.check_limits(budget.seconds, budget.evaluations)
    except InputError as error:
        raise InputError(f"{variant.name}: {error}") from None
    code = code_of(variant, solver)
    if code.is_foreign:
        warn_of_copied_generators(variant)
    return JobSettings(
        variant=variant,
        traits=traits,
        code=code,
        reading=None if function else values["reading"],
        budget=budget,
        instances=instances_of(values),
        seeds=_seeds(values),
        workers=_workers(values["workers"], hydra),
        rerun=values["rerun"],
        experiment=_experiment(values, hydra),
        tags=_tags(values["tracking"]),
        decstation=Decstation(**values["decstation"]),
        overrides=cast(list[str], OmegaConf.to_container(hydra.overrides.task)),
    )


def instances_of(values: Settings) -> Instances:
    """Gather the settings about instances from Hydra's config, with suites and globs expanded."""
    best_known = values.get("best_known")
    sources = sources_of(values.get("suite"), values.get("instances"), best_known)
    options = Options(
        values.get("format"),
        given_roles(values.get("headings")),
        values.get("partition") is True,
        transpose=values.get("transpose") is True,
    )
    return Instances(sources, options, best_known, values.get("split"))


def _budget(values: Settings) -> Budget:
    """Make the budget, with a longer grace if this system's CPU clock is too coarse for it.

    The grace is the time past the budget in which a solution still counts. It is set here, and so
    is stored, since a run must score alike everywhere.
    """
    budget = Budget(**values)
    if budget.seconds is None or budget.grace is not None or not system.CPU_TICK_SECONDS:
        return budget
    is_short = budget.deadline.seconds < budget.seconds + TWO_TICKS_SECONDS
    return replace(budget, grace=TWO_TICKS_SECONDS) if is_short else budget


def _variant(values: Settings, hydra: Any, folders: list[Path]) -> Variant:
    name = hydra.runtime.choices.get("variant")
    if not name or not isinstance(values.get("variant"), dict):
        raise InputError("a variant is needed, as in variant=iga")
    homes = [folder for folder in folders if (folder / "variant" / f"{name}.yaml").is_file()]
    variant = variant_of(name, values["variant"], next(iter(homes or folders), None))
    if values["reading"] is None:
        return variant
    checks.whole("reading", values["reading"], least=0)
    return under_reading(variant, values["reading"])


def _check_names(values: Settings) -> None:
    known, given = study_settings(), dict(flattened(values))
    for key in given:
        if key not in known and not key.startswith(
            ("variant.", "best_known.", "headings.", "tracking.tags.")
        ):
            close = checks.near_matches(key, [*known, *(name for name in given if name != key)])
            raise InputError(f"there is no setting {key}.{close}")
    for key in known:
        if key not in given and key not in ("best_known", "headings", "tracking.tags"):
            raise InputError(f"the setting {key} is missing")


def _check_values(values: Settings) -> None:
    checks.flag("rerun", values["rerun"])
    checks.flag("with_default", values["with_default"])
    checks.flag("partition", values["partition"])
    checks.flag("transpose", values["transpose"])
    checks.positive("decstation.mflops", values["decstation"]["mflops"])
    if values["decstation"]["factor"] is not None:
        checks.positive("decstation.factor", values["decstation"]["factor"])
    if values["workers"] is not None:
        checks.whole("workers", values["workers"])
    if values["part"] is not None:
        checks.whole("part", values["part"], least=0)


def _seeds(values: Settings) -> list[int]:
    seeds = values["seeds"] if values["seed"] is None else [values["seed"]]
    if not isinstance(seeds, list):
        checks.whole("seeds", seeds, most=_MOST_SEEDS)
        return list(range(seeds))
    if not seeds:
        raise InputError("seeds must be a count, or a list of at least one seed")
    for seed in seeds:
        checks.whole("each seed", seed, least=0, most=2**63 - 1)
    return list(dict.fromkeys(seeds))


def _workers(requested: int | None, hydra: Any) -> int:
    """Choose how many workers a job uses.

    Under a launcher, a job keeps to the cores that the launcher counted for it.
    """
    launcher = hydra.launcher["_target_"]
    if "joblib" in launcher:
        return 1
    if "submitit" in launcher:
        allotted = int(hydra.launcher.cpus_per_task or 1)
        return min(requested or allotted, allotted)
    return requested or cores_within_quota()


def _experiment(values: Settings, hydra: Any) -> str:
    name = values["tracking"]["experiment"]
    if name is None:
        is_demo = values["instances"] is None and str(values["suite"]).lower().startswith("demo")
        return str(hydra.runtime.choices.get("experiment") or "iga") + ("-demo" if is_demo else "")
    if isinstance(name, dict | list) or not 0 < len(str(name).strip()) <= 200:
        raise InputError(f"tracking.experiment must be a name of 1 to 200 characters, not {name!r}")
    return str(name)


def _tags(tracking: Settings) -> dict[str, str]:
    if not isinstance(tracking["tags"] or {}, dict):
        raise InputError("give each tag by its name, as in tracking.tags.NAME=TEXT")
    tags = dict(flattened(tracking["tags"] or {}))
    for name in tags:
        if not re.fullmatch(r"\w[\w. -]{0,199}", name) or name.startswith(("iga.", "mlflow.")):
            raise InputError(
                f"a tag cannot be named {name!r}: use letters, digits and _, and begin with "
                "neither iga. nor mlflow."
            )
    tags = {
        name: spelled(value)
        for name, value in {**tags, NOTE: tracking["note"]}.items()
        if value is not None
    }
    if any(len(text) > _LONGEST_TAG for text in tags.values()):
        raise InputError(f"a tag or a note may have at most {_LONGEST_TAG:,} characters")
    return tags
