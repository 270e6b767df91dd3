"""Range checks for settings, each with a message that names the setting."""

import difflib
import math
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from numbers import Integral, Real

from iga.common.columns import OWN_COLUMNS
from iga.common.errors import InputError

# Products and sums of numbers of this size cannot overflow.
LARGEST_NUMBER = 1e100


def whole(name: str, value: object, least: int = 1, most: float = math.inf) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number of at least {least}, not {value!r}")
    if int(value) > most:
        raise InputError(f"{name} must be at most {most:,}, not {value!r}")


def between(name: str, value: object, low: float, high: float) -> None:
    if isinstance(value, bool) or not isinstance(value, Real) or not low <= float(value) <= high:
        raise InputError(f"{name} must be a number from {low:g} to {high:g}, not {value!r}")


def positive(name: str, value: object) -> None:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < float(value) < math.inf:
        raise InputError(f"{name} must be a number above 0, not {value!r}")


def flag(name: str, value: object) -> None:
    if not isinstance(value, bool):
        raise InputError(f"{name} must be true or false, not {value!r}")


def one_of(name: str, value: object, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(
            f"{name} must be one of {', '.join(choices)}, not {value!r}."
            + near_matches(str(value), choices)
        )


def ranges(
    name: str, value: Mapping[str, object], keys: Sequence[str] = (), or_number: bool = False
) -> None:
    """Check a range for each name. With `or_number`, one number may stand for both ends."""
    if not isinstance(value, Mapping):
        raise InputError(f"{name} must give a range [low, high] for each name, not {value!r}")
    if keys and set(value) != set(keys):
        raise InputError(f"{name} must be {' and '.join(keys)}")
    for key, ends in value.items():
        if or_number and isinstance(ends, int | float):
            between(f"{name}.{key}", ends, -LARGEST_NUMBER, LARGEST_NUMBER)
            continue
        if not isinstance(ends, Sequence) or len(ends) != 2:
            raise InputError(f"{name}.{key} must be a range [low, high], not {ends!r}")
        for end in ends:
            between(f"each end of {name}.{key}", end, -LARGEST_NUMBER, LARGEST_NUMBER)
        if ends[0] > ends[1]:
            raise InputError(f"{name}.{key} is reversed: {list(ends)} must be [low, high]")


def near_matches(word: str, known: Iterable[str]) -> str:
    """A sentence to add to a refusal, or nothing if no known name is close."""
    by_lower = {name.lower(): name for name in known}
    word = word.lower()
    # A dotted setting is also found by its last part alone.
    last = word.rpartition(".")[2]
    close = [
        name
        for name in by_lower
        if "." in name and difflib.get_close_matches(last, [name.rpartition(".")[2]], cutoff=0.8)
    ] or difflib.get_close_matches(word, by_lower)
    return f" Did you mean {' or '.join(by_lower[name] for name in close[:3])}?" if close else ""


def figure_name(name: object) -> None:
    """For a figure of a solver's own. MLflow takes no other signs."""
    if not isinstance(name, str) or not re.fullmatch(r"[A-Za-z_][A-Za-z0-9_-]{0,99}", name):
        raise InputError(f"a figure's name must be letters, digits, _ and -, not {name!r}")
    if name.lower() in OWN_COLUMNS or re.fullmatch("set_.*_deviation_pct", name):
        raise InputError(f"{name} is one of iga's own columns: log it as my_{name}, say")
