"""One experiment outside any store."""

import warnings
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path
from typing import NamedTuple

from iga.common.errors import InputError
from iga.common.folders import cache_folder
from iga.library.instances import key_of, load_instance
from iga.problem.problem import Problem
from iga.problem.readers import FORMATS, read_content
from iga.problem.readers.headings import given_roles
from iga.problem.readers.source import Options
from iga.problem.writer import as_rows_layout
from iga.store.experiment import Experiment
from iga.store.records import OWN, Configuration, InstanceInfo, Record
from iga.store.remarks import Remarks
from iga.store.stored import nothing_recorded


class Entry(NamedTuple):
    configuration: Configuration
    asked: float
    records: list[Record]
    remarks: Remarks


class OwnInstance(NamedTuple):
    """A user's instance, in the layout `rows`. Its key says whether it is partitioned."""

    text: bytes
    constant: float

    def problem(self, instance: InstanceInfo) -> Problem:
        problem = read_content(self.text, Options("rows", partition=instance.key.endswith("p")), [])
        problem.constant = self.constant
        return problem


@dataclass
class Bundle:
    experiment: str
    entries: list[Entry]
    instances: dict[str, OwnInstance]  # By key.
    has_checksums: bool = True  # Of its configurations' settings.
    remarks: Remarks = field(default_factory=dict)  # On the experiment.

    @property
    def infos(self) -> dict[str, InstanceInfo]:
        return {it.instance.key: it.instance for entry in self.entries for it in entry.records}


def bundle_of(experiment: Experiment, folders: list[Path]) -> Bundle:
    """A user's instances are looked for where they were, and then by name in `folders`."""
    found = experiment.records()
    if not found:
        raise nothing_recorded(f"the experiment {experiment.name}")
    parents = {it.configuration.key: it for it in experiment.by_asking()}
    entries = [
        Entry(parents[key].configuration, parents[key].asked, [*own.values()], parents[key].remarks)
        for key, own in found.items()
    ]
    (ledger,) = experiment.ledgers
    bundle = Bundle(experiment.name, entries, {}, remarks=ledger.remarks())
    for key, instance in bundle.infos.items():
        if instance.origin == OWN and instance.rows:
            stated, name = (
                experiment.metadata.get(key),
                Path(instance.name.partition(" (")[0]).name,
            )
            places = (
                [experiment.store.location.located(stated.file)] if stated and stated.file else []
            )
            places += [folder / it for folder in [*folders, Path()] for it in (instance.name, name)]
            problem = _found(instance, [*places, kept_file(key)], stated.headings if stated else "")
            bundle.instances[key] = OwnInstance(as_rows_layout(problem).encode(), problem.constant)
    return bundle


def kept_file(key: str) -> Path:
    """Where an imported instance is kept, so that it can be exported again."""
    return cache_folder() / "imported" / f"{key}.txt"


def _found(instance: InstanceInfo, places: list[Path], headings: str) -> Problem:
    for place in filter(Path.is_file, places):
        for transpose, layout, roles in product(
            (False, True), (None, *FORMATS), {given_roles(headings), ()}
        ):
            with suppress(InputError), warnings.catch_warnings(action="ignore"):
                problem = load_instance(
                    place, Options(layout, roles, instance.key.endswith("p"), transpose=transpose)
                ).problem
                if key_of(problem) == instance.key:
                    return problem
    raise InputError(
        f"the instance {instance.name} is not where it was, or has changed: name a folder that "
        "holds it with --instances"
    )
