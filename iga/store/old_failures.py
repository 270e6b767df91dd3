"""Failed runs of formats 1 and 2, which were stored without their instance."""

import math
from collections.abc import Iterable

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
