"""Costs given by name, as a dict or a pandas Series, put into the order of the columns."""

import warnings
from collections.abc import Mapping
from typing import Any

from iga.common.errors import InputError


def aligned(costs: Any, keys: list[Any] | None) -> Any:
    """`keys` are the labels of the columns, if those have any."""
    if hasattr(costs, "columns"):
        raise InputError("the costs are a table; give one of its columns")
    if not hasattr(costs, "keys"):
        return costs
    labels = list(costs.keys())
    values = list(costs.values() if isinstance(costs, Mapping) else costs)
    if labels == keys:
        return values
    by_label, places = dict(zip(labels, values, strict=True)), list(range(len(labels)))
    if keys is None or not any(key in by_label for key in keys):
        if isinstance(costs, Mapping):
            return _by_label(by_label, keys if keys and 0 not in by_label else places)
        if keys is None and set(labels) == set(places) and _by_label(by_label, places) != values:
            raise InputError(
                "the costs could be matched to the sets by their index or by position; give "
                "costs.sort_index() for the first, or costs.to_numpy() for the second"
            )
        return values  # A Series with an unrelated index counts by position.
    if len(by_label) < len(labels) or len(set(keys)) < len(keys):
        raise InputError("a label occurs twice, so the costs cannot be matched to the sets")
    return _by_label(by_label, keys)


def _by_label(costs: dict[Any, Any], keys: list[Any]) -> list[Any]:
    for key in [key for key in keys if key not in costs][:1]:
        raise InputError(f"no cost is given for column {key!r}")
    if spare := list(costs.keys() - set(keys)):
        warnings.warn(
            f"{len(spare)} of the costs, such as {spare[0]!r}, belong to no set", stacklevel=4
        )
    return [costs[key] for key in keys]
