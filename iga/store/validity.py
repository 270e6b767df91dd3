"""Checks of a run's figures, such as its cost and times, and of its history by generation.

An import refuses values that fail a check, and loading from the store drops them.
"""

import math
from typing import Any

from iga.common.columns import AFTER_SIGNAL

_COUNTS = ("generations", "evaluations", "evaluations_to_best")
_TIMES = (
    "cpu_seconds",
    "cpu_seconds_to_best",
    "decstation_seconds",
    "decstation_factor",
    AFTER_SIGNAL,
)
_LARGEST = 2.0**62  # A count must fit pandas' integers.


def is_possible(name: str, value: float) -> bool:
    """Say whether a run's figure of this name can have this value."""
    if name in (*_COUNTS, *_TIMES):
        return 0 <= value < _LARGEST
    if name == "proven_optimal":
        return value in (0, 1)
    return math.isfinite(value) if name == "cost" else not math.isnan(value)


def is_history(history: Any) -> bool:
    """Say whether a value is a valid history of a run's generations.

    A history is empty, or else has series of one length. Among them are `generation`, which
    ascends, and `best_cost`.
    """
    if not isinstance(history, dict) or not history:
        return history == {}
    generations = history.get("generation")
    if not isinstance(generations, list) or not generations or "best_cost" not in history:
        return False
    for series in history.values():
        if not isinstance(series, list) or len(series) != len(generations):
            return False
        if not all(value is None or is_number(value) for value in series):
            return False
    are_in_range = all(number is not None and 0 <= number < 1e9 for number in generations)
    return are_in_range and generations == sorted(generations)


def is_number(value: Any) -> bool:
    """Say whether a value is an int or a float below 1e308 in size. A boolean is neither."""
    return type(value) in (int, float) and abs(value) < 1e308
