"""From one composed Hydra configuration to a checked job."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple, cast

from omegaconf import DictConfig, OmegaConf

from iga.common import checks
from iga.common.errors import InputError
from iga.common.folders import CONF
from iga.methods.parts import Search
from iga.problem.problem import Problem
from iga.solver.build import build, source_fingerprint
from iga.solver.result import check_suits
from iga.solver.variants import Settings, config_errors, flattened, load_variant, variant_names
from iga.store.records import Configuration, Subject
from iga.study.machine import cores
from iga.study.subjects import given_values, load_subject, sources_of, split_sources


@dataclass(frozen=True)
class Job:
    configuration: Configuration
    settings: Settings
    config_dir: Path | None
    problems: dict[Subject, Problem]
    parts: int  # Into how many jobs `split` divides the instances.
    seeds: int
    workers: int
    rerun: bool
    experiment: str
    decstation_mflops: float
    decstation_factor: float | None


class Request(NamedTuple):
    values: Settings
    search: Search
    sources: list[str]


def checked_request(config: DictConfig, config_dir: Path | None) -> Request:
    """Refuses what can be refused without reading or downloading an instance."""
    with config_errors():
        values = cast(Settings, OmegaConf.to_container(config, resolve=True))
    _check_run_settings(values)
    search = build(values["variant"], config_dir)
    if not hasattr(search, "run"):
        raise InputError("the variant has no _target_; begin its file with `defaults: [iga]`")
    return Request(values, search, sources_of(values["suite"], values["instances"]))


def plan(config: DictConfig, hydra: Any, config_dir: Path | None) -> Job:
    values, search, sources = checked_request(config, config_dir)
    settings = values["variant"]
    given = given_values(values["best_known"], sources)
    parts = split_sources(sources, values["split"])
    if values["part"] is not None:
        sources = parts[values["part"]] if values["part"] < len(parts) else []

    problems: dict[str, tuple[Subject, Problem]] = {}
    for source in sources:
        subject, problem = load_subject(
            source, values["format"], values["partition"], given.get(source)
        )
        try:
            check_suits(search, problem)
        except InputError as error:
            raise InputError(f"{source}: {error}") from None
        problems.setdefault(subject.key, (subject, problem))
    return Job(
        _configuration(hydra.runtime.choices["variant"], settings),
        settings,
        config_dir,
        dict(problems.values()),
        len(parts),
        values["seeds"],
        _workers(values["workers"], hydra),
        values["rerun"],
        _experiment(values, hydra),
        values["decstation"]["mflops"],
        values["decstation"]["factor"],
    )


def _check_run_settings(values: Settings) -> None:
    shipped = cast(Settings, OmegaConf.to_container(OmegaConf.load(CONF / "config.yaml")))
    known = [key for key, _ in flattened(shipped) if not key.startswith(("hydra.", "defaults"))]
    given = dict(flattened(values))
    for key in given:
        if key not in known and not key.startswith(("variant.", "best_known.")):
            close = checks.near_matches(key, [*known, *(name for name in given if name != key)])
            raise InputError(f"there is no setting {key}.{close}")
    for key in known:
        if key not in given and key != "best_known":
            raise InputError(f"the setting {key} is missing")
    checks.whole("seeds", values["seeds"], most=1_000_000)
    checks.flag("rerun", values["rerun"])
    checks.flag("partition", values["partition"])
    checks.positive("decstation.mflops", given["decstation.mflops"])
    if given["decstation.factor"] is not None:
        checks.positive("decstation.factor", given["decstation.factor"])
    if values["workers"] is not None:
        checks.whole("workers", values["workers"])
    if values["part"] is not None:
        checks.whole("part", values["part"], least=0)


def _configuration(variant: str, settings: Settings) -> Configuration:
    flat = dict(flattened(settings))
    usual = dict(flattened(load_variant(variant))) if variant in variant_names() else flat
    changed = [key for key in flat if key not in usual or flat[key] != usual[key]]
    # A setting that was deleted is a change too, unless its whole block was replaced.
    changed += [
        key
        for key in usual
        if key not in flat
        and not any(f"{key}.".startswith(f"{own}.") or own.startswith(f"{key}.") for own in changed)
    ]
    return Configuration(variant, flat, changed, source_fingerprint(settings))


def _workers(asked: int | None, hydra: Any) -> int:
    """Under a launcher, a job keeps to the cores that the launcher counted for it."""
    launcher = hydra.launcher["_target_"]
    if "joblib" in launcher:
        return 1
    if "submitit" in launcher:
        allotted = int(hydra.launcher.cpus_per_task or 1)
        return min(asked or allotted, allotted)
    return asked or cores()


def _experiment(values: Settings, hydra: Any) -> str:
    name = values["tracking"]["experiment"]
    if name is None:
        is_demo = values["instances"] is None and str(values["suite"]).lower().startswith("demo")
        return str(hydra.runtime.choices.get("experiment") or "iga") + ("-demo" if is_demo else "")
    if isinstance(name, dict | list) or not 0 < len(str(name).strip()) <= 200:
        raise InputError(f"tracking.experiment must be a name of 1 to 200 characters, not {name!r}")
    return str(name)
