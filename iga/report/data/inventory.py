"""What a store holds: every configuration of an experiment, even one that has no runs."""

from datetime import datetime
from typing import NamedTuple

from iga.report.data.runs import labels_by_key, reported
from iga.report.naming.labels import label_text
from iga.store.descriptions import NOTE
from iga.store.experiment import Experiment
from iga.store.records import FAILED, UNSOLVED
from iga.store.remarks import is_users_tag


class Holding(NamedTuple):
    """A configuration, under the label that a report gives it."""

    label: str
    key: str
    instances: list[str]
    seeds: list[int]
    runs: int
    failed: int
    unsolved: int
    last_asked: str  # In ISO 8601, with the local time zone.
    tags: dict[str, str]
    note: str


def holdings(experiment: Experiment) -> list[Holding]:
    """List an experiment's configurations with the counts of their runs, oldest first."""
    records_by_key = experiment.records()
    labels = labels_by_key(experiment, reported(experiment, records_by_key))
    parents = {parent.configuration.key: parent for parent in experiment.parents.values()}
    listed = []
    for key, parent in parents.items():
        records = records_by_key.get(key, {}).values()
        outcomes = [record.outcome for record in records]
        listed.append(
            Holding(
                labels[key].text
                if key in labels
                else label_text(parent.configuration, parent.configuration.changed, "no results"),
                key,
                sorted({record.instance.name for record in records}),
                sorted({record.seed for record in records}),
                len(records),
                outcomes.count(FAILED),
                outcomes.count(UNSOLVED),
                datetime.fromtimestamp(parent.asked).astimezone().isoformat(timespec="seconds"),
                {name: text for name, text in parent.remarks.items() if is_users_tag(name)},
                parent.remarks.get(NOTE, ""),
            )
        )
    return listed
