"""Programs that print one cover when they are told to stop, as those of the PACE challenge do.

Such a program has not said when it found that cover. So it has no time to the best cover, nothing
is known of it at an earlier time, and its cover counts at the budget however late it is printed.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from iga.common.columns import AFTER_SIGNAL
from iga.common.trace import Improvement
from iga.store.records import Record

_PROGRAM = "iga.Program"


def is_program(settings: Mapping[str, Any]) -> bool:
    """Say whether the settings are for an external program."""
    return settings.get("_target_") == _PROGRAM


def is_pace_program(settings: Mapping[str, Any]) -> bool:
    """Say whether the settings are for an external program that prints its cover as in PACE."""
    return is_program(settings) and settings.get("output") == "pace"


def without_untold_time(record: Record, settings: Mapping[str, Any]) -> Record:
    """Drop a run's time to the best cover, if its program did not say when it found the cover.

    That is so if the cover was printed only once the time was up, or by a PACE program that stops
    by itself.
    """
    if not is_program(settings) or not record.trace:
        return record
    is_pace = is_pace_program(settings)
    printed = record.trace[-1 if is_pace else 0].cpu_seconds
    was_signalled = AFTER_SIGNAL in record.figures and "budget.seconds" in settings
    is_untold = was_signalled and printed >= settings["budget.seconds"]
    if not (is_untold or (is_pace and settings.get("stop") == "itself")):
        return record
    figures = dict(record.figures)
    figures.pop("cpu_seconds_to_best", None)
    return replace(record, figures=figures)


def is_unknown_at(
    seconds: float, settings: Mapping[str, Any], trace: Sequence[Improvement]
) -> bool:
    """Say whether a program may have had a cover after `seconds` that it had not yet printed."""
    return is_pace_program(settings) and (not trace or trace[-1].cpu_seconds > seconds)
