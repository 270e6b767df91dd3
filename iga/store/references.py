"""A user's table of best-known costs is read again, so that a correction needs no new runs."""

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
    """Where a table or its line is gone, the stored value stays."""
    result = dict(metadata)
    for table in {entry.table for entry in metadata.values()} - {""}:
        own = {each.source: each for each in metadata.values() if each.table == table}
        for source, value in _values(table, list(own), location).items():
            instance = replace(own[source].instance, reference=value, reference_kind=GIVEN)
            result[instance.key] = replace(own[source], instance=instance)
    return result


def _values(table: str, sources: list[str], location: Location) -> dict[str, float]:
    if not (file := location.located(table)).is_file():
        return {}
    try:
        with warnings.catch_warnings(action="ignore"):  # The study has said what it lacks.
            return given_values(str(file), sources)
    except InputError as error:
        warnings.warn(f"{error}; the stored values are used", stacklevel=1)
        return {}
