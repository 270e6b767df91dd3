"""Telling whether a solver was edited, or whether a setting merely chose other code.

Both change the fingerprint, which is the checksum of all the solver's code. So a configuration also
keeps a checksum of each "part" of its solver: a source file, an input file, a library's version and
so on. Only an edit changes a part that both configurations have.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping

from iga.store.descriptions import digest
from iga.store.records import WRITTEN, Configuration, Record, spelled

OLDER, IMPORTED = "older", "imported"  # Marks of code that is not the latest of the store's own.
_NAMING_CODE = ("_target_", ".path", "_files_", "command")


def part_digests(parts: Mapping[str, str]) -> dict[str, str]:
    """Replace the names and values in `parts` by short checksums, so that no path is stored.

    `parts` gives a checksum or a version for each file, library and so on that a solver uses.
    """
    return {digest(name): digest(state) for name, state in parts.items()}


def inputs_read(records: Iterable[Record]) -> dict[str, str]:
    """Return the checksum of each file that these runs have read, and that none of them wrote."""
    seen = {item for record in records for item in record.inputs.items()}
    return {name: state for name, state in sorted(seen) if (name, WRITTEN) not in seen}


def edited_parts(parts: Mapping[str, str], earlier: Configuration) -> list[str]:
    """Name a solver's files, libraries and so on that have changed since `earlier` ran.

    `parts` has today's checksum or version of each, by name. One that the `earlier` configuration
    lacks is not named.
    """
    return [
        name
        for name, state in parts.items()
        if earlier.parts.get(digest(name), digest(state)) != digest(state)
    ]


def current_keys(configurations: list[Configuration]) -> set[str]:
    """Return the keys of the configurations that no later edit of their solver has outdated.

    `configurations` come in the order in which they were last asked for. One that `marks_of` marks
    as `IMPORTED` counts too, unless its variant comes with iga: then it is only another release's
    code.
    """
    by_key = {configuration.key: configuration for configuration in configurations}
    labels = {key: configuration.label() for key, configuration in by_key.items()}
    marks = marks_of(list(by_key.values()), labels)
    return {
        key
        for key, configuration in by_key.items()
        if not marks[key] or (marks[key] == IMPORTED and not configuration.shipped)
    }


def marks_of(configurations: list[Configuration], labels: dict[str, str]) -> dict[str, str]:
    """Say which configurations give way to another version of themselves, with a mark for each key.

    A configuration gives way if a preferred one has the same label, or is an edited version of the
    same variant. The store's own are preferred to imported ones, and then the one asked for last.
    The mark is `OLDER` if both are the store's own or come from one import, and else `IMPORTED`.
    The other configurations get an empty text. `configurations` come in the order in which they
    were last asked for.
    """
    # The store's own come before imports, and in each lineage the one that was asked for last.
    latest_first = configurations[::-1]
    by_preference = sorted(latest_first, key=lambda configuration: configuration.lineage)
    lineages_by_label: dict[str, set[str]] = defaultdict(set)
    # One configuration stands for all with the same code, since a sweep may have thousands.
    versions: dict[str, dict[tuple[object, ...], Configuration]] = defaultdict(dict)
    marks = {}
    for configuration in by_preference:
        key, lineage = configuration.key, configuration.lineage
        preferred = versions[configuration.variant]
        rival_lineages = lineages_by_label[labels[key]] | {
            other.lineage for other in preferred.values() if is_edited(other, configuration)
        }
        lineages_by_label[labels[key]].add(lineage)
        if lineage in rival_lineages:
            marks[key] = OLDER
        else:
            marks[key] = IMPORTED if rival_lineages else ""
            version = lineage, configuration.source, frozenset(configuration.parts.items())
            preferred.setdefault(version, configuration)
    return marks


def is_edited(first: Configuration, second: Configuration) -> bool:
    """Say whether a variant's code or inputs were edited between two of its configurations."""
    if first.parts and second.parts:
        shared = first.parts.keys() & second.parts.keys()
        return any(first.parts[name] != second.parts[name] for name in shared)
    # Before format 5 there is only the fingerprint, to which a revision adds `+1`.
    if first.source.partition("+")[0] == second.source.partition("+")[0]:
        return False
    return _names_of_code(first) == _names_of_code(second)


def _names_of_code(configuration: Configuration) -> dict[str, str]:
    """Pick the settings that could name a function, a program or a file."""
    return {
        name: spelled(value)
        for name, value in configuration.settings.items()
        if name.endswith(_NAMING_CODE) or _is_like_a_path(value)
    }


def _is_like_a_path(value: object) -> bool:
    """Say whether a value is, or lists, a text with a dot or a slash in it."""
    if isinstance(value, list):
        return any(map(_is_like_a_path, value))
    return isinstance(value, str) and bool(re.search(r"[./\\]", value))
