"""What a record's parts must be like. An import refuses any others, and loading drops them."""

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
    """Whether a run's figure of this name can have this value."""
    if name in (*_COUNTS, *_TIMES):
        return 0 <= value < _LARGEST
    if name == "proven_optimal":
        return value in (0, 1)
    return math.isfinite(value) if name == "cost" else not math.isnan(value)


def is_history(history: Any) -> bool:
    """Empty, or else series of one length, with ascending generations and their best costs."""
    if not isinstance(history, dict) or not history:
        return history == {}
    steps = history.get("generation")
    return (
        isinstance(steps, list)
        and "best_cost" in history
        and all(isinstance(it, list) and len(it) == len(steps) > 0 for it in history.values())
        and all(it is None or is_number(it) for series in history.values() for it in series)
        and all(it is not None and 0 <= it < 1e9 for it in steps)
        and steps == sorted(steps)
    )


def is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) < 1e308
