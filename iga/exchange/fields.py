"""Refusing an export whose fields would break a store, or a report, that held them."""

import json
import posixpath
import re
from typing import Any, get_origin

from iga.common.columns import OWN_COLUMNS
from iga.common.trace import Improvement
from iga.solver.budget import Budget
from iga.store.aggregate import FIGURES
from iga.store.descriptions import NOTE, RUN_LIMIT
from iga.store.encoding import ORIGIN, param_name
from iga.store.records import BUDGET, Configuration, InstanceInfo, Record
from iga.store.remarks import LONGEST_NAME, NAME, is_users_tag
from iga.store.stored import UNSTORABLE
from iga.store.validity import is_history, is_number, is_possible


def check_name(what: str, name: object) -> None:
    """Refuse a name that is no text, is blank or too long, or has a sign that cannot be stored.

    `what` says in the message whose name it is.
    """
    is_fit = isinstance(name, str) and 0 < len(name) <= LONGEST_NAME and name.strip()
    _require(is_fit and not UNSTORABLE.search(str(name)), f"{what} is no name")


def check_instance(instance: InstanceInfo) -> None:
    """Refuse an instance with a field of the wrong type, or a faulty name, key or reference."""
    _check_kinds(instance)
    for name in ("name", "label", "set"):
        check_name(f"an instance's {name}", vars(instance)[name])
    # A failed run of an early format has only a name.
    is_key = re.fullmatch("[0-9a-f]{16}p?", instance.key) and is_number(instance.reference)
    _require(is_key or not instance.rows, f"{instance.name} has no key, or no reference")


def check_configuration(configuration: Configuration) -> None:
    """Refuse a configuration with a field of the wrong type, a faulty name or an invalid budget."""
    _check_kinds(configuration)
    check_name("a variant", configuration.variant)
    _require(re.fullmatch("[0-9a-f]{16}", configuration.key), "a configuration has no proper key")
    for name in [*configuration.settings, *configuration.changed]:
        check_name("a setting", name)
    for name in configuration.settings:
        _require(param_name(name).strip(". "), "a setting has no name")
    as_text = json.dumps(configuration.fields, ensure_ascii=False)
    _require(not UNSTORABLE.search(as_text), "a configuration has a sign that is no character")
    limits = {
        name: configuration.settings[name] for name in BUDGET if name in configuration.settings
    }
    _require(None not in limits.values(), "a budget is empty")
    Budget(**{name.removeprefix("budget."): value for name, value in limits.items()})


def check_parts(parts: dict[str, str]) -> None:
    """Refuse the checksums of a solver's files and libraries unless all are well formed.

    In `parts`, each name and each value must be a checksum of eight hexadecimal digits.
    """
    for digest in [*parts, *parts.values()]:
        _require(re.fullmatch("[0-9a-f]{8}", digest), "a part has no digest")


def check_record(record: Record) -> None:
    """Refuse a run's record if it has a field that a store or a report could not hold.

    Whether its figures agree with each other is for `verification` to say.
    """
    _check_kinds(record)
    _require(0 <= record.seed < 2**63, f"{record.seed} is no seed")
    _require(0 <= record.started <= record.ended < 1e11, "a run's start or end is impossible")
    for name in record.figures.keys() - set(FIGURES):
        # Before format 5, a metric that a user had logged with MLflow counted as a figure.
        _require(_is_mlflow_name(name), f"{name!r} is no figure's name")
        _require(name not in OWN_COLUMNS, f"{name} is one of iga's own columns")
    check_remarks(record.remarks)
    _require(is_history(record.history), "a run's history is faulty")
    _require(record.origin.keys() <= set(ORIGIN), "a run's origin has an unknown field")
    texts = [*record.origin.values(), *record.inputs.values()]
    _require(
        all(isinstance(text, str) for text in texts), "a run's origin and inputs must be texts"
    )
    _require(
        all(map(_is_step, record.trace + record.unscored_trace)), "a trace has an impossible step"
    )
    columns = record.columns + record.unscored_columns
    _require(
        all(type(column) is int and 0 <= column < 2**32 for column in columns),
        "a cover has an impossible column",
    )


def check_remarks(remarks: dict[str, str], longest: int = RUN_LIMIT) -> None:
    """Refuse what an export gives as a user's tags, description or name, unless it is just that.

    Each must be a short text, and none may pose as one of the tags that hold the results.
    """
    for name, text in remarks.items():
        is_tag = _is_mlflow_name(name) and is_users_tag(name)
        _require(name in (NOTE, NAME) or is_tag, f"{name!r} is no tag")
        _require(
            isinstance(text, str) and len(text) <= longest, f"the tag {name} is not a short text"
        )
    if NAME in remarks:
        check_name("a run's name", remarks[NAME])


def _is_mlflow_name(name: str) -> bool:
    """Say whether MLflow accepts this name for a tag or a metric."""
    if not re.fullmatch(r"[\w./: -]{1,250}", name) or name.startswith(("/", "..")):
        return False
    return posixpath.normpath(name) == name != "."


def _is_step(step: Improvement) -> bool:
    """Say whether a step of a trace has a possible time, count of evaluations and cost."""
    count = 0 if step.evaluations is None else step.evaluations
    return (
        all(map(is_number, (step.cpu_seconds, count, step.cost)))
        and is_possible("cpu_seconds", step.cpu_seconds)
        and is_possible("evaluations", count)
    )


def _check_kinds(thing: Any) -> None:
    """Refuse a dataclass whose fields do not have their annotated types. Items are not checked."""
    for name, annotation in type(thing).__annotations__.items():
        kind: Any = get_origin(annotation) or annotation
        is_right = isinstance(vars(thing)[name], int | float if kind is float else kind)
        _require(is_right, f"{name} must be a {kind.__name__}")


def _require(holds: object, fault: str) -> None:
    if not holds:
        raise ValueError(fault)
