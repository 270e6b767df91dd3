"""The one place where runs are judged: each at its deadline, and then all beside each other."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from itertools import takewhile
from pathlib import PurePath

from iga.common.trace import Deadline, Improvement
from iga.store.children import Records
from iga.store.metadata import InstanceMetadata, supersedes
from iga.store.records import BEST_KNOWN, OWN, InstanceInfo, Record

_OF_THE_BEST = ("cpu_seconds_to_best", "evaluations_to_best", "cost")  # As in an Improvement.
CHANGED_PROBLEM = "the solver changed the problem, and its cover is not valid for the real one"


def scored(record: Record, deadline: Deadline) -> Record:
    """Set aside what came late, or before a failure. Scoring twice changes nothing.

    Where the recorded cover came late, the run keeps its cost in time, and has no cover.
    """
    timely = [] if record.failed else list(takewhile(deadline.admits, record.trace))
    late, figures = record.trace[len(timely) :], dict(record.figures)
    if record.failed or figures.get("cpu_seconds", 0) > deadline.seconds or late:
        figures["proven_optimal"] = 0.0
    if not late:
        return replace(record, figures=figures)
    figures = {name: value for name, value in figures.items() if name not in _OF_THE_BEST}
    figures |= figures_of_best(timely)
    history = dict(record.history)
    if "best_cost" in history:
        least = figures.get("cost", math.inf)
        history["best_cost"] = [
            cost if cost is None else max(cost, least) for cost in history["best_cost"]
        ]
    return replace(
        record,
        figures=figures,
        columns=[],
        history=history if timely else {},
        trace=timely,
        unscored_trace=late + record.unscored_trace,
        unscored_columns=record.unscored_columns or record.columns,
    )


def figures_of_best(trace: list[Improvement]) -> dict[str, float]:
    """The cost, and the effort until it was found."""
    pairs = zip(_OF_THE_BEST, trace[-1], strict=True) if trace else ()
    return {name: value for name, value in pairs if value is not None}


def judged_together(
    found: Mapping[str, Records], metadata: Mapping[str, InstanceMetadata]
) -> dict[str, Records]:
    judged = _judge_of((each for records in found.values() for each in records.values()), metadata)
    return {run: {key: judged(each) for key, each in own.items()} for run, own in found.items()}


def _judge_of(
    records: Iterable[Record], metadata: Mapping[str, InstanceMetadata]
) -> Callable[[Record], Record]:
    """Gives a function that puts a record in line with the rest of its experiment.

    An instance gets one name and one reference, and a bound that a cover refutes is set aside.
    `records` come in the order in which they were asked for.
    """
    instances: dict[str, InstanceInfo] = {}
    least: dict[str, float] = {}

    def note(instance: InstanceInfo, *costs: float) -> None:
        if supersedes(instance, instances.get(instance.key, instance)):
            instances[instance.key] = instance
        known = instance.reference if instance.reference_kind == BEST_KNOWN else math.inf
        least[instance.key] = min(least.get(instance.key, math.inf), known, *costs)

    for record in records:
        note(record.instance, record.figures.get("cost", math.inf))
    for entry in metadata.values():
        note(entry.instance)
    named = _told_apart(instances, metadata)

    def judged(record: Record) -> Record:
        figures, cost = record.figures, least[record.instance.key]
        if is_refuted(figures.get("lower_bound", -math.inf), cost):
            figures = figures | {"proven_optimal": 0.0}
            figures["false_bound"] = figures.pop("lower_bound")
        return replace(record, instance=named[record.instance.key], figures=figures)

    return judged


def is_refuted(bound: float, cost: float) -> bool:
    """Whether a lower bound lies above a cover's cost by more than rounding."""
    return bound > cost + 1e-9 * abs(cost)


def marked(instance: InstanceInfo) -> InstanceInfo:
    """With a name that no other instance has."""
    return _renamed(instance, f"{instance.name} ({instance.key[:6]})")


def _told_apart(
    instances: dict[str, InstanceInfo], metadata: Mapping[str, InstanceMetadata]
) -> dict[str, InstanceInfo]:
    """Files of one name get their folder's name before it; failing that, a mark of the content."""
    counts = Counter(instance.name for instance in instances.values())
    longer = {
        key: "/".join(PurePath(metadata[key].file).parts[-2:]) if key in metadata else each.name
        for key, each in instances.items()
        if each.origin == OWN and counts[each.name] > 1
    }
    counts.update(longer.values())
    return instances | {
        key: _renamed(instances[key], name) if counts[name] == 1 else marked(instances[key])
        for key, name in longer.items()
    }


def _renamed(instance: InstanceInfo, name: str) -> InstanceInfo:
    return replace(instance, name=name, label=name)
