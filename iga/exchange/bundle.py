"""A "bundle": an experiment held in memory, on its way from a store to an export or back."""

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
    """One configuration of an exported experiment, with its runs and when it was last asked for.

    `remarks` are the tags, the description and the name that a user has given it.
    """

    configuration: Configuration
    asked: float
    records: list[Record]
    remarks: Remarks


class OwnInstance(NamedTuple):
    """The content of a user's instance, in the layout `rows`.

    The text does not say whether it is a partitioning problem; the instance's key then ends in `p`.
    """

    text: bytes
    constant: float

    def problem(self, instance: InstanceInfo) -> Problem:
        """Parse the text as a problem: a partitioning one if the key of `instance` ends in `p`."""
        problem = read_content(self.text, Options("rows", partition=instance.key.endswith("p")), [])
        problem.constant = self.constant
        return problem


@dataclass
class Bundle:
    """One experiment outside any store: its configurations, runs and a user's instances."""

    experiment: str
    entries: list[Entry]
    instances: dict[str, OwnInstance]  # By key.
    has_checksums: bool = True  # Of its configurations' settings.
    remarks: Remarks = field(default_factory=dict)  # On the experiment.

    @property
    def infos(self) -> dict[str, InstanceInfo]:
        """The details of each instance that has a run, by the instance's key."""
        return {
            record.instance.key: record.instance
            for entry in self.entries
            for record in entry.records
        }


def bundle_of(experiment: Experiment, folders: list[Path]) -> Bundle:
    """Gather all that an export holds: an experiment's scored runs, and the user's instances.

    Only the instances that the runs need are included. An instance is looked for where it was, then
    by name in `folders` and in the current folder, and last among the imported instances.
    """
    records_by_key = experiment.records()
    if not records_by_key:
        raise nothing_recorded(f"the experiment {experiment.name}")
    parents = {parent.configuration.key: parent for parent in experiment.by_asking()}
    entries = []
    for key, records in records_by_key.items():
        parent = parents[key]
        entries.append(
            Entry(parent.configuration, parent.asked, [*records.values()], parent.remarks)
        )
    (ledger,) = experiment.ledgers
    bundle = Bundle(experiment.name, entries, {}, remarks=ledger.remarks())
    for key, instance in bundle.infos.items():
        if instance.origin == OWN and instance.rows:
            problem = _find_own_problem(instance, experiment, folders)
            bundle.instances[key] = OwnInstance(as_rows_layout(problem).encode(), problem.constant)
    return bundle


def kept_file(key: str) -> Path:
    """Return the path at which an imported instance is kept, so that it can be exported again."""
    return cache_folder() / "imported" / f"{key}.txt"


def _find_own_problem(
    instance: InstanceInfo, experiment: Experiment, folders: list[Path]
) -> Problem:
    """Load a user's instance from any of the places where its file may be."""
    metadata = experiment.metadata.get(instance.key)
    places = []
    if metadata and metadata.file:
        places.append(experiment.store.location.located(metadata.file))
    # To tell it from a namesake, the name may have been given a folder or a mark in brackets.
    bare_name = Path(instance.name.partition(" (")[0]).name
    for folder in [*folders, Path()]:
        places += [folder / instance.name, folder / bare_name]
    places.append(kept_file(instance.key))
    return _load_matching(instance, places, metadata.headings if metadata else "")


def _load_matching(instance: InstanceInfo, places: list[Path], headings: str) -> Problem:
    """Load the instance from the first file in `places` whose content matches its key.

    Each file is tried in every layout, transposed or not, and with or without the `headings`.
    """
    for place in filter(Path.is_file, places):
        for transpose, layout, roles in product(
            (False, True), (None, *FORMATS), {given_roles(headings), ()}
        ):
            with suppress(InputError), warnings.catch_warnings(action="ignore"):
                options = Options(layout, roles, instance.key.endswith("p"), transpose=transpose)
                problem = load_instance(place, options).problem
                if key_of(problem) == instance.key:
                    return problem
    raise InputError(
        f"the instance {instance.name} is not where it was, or has changed: name a folder that "
        "holds it with --instances"
    )
