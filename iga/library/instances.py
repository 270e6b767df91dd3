"""From a name or a path to a problem, and to its catalogue entry if it has one."""

import copy
import os
from pathlib import Path
from typing import NamedTuple

from iga.common.checks import near_matches
from iga.common.errors import InputError
from iga.library.catalogue import Entry, catalogue, catalogue_entry
from iga.library.demo import generate
from iga.library.files import fetch, holds
from iga.problem.problem import Problem
from iga.problem.readers import read_file
from iga.problem.readers.source import Options


class Instance(NamedTuple):
    problem: Problem
    entry: Entry | None


def key_of(problem: Problem) -> str:
    """By which records know an instance: its content, and whether it is partitioned."""
    return problem.digest + "p" * problem.partition


def named_entry(source: str | os.PathLike[str]) -> Entry | None:
    """The entry that a name stands for, or None for a file. A file that exists comes first."""
    name = str(source)
    if os.path.exists(name) and not os.path.isdir(name):
        return None
    if entry := catalogue_entry(name):
        return entry
    if os.path.isdir(name):
        raise InputError(f"{name}: this is a folder, not a file")
    folder = Path(name).parent
    beside = [str(folder / file) for file in os.listdir(folder)] if os.path.isdir(folder) else []
    raise InputError(
        f"{name}: no such file, and no instance of the catalogue has this name."
        + near_matches(name, [*catalogue(), *beside])
    )


def load_catalogued(entry: Entry) -> Problem:
    return fetch(entry) if entry.file else generate(entry)


def load_instance(source: str | os.PathLike[str], options: Options) -> Instance:
    entry = named_entry(source)
    if entry is not None and options.transpose:
        raise InputError(f"{source}: transpose is for your own files, and this is the catalogue's")
    if entry is not None:
        problem = load_catalogued(entry)
    else:
        problem = read_file(source, options)
        matches = (known for known in catalogue().values() if holds(known, problem, Path(source)))
        entry = next(matches, None)
    # A file of the set `airline` is partitioned only on request, as in earlier releases.
    is_known_as_one = entry is not None and entry.set == "partitioning"
    if not problem.partition and (options.partition or is_known_as_one):
        problem = copy.copy(problem)
        problem.partition = True
    # A covering instance's best-known cost says nothing about its partitions.
    return Instance(problem, entry if entry and entry.partition == problem.partition else None)
