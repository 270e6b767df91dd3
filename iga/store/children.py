"""Which of a parent's stored runs count, where a run was tried more than once."""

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
    runs: dict[RunKey, StoredRun]  # The newest attempt at each run,
    records: Records  # and what it says.
    repeats: list[tuple[Record, Record]]  # Each needless copy, and the run that replaces it.


def children_of(
    runs: list[StoredRun],
    instances: Callable[[], list[InstanceInfo]],
    deadline: Callable[[], Deadline],
) -> Children:
    """Read the runs. Only earlier formats need the experiment's `instances` and the `deadline`."""
    runs = sorted(runs, key=written_at)
    children = Children({}, {}, [])
    kept: dict[tuple[RunKey, bool], Record] = {}  # A failure stays beside a later success.
    for run in filter(has_instance, runs):
        record = encoding.record_from(run)
        if not encoding.has_result(run) and ended_in_an_early_error(record, deadline):
            record = replace(record, failed=True)
        if (record.key, record.failed) in kept:
            children.repeats.append((kept[record.key, record.failed], record))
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
    """For how long any of these runs was under way. Pauses between commands do not count."""
    total = reached = 0.0
    for record in sorted(records.values(), key=lambda record: record.started):
        total += max(0, record.ended - max(record.started, reached))
        reached = max(reached, record.ended)
    return total
