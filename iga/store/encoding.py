"""The record format: how configurations and records lie in MLflow's tags, params and metrics.

Nothing is kept in artifacts, so a store is one file that can be moved. A configuration is stored as
an MLflow run, the "parent run", and its runs as that run's children. The formats are numbered:
docs/architecture.md lists what the earlier ones lack.
"""

import json
import math
import re
import sys
import time
from collections.abc import Mapping
from dataclasses import asdict, replace
from functools import cache
from typing import Any

from iga.common.errors import InputError
from iga.common.trace import Improvement
from iga.store.curve import best_cost_points
from iga.store.descriptions import HIDDEN
from iga.store.records import (
    OURS,
    Configuration,
    InstanceInfo,
    Record,
    deviation_pct,
    spelled,
)
from iga.store.remarks import LONGEST_NAME, NAME, adding_tags, remarks_from
from iga.store.stored import NewRun, Point, StoredRun
from iga.store.validity import is_history, is_possible

FORMAT = 5
ORIGIN = ("command", "commit", "edited", "own_commit", "own_edited")
# The beginnings of tags that a run's figures do not need: long ones, and some for the UI.
BULKY = ("iga.cover.", "iga.history.", "iga.trace.", "iga.label", "iga.set", "mlflow.source.")
_VARIANTS_OF_FORMAT_1 = {
    "Aickelin (2002)": "basic basic_plain new_cost four_criteria iga iga_plain",
    OURS: "iga_plus partition plus_no_genetic plus_no_local_search plus_paper_decoder",
}
ROLE, KEY, PARENT = "iga.role", "iga.key", "mlflow.parentRunId"
_TEXTS = ("error", "output", "traceback")
USER, COMMAND = "mlflow.user", "iga.command"
# The command that launched a run. Before format 4 it stood in COMMAND, which now repeats the run.
_LAUNCH, _OVERRIDES = f"{HIDDEN}launch", f"{HIDDEN}overrides"
_PARTS = f"{HIDDEN}parts"
# A run's status, metrics and times only show this tag, since a user of MLflow may set them.
_RESULT = "iga.result"
_TAG_LENGTH = 5000  # The least that any MLflow backend holds.
_PARAM_LENGTH = 6000

Tags = dict[str, str]


def configuration_tags(configuration: Configuration) -> Tags:
    """Encode a configuration as tags, for the MLflow run that stands for it."""
    overrides = json.dumps(configuration.overrides)
    return {
        "iga.format": str(FORMAT),
        ROLE: "configuration",
        KEY: configuration.key,
        **_packed("iga.configuration", configuration.fields),
        _OVERRIDES: overrides if len(overrides) <= _TAG_LENGTH else "[]",
    }


def configuration_from(tags: Tags) -> Configuration:
    """Decode a configuration from the tags of the MLflow run for it, in any known format."""
    _check_format(tags)
    fields = _unpacked("iga.configuration", tags)
    if tags["iga.format"] == "1":
        author = _author_in_format_1(fields["variant"])
        fields |= {"author": author, "shipped": bool(author)}
    fields |= {"changed": list(map(str, fields["changed"]))}
    overrides = json.loads(tags.get(_OVERRIDES, "[]"))
    return Configuration(**fields, overrides=overrides, parts=_unpacked(_PARTS, tags) or {})


def _author_in_format_1(variant: str) -> str:
    for author, variants in _VARIANTS_OF_FORMAT_1.items():
        if variant in variants.split():
            return author
    return ""


def parts_tags(tags: Tags, parts: Mapping[str, str]) -> Tags:
    """Return the tags that add checksums of a solver's files and libraries to a configuration.

    `parts` has the checksums, and `tags` are the present tags of the configuration's MLflow run. No
    tags are returned if it already has all these checksums.
    """
    stored_parts = _unpacked(_PARTS, tags) or {}
    if parts.items() <= stored_parts.items():
        return {}
    return _packed(_PARTS, {**stored_parts, **parts})


def origin_tags(origin: Mapping[str, str]) -> Tags:
    """Encode the command and the commits that a run or a configuration came from as tags."""
    tags = {_origin_tag(name, FORMAT): value[:_TAG_LENGTH] for name, value in origin.items()}
    commit = origin.get("own_commit") or origin.get("commit")
    if commit:
        tags["mlflow.source.git.commit"] = commit  # MLflow's UI shows this tag by itself.
    return tags


def params(configuration: Configuration, **more: object) -> dict[str, str]:
    """Return the MLflow params that show a configuration's settings, and any further values."""
    values = {**configuration.settings, "variant": configuration.variant, **more}
    return {
        param_name(key): spelled(value)[:_PARAM_LENGTH]
        for key, value in {**values, "source": configuration.source}.items()
    }


def param_name(setting: str) -> str:
    """Turn a setting's name into a param's name, with `_` for signs that MLflow may refuse."""
    return re.sub(r"[^\w.\- ]", "_", setting)


def run_of(parent: str, configuration: Configuration, record: Record) -> NewRun:
    """Encode a run's record as a new MLflow run, a child of the MLflow run with the id `parent`."""
    name, seed = record.instance.name, record.seed
    if not record.ended:
        record = replace(record, **_period_until(time.time(), record.figures))
    figures = {**record.figures, **reference_metrics(record)}
    tags = {"iga.format": str(FORMAT), ROLE: "run", PARENT: parent, **record_tags(record)}
    tags |= adding_tags(tags, {}, record.remarks)
    points = [Point(figure, value, 0, record.ended) for figure, value in figures.items()]
    return NewRun(
        tags.pop(NAME, _name_of(record.instance, seed)),
        tags,
        params(configuration, instance=name, seed=seed),
        points + best_cost_points(record),
        "FAILED" if record.failed else "FINISHED",
        record.started,
        record.ended,
    )


def record_tags(record: Record) -> Tags:
    """Encode a record as the tags of its run. Columns are stored counting from 1."""
    late_cover = [column + 1 for column in record.unscored_columns]
    unscored = {"trace": record.unscored_trace, "cover": late_cover}
    return {
        "iga.instance": json.dumps(asdict(record.instance)),
        "iga.seed": str(record.seed),
        "iga.machine": record.machine,
        **_result_tags(record),
        **({USER: record.user} if record.user else {}),
        **_packed("iga.cover", [column + 1 for column in record.columns]),
        **_packed("iga.history", record.history),
        **_packed("iga.trace", record.trace),
        **(_packed("iga.unscored", unscored) if record.unscored_trace else {}),
        **(_packed("iga.inputs", record.inputs) if record.inputs else {}),
        **origin_tags(record.origin),
        **{f"iga.{name}": text[:4000] for name in _TEXTS if (text := getattr(record, name))},
    }


def command_tag(tags: Tags, command: str) -> Tags:
    """Return the tag that holds the command to repeat a run or a configuration with these `tags`.

    A command that is too long is stored as empty. Before format 4 the tag holds the command that
    was launched, so no tag is returned.
    """
    if int(tags["iga.format"]) < 4:
        return {}
    return {COMMAND: command if len(command) <= _TAG_LENGTH else ""}


def reference_metrics(record: Record) -> dict[str, float]:
    """Return a run's reference cost and its deviation from that cost, where they are finite."""
    cost, reference = record.figures.get("cost", math.nan), record.instance.reference
    values = {"reference": reference, "deviation_pct": deviation_pct(cost, reference)}
    return {key: value for key, value in values.items() if math.isfinite(value)}


def outdated_metrics(run: StoredRun, record: Record) -> dict[str, float]:
    """Return new values for the metrics of a stored run that no longer agree with `record`.

    `record` is the same run as it is scored today, perhaps with a corrected reference cost or a
    lower bound that has proved false. A metric that must go becomes NaN, since MLflow cannot delete
    it.
    """
    values = reference_metrics(record)
    if may_hold_late_offers(run):  # It is scored only when it is read.
        reference = record.instance.reference
        return {} if run.metrics.get("reference", reference) == reference else values
    if "false_bound" in record.figures:
        values |= {name: record.figures[name] for name in ("false_bound", "proven_optimal")}
    outdated = {name: value for name, value in values.items() if run.metrics.get(name) != value}
    if "false_bound" in outdated:
        outdated["lower_bound"] = math.nan
    return outdated


def outdated_tags(run: StoredRun, record: Record) -> Tags:
    """Return the tags that mark a stored run's lower bound as refuted, if they are still missing.

    The bound then stays refuted even if the cover that refuted it is deleted.
    """
    if not has_result(run) or "false_bound" not in record.figures:
        return {}
    return {} if "false_bound" in _result_of(run)["figures"] else _result_tags(record)


def may_hold_late_offers(run: StoredRun) -> bool:
    """Say whether a run's stored cost may come from a solution that was found past its budget.

    That is so in formats 1 and 2, where only the trace shows what counts. From format 3 on, late
    solutions are set aside before a run is stored.
    """
    return run.tags.get("iga.format") in ("1", "2")


def has_result(run: StoredRun) -> bool:
    """Say whether a run's cost and times are in the tag `iga.result`, as from format 5 on."""
    return f"{_RESULT}.0" in run.tags


def record_from(run: StoredRun) -> Record:
    """Decode a record from a stored run, in any known format.

    If the run was read without its large tags (`BULKY`), its cover, history and trace are empty.
    Format 1 has no trace.
    """
    tags = run.tags
    _check_format(tags)
    result, version = _result_of(run), int(tags["iga.format"])
    history, inputs = _unpacked("iga.history", tags), _unpacked("iga.inputs", tags) or {}
    unscored = _unpacked("iga.unscored", tags) or {"trace": [], "cover": []}
    instance, seed = _instance_from(tags["iga.instance"]), int(tags["iga.seed"])
    return Record(
        instance,
        seed,
        {key: value for key, value in result["figures"].items() if is_possible(key, value)},
        [column - 1 for column in _unpacked("iga.cover", tags) or []],
        history if is_history(history) else {},
        tags["iga.machine"],
        [Improvement(*step) for step in _unpacked("iga.trace", tags) or []],
        {name: tags[tag] for name in ORIGIN if (tag := _origin_tag(name, version)) in tags},
        inputs={name: str(state) for name, state in inputs.items()},
        failed=result["failed"],
        error=tags.get("iga.error", ""),
        traceback=tags.get("iga.traceback", ""),
        output=tags.get("iga.output", ""),
        unscored_trace=[Improvement(*step) for step in unscored["trace"]],
        unscored_columns=[column - 1 for column in unscored["cover"]],
        started=result["started"],
        ended=result["ended"],
        user=tags.get(USER, ""),
        remarks=remarks_from(tags, tags.get(NAME) != _name_of(instance, seed)),
        run_id=run.id,
    )


def _result_tags(record: Record) -> Tags:
    """Encode a run's figures, its start and end, and whether it failed, as tags."""
    result = {
        "failed": bool(record.failed),
        "figures": {name: float(value) for name, value in sorted(record.figures.items())},
        "started": round(record.started, 3),
        "ended": round(record.ended, 3),
    }
    return _packed(_RESULT, result)


def _result_of(run: StoredRun) -> dict[str, Any]:
    """Read a run's figures, its start and end, and whether it failed.

    Before format 5 these lie in MLflow's own fields, and not in the tags from `_result_tags`.
    """
    if has_result(run):
        return dict(_unpacked(_RESULT, run.tags))
    figures = {
        # MLflow's databases keep infinity as the largest number.
        name: math.inf if value == sys.float_info.max else value
        for name, value in run.metrics.items()
        if name not in ("reference", "deviation_pct", "best_cost")
    }
    figures = {name: value for name, value in figures.items() if is_possible(name, value)}
    could_have_failed = "cost" not in figures and ("iga.error" in run.tags or not figures)
    result = {"failed": could_have_failed and run.status == "FAILED", "figures": figures}
    if int(run.tags["iga.format"]) < 4:  # Its times say when it was written, just after its end.
        return result | _period_until(run.started, figures)
    return result | {"started": run.started, "ended": run.ended}


def _name_of(instance: InstanceInfo, seed: int) -> str:
    return f"{instance.name} seed {seed}"[:LONGEST_NAME]


def _origin_tag(name: str, version: int) -> str:
    return _LAUNCH if name == "command" and version >= 4 else f"iga.{name}"


def _period_until(ended: float, figures: Mapping[str, float]) -> dict[str, Any]:
    """Estimate a run's start from its end and its CPU time, and return both start and end."""
    return {"started": max(0, ended - figures.get("cpu_seconds", 0)), "ended": ended}


@cache
def _instance_from(text: str) -> InstanceInfo:
    return InstanceInfo(**json.loads(text))


def _check_format(tags: Tags) -> None:
    if tags["iga.format"] not in map(str, range(1, FORMAT + 1)):
        raise InputError(
            f"the store holds records of format {tags['iga.format']}, and this version of iga "
            f"reads formats up to {FORMAT}: upgrade iga"
        )


def _packed(name: str, value: object) -> Tags:
    """Encode a value as JSON, cut into the tags `name.0`, `name.1` and so on."""
    text = json.dumps(value, separators=(",", ":"))
    starts = range(0, len(text), _TAG_LENGTH)
    pieces = [text[start : start + _TAG_LENGTH] for start in starts]
    return {f"{name}.{number}": piece for number, piece in enumerate(pieces)}


def _unpacked(name: str, tags: Tags) -> Any:
    """Decode the JSON in the tags `name.0`, `name.1` and so on. Return None if there are none."""
    pieces: list[str] = []
    while (key := f"{name}.{len(pieces)}") in tags:
        pieces.append(tags[key])
    # Pieces of an earlier, longer value may follow.
    return json.JSONDecoder().raw_decode("".join(pieces))[0] if pieces else None
