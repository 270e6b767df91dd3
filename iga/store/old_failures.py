"""Failed runs that were stored in formats 1 to 4, where only MLflow's status marks a failure."""

import math
from collections.abc import Callable, Iterable

from iga.common.trace import Deadline, Improvement
from iga.store.descriptions import NOTE
from iga.store.records import LOWER_BOUND, OWN, InstanceInfo, Record
from iga.store.stored import StoredRun


def has_instance(run: StoredRun) -> bool:
    """Say whether a stored run has the tag that describes its instance.

    Before format 3, a failed run had only a name, such as `scp41 seed 3`, and a note.
    """
    return "iga.instance" in run.tags


def old_failures_from(run: StoredRun, known: Iterable[InstanceInfo]) -> list[Record]:
    """Rebuild the possible records of a failed run that has only a name and a note.

    There is a record for each `known` instance that the run's name could stand for, or for a
    placeholder if none fits. A name without a seed gives no records.
    """
    name, _, seed = run.tags.get("mlflow.runName", "").rpartition(" seed ")
    if not seed.isdecimal():
        return []
    namesakes = [instance for instance in known if instance.name == name]
    placeholder = InstanceInfo(name, name, name, OWN, OWN, 0, 0, math.nan, LOWER_BOUND)
    return [
        Record(instance, int(seed), {}, [], {}, "", failed=True, error=run.tags.get(NOTE, ""))
        for instance in namesakes or [placeholder]
    ]


def ended_in_an_early_error(record: Record, deadline: Callable[[], Deadline]) -> bool:
    """Say whether a run hit an error before its budget and grace were used up, and has no solution.

    Such a run has failed, whatever its status. A later error is no failure.
    """
    if not record.error or "cost" in record.figures:
        return False
    evaluations = int(record.figures.get("evaluations", 0))
    return deadline().admits(Improvement(record.figures.get("cpu_seconds", 0), evaluations, 0))
