"""Choosing which of a configuration's stored runs count, where a run was tried more than once."""

from collections.abc import Callable
from dataclasses import replace
from itertools import filterfalse
from typing import NamedTuple

from iga.common.trace import Deadline
from iga.store import encoding
from iga.store.old_failures import ended_in_an_early_error, has_instance, old_failures_from
from iga.store.records import InstanceInfo, Record, RunKey
from iga.store.stored import StoredRun
from iga.store.writers import written_at

Records = dict[RunKey, Record]


class Children(NamedTuple):
    """The stored runs of one configuration.

    MLflow holds them as the children of a "parent run", which stands for the configuration.
    """

    runs: dict[RunKey, StoredRun]  # The newest attempt at each run.
    records: Records  # The same attempts, decoded.
    repeats: list[tuple[Record, Record]]  # Each needless copy, and the run that replaces it.


def children_of(
    runs: list[StoredRun],
    instances: Callable[[], list[InstanceInfo]],
    deadline: Callable[[], Deadline],
) -> Children:
    """Decode a configuration's stored runs, and pick the newest attempt at each run.

    `instances` gives the experiment's instances, and `deadline` the limits within which the
    configuration's solutions count. They are called only for runs stored in earlier formats.
    """
    runs = sorted(runs, key=written_at)
    children = Children({}, {}, [])
    kept: dict[tuple[RunKey, bool], Record] = {}  # A failure stays beside a later success.
    for run in filter(has_instance, runs):
        record = encoding.record_from(run)
        if not encoding.has_result(run) and ended_in_an_early_error(record, deadline):
            record = replace(record, failed=True)
        earlier = kept.get((record.key, record.failed))
        if earlier is not None:
            children.repeats.append((earlier, record))
        kept[record.key, record.failed] = record
        if not record.failed and (record.key, True) in kept:
            record = replace(record, failed_before=True)
        children.runs[record.key], children.records[record.key] = run, record
    for run in filterfalse(has_instance, reversed(runs)):
        for record in old_failures_from(run, instances()):
            if record.key not in children.runs:
                children.runs[record.key], children.records[record.key] = run, record
                break
    return children


def busy_seconds(records: Records) -> float:
    """Return for how many seconds at least one of the runs was under way.

    Pauses between commands do not count.
    """
    total = latest_end = 0.0
    for record in sorted(records.values(), key=lambda record: record.started):
        total += max(0, record.ended - max(record.started, latest_end))
        latest_end = max(latest_end, record.ended)
    return total
