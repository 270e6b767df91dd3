"""Reading a user's table of best-known costs again, so that a correction needs no new runs."""

import warnings
from collections.abc import Mapping
from dataclasses import replace

from iga.common.errors import InputError
from iga.library.best_known import given_values
from iga.store.location import Location
from iga.store.metadata import InstanceMetadata
from iga.store.records import GIVEN


def corrected(
    metadata: Mapping[str, InstanceMetadata], location: Location
) -> dict[str, InstanceMetadata]:
    """Return the instances' details with the reference costs that `best_known` files give today.

    Where such a file or its line is gone, the stored value stays.
    """
    result = dict(metadata)
    for table in {entry.table for entry in metadata.values()} - {""}:
        by_source = {entry.source: entry for entry in metadata.values() if entry.table == table}
        for source, cost in _values(table, list(by_source), location).items():
            entry = by_source[source]
            instance = replace(entry.instance, reference=cost, reference_kind=GIVEN)
            result[instance.key] = replace(entry, instance=instance)
    return result


def _values(table: str, sources: list[str], location: Location) -> dict[str, float]:
    """Read the best-known costs of `sources` from a table. A missing or faulty table gives none."""
    file = location.located(table)
    if not file.is_file():
        return {}
    try:
        with warnings.catch_warnings(action="ignore"):  # The study has said what it lacks.
            return given_values(str(file), sources)
    except InputError as error:
        warnings.warn(f"{error}; the stored values are used", stacklevel=1)
        return {}
