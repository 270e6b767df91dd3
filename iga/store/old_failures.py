"""Failed runs of formats 1 to 4, which only MLflow's status marks as failed."""

import math
from collections.abc import Callable, Iterable

from iga.common.trace import Deadline, Improvement
from iga.store.descriptions import NOTE
from iga.store.records import LOWER_BOUND, OWN, InstanceInfo, Record
from iga.store.stored import StoredRun


def has_instance(run: StoredRun) -> bool:
    """Before format 3, a failed run had only a name, such as `scp41 seed 3`, and a note."""
    return "iga.instance" in run.tags


def old_failures_from(run: StoredRun, known: Iterable[InstanceInfo]) -> list[Record]:
    """A record for each instance that the run's name could stand for."""
    name, _, seed = run.tags.get("mlflow.runName", "").rpartition(" seed ")
    if not seed.isdecimal():
        return []
    unknown = InstanceInfo(name, name, name, OWN, OWN, 0, 0, math.nan, LOWER_BOUND)
    return [
        Record(instance, int(seed), {}, [], {}, "", failed=True, error=run.tags.get(NOTE, ""))
        for instance in [each for each in known if each.name == name] or [unknown]
    ]


def ended_in_an_early_error(record: Record, deadline: Callable[[], Deadline]) -> bool:
    """Say whether the run failed, whatever its status. An error after the deadline is none."""
    if not record.error or "cost" in record.figures:
        return False
    evaluations = int(record.figures.get("evaluations", 0))
    return deadline().admits(Improvement(record.figures.get("cpu_seconds", 0), evaluations, 0))
