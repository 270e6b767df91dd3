"""The one place that decides which of a run's solutions and lower bounds count.

Each run is first scored alone at its deadline, which is its budget plus a short grace. Then all
runs are checked against each other.
"""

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
    """Return a run's record in which only the solutions that came within the `deadline` count.

    Late solutions, and all solutions of a failed run, move to the record's `unscored_` fields.
    Where the recorded cover came late, the run keeps the best cost that it had in time, and has no
    cover. Scoring twice changes nothing.
    """
    timely = [] if record.failed else list(takewhile(deadline.admits, record.trace))
    late, figures = record.trace[len(timely) :], dict(record.figures)
    if record.failed or figures.get("cpu_seconds", 0) > deadline.seconds or late:
        figures["proven_optimal"] = 0.0
    if not late:
        return record if figures == record.figures else replace(record, figures=figures)
    figures = {name: value for name, value in figures.items() if name not in _OF_THE_BEST}
    figures |= figures_of_best(timely)
    history = dict(record.history)
    if "best_cost" in history:
        timely_cost = figures.get("cost", math.inf)
        history["best_cost"] = [
            cost if cost is None else max(cost, timely_cost) for cost in history["best_cost"]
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
    """Return the last cost in a trace, and the CPU time and evaluations that it took to find."""
    if not trace:
        return {}
    pairs = zip(_OF_THE_BEST, trace[-1], strict=True)
    return {name: value for name, value in pairs if value is not None}


def judged_together(
    by_parent: Mapping[str, Records], metadata: Mapping[str, InstanceMetadata]
) -> dict[str, Records]:
    """Make the records of several configurations agree with each other.

    Each instance gets one name and one reference cost, and a lower bound above any cover's cost is
    set aside. `by_parent` has each configuration's records under the id of its MLflow run, in the
    order in which the configurations were asked for.
    """
    all_records = (record for records in by_parent.values() for record in records.values())
    judged = _judge_of(all_records, metadata)
    return {
        parent_id: {key: judged(record) for key, record in records.items()}
        for parent_id, records in by_parent.items()
    }


def _judge_of(
    records: Iterable[Record], metadata: Mapping[str, InstanceMetadata]
) -> Callable[[Record], Record]:
    """Build the function that makes one run's record agree with all `records` and `metadata`.

    An instance gets one name and one reference cost, and a lower bound above a cover's cost is set
    aside. `records` come in the order in which they were asked for.
    """
    instances: dict[str, InstanceInfo] = {}
    least_costs: dict[str, float] = {}

    def note(instance: InstanceInfo, *costs: float) -> None:
        if supersedes(instance, instances.get(instance.key, instance)):
            instances[instance.key] = instance
        best_known = instance.reference if instance.reference_kind == BEST_KNOWN else math.inf
        least_costs[instance.key] = min(least_costs.get(instance.key, math.inf), best_known, *costs)

    for record in records:
        note(record.instance, record.figures.get("cost", math.inf))
    for entry in metadata.values():
        note(entry.instance)
    named = _told_apart(instances, metadata)

    def judged(record: Record) -> Record:
        figures, cost = record.figures, least_costs[record.instance.key]
        if is_refuted(figures.get("lower_bound", -math.inf), cost):
            figures = figures | {"proven_optimal": 0.0}
            figures["false_bound"] = figures.pop("lower_bound")
        instance = named[record.instance.key]
        if figures is record.figures and instance == record.instance:  # Copying is slow.
            return record
        return replace(record, instance=instance, figures=figures)

    return judged


def is_refuted(bound: float, cost: float) -> bool:
    """Say whether a lower bound lies above a cover's cost by more than rounding."""
    return bound > cost + 1e-9 * abs(cost)


def marked(instance: InstanceInfo) -> InstanceInfo:
    """Rename an instance to `name (1a2b3c)`, to tell it from others of the same name.

    In the brackets stands the start of its key, which is a checksum of its content.
    """
    return _renamed(instance, f"{instance.name} ({instance.key[:6]})")


def _told_apart(
    instances: dict[str, InstanceInfo], metadata: Mapping[str, InstanceMetadata]
) -> dict[str, InstanceInfo]:
    """Rename a user's instances that share a name with another instance.

    Each gets its folder's name before its file's. If that is not enough, it gets the start of its
    key instead.
    """
    counts = Counter(instance.name for instance in instances.values())
    longer_names = {}
    for key, instance in instances.items():
        if instance.origin == OWN and counts[instance.name] > 1:
            if key in metadata:
                longer_names[key] = "/".join(PurePath(metadata[key].file).parts[-2:])
            else:
                longer_names[key] = instance.name
    counts.update(longer_names.values())
    return instances | {
        key: _renamed(instances[key], name) if counts[name] == 1 else marked(instances[key])
        for key, name in longer_names.items()
    }


def _renamed(instance: InstanceInfo, name: str) -> InstanceInfo:
    return replace(instance, name=name, label=name)
