"""Telling an edit of a solver from a setting that chooses other code.

Both give another fingerprint. Only an edit changes a part, such as a file, that both
configurations have.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping

from iga.store.descriptions import digest
from iga.store.records import WRITTEN, Configuration, Record, spelled

OLDER, IMPORTED = "older", "imported"  # Marks of code that is not the latest of the store's own.
_NAMING_CODE = ("_target_", ".path", "_files_", "command")


def part_digests(parts: Mapping[str, str]) -> dict[str, str]:
    """Shorten the parts' names and states to digests, so that no path is stored."""
    return {digest(name): digest(state) for name, state in parts.items()}


def inputs_read(records: Iterable[Record]) -> dict[str, str]:
    """Return the digest of each file that these runs have read, and that none of them wrote."""
    seen = {item for record in records for item in record.inputs.items()}
    return {name: state for name, state in sorted(seen) if (name, WRITTEN) not in seen}


def edited_parts(parts: Mapping[str, str], earlier: Configuration) -> list[str]:
    """Name the parts of a solver that have changed since the `earlier` configuration ran.

    `parts` has today's state of each part. A part that the earlier configuration lacks is not
    named.
    """
    return [
        name
        for name, state in parts.items()
        if earlier.parts.get(digest(name), digest(state)) != digest(state)
    ]


def current_keys(configurations: list[Configuration]) -> set[str]:
    """Return the keys of the configurations that no later edit of their solver has outdated.

    `configurations` come in the order in which they were last asked for. An import with the name of
    a preferred configuration counts too, unless it is only another release's code of a shipped
    variant.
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
    """Mark each configuration as `OLDER`, as `IMPORTED`, or with an empty text, by its key.

    A configuration is marked if a preferred configuration has the same label, or is an edited
    version of the same variant. The mark is `OLDER` if both are the store's own or come from one
    import (they have one lineage), and else `IMPORTED`. `configurations` come in the order in which
    they were last asked for.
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
