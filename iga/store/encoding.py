"""The record format: how configurations and records lie in MLflow's tags, params and metrics.

Nothing is kept in artifacts, so a store is one file that can be moved.
"""

import json
import math
import re
from dataclasses import asdict
from typing import Any

from iga.common.errors import InputError
from iga.store.records import Configuration, Record, Subject, deviation_pct, spelled

FORMAT = 1
ROLE, KEY, PARENT = "iga.role", "iga.key", "mlflow.parentRunId"
_TAG_LENGTH = 5000  # The least that any MLflow backend holds.
_PARAM_LENGTH = 6000

Tags = dict[str, str]


def configuration_tags(configuration: Configuration) -> Tags:
    return {
        "iga.format": str(FORMAT),
        ROLE: "configuration",
        KEY: configuration.key,
        **_packed("iga.configuration", asdict(configuration)),
    }


def configuration_from(tags: Tags) -> Configuration:
    _check_format(tags)
    return Configuration(**_unpacked("iga.configuration", tags))


def params(configuration: Configuration, **more: object) -> dict[str, str]:
    values = {**configuration.settings, "variant": configuration.variant, **more}
    return {
        re.sub(r"[^\w.\- ]", "_", key): spelled(value)[:_PARAM_LENGTH]
        for key, value in {**values, "source": configuration.source}.items()
    }


def run_tags(parent: str) -> Tags:
    return {"iga.format": str(FORMAT), ROLE: "run", PARENT: parent}


def record_tags(record: Record) -> Tags:
    return {
        **subject_tags(record.subject),
        "iga.seed": str(record.seed),
        "iga.machine": record.machine,
        **_packed("iga.cover", [column + 1 for column in record.columns]),
        **_packed("iga.history", record.history),
    }


def subject_tags(subject: Subject) -> Tags:
    return {"iga.instance": json.dumps(asdict(subject))}


def reference_metrics(record: Record) -> dict[str, float]:
    cost, reference = record.figures.get("cost", math.nan), record.subject.reference
    values = {"reference": reference, "deviation_pct": deviation_pct(cost, reference)}
    return {key: value for key, value in values.items() if math.isfinite(value)}


def record_metrics(record: Record) -> list[tuple[str, float, int]]:
    """The figures, and the best cost where it changes, for the UI's convergence chart."""
    figures = {**record.figures, **reference_metrics(record)}
    points = [(key, value, 0) for key, value in figures.items()]
    generations, costs = record.history["generation"], record.history["best_cost"]
    for place, (generation, cost) in enumerate(zip(generations, costs, strict=True)):
        if cost is not None and (place in (0, len(costs) - 1) or cost != costs[place - 1]):
            points.append(("best_cost", cost, int(generation or 0)))
    return points


def record_from(tags: Tags, metrics: dict[str, float]) -> Record:
    _check_format(tags)
    derived = ("reference", "deviation_pct", "best_cost")
    return Record(
        Subject(**json.loads(tags["iga.instance"])),
        int(tags["iga.seed"]),
        {key: value for key, value in metrics.items() if key not in derived},
        [column - 1 for column in _unpacked("iga.cover", tags)],
        _unpacked("iga.history", tags),
        tags["iga.machine"],
    )


def _check_format(tags: Tags) -> None:
    if tags["iga.format"] != str(FORMAT):
        raise InputError(
            f"the store holds records of format {tags['iga.format']}, and this version of iga "
            f"reads format {FORMAT}: upgrade iga"
        )


def _packed(name: str, value: object) -> Tags:
    text = json.dumps(value, separators=(",", ":"))
    starts = range(0, len(text), _TAG_LENGTH)
    return {f"{name}.{part}": text[at : at + _TAG_LENGTH] for part, at in enumerate(starts)}


def _unpacked(name: str, tags: Tags) -> Any:
    parts: list[str] = []
    while (key := f"{name}.{len(parts)}") in tags:
        parts.append(tags[key])
    return json.loads("".join(parts))
