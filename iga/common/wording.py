"""Lists and counts in messages."""

from collections.abc import Iterable


def listed(names: Iterable[str], most: int = 5, comma: str = ", ") -> str:
    every = list(names)
    return comma.join(every[:most]) + f" and {len(every) - most:,} more" * (len(every) > most)


def listed_names(names: Iterable[str], most: int = 5) -> str:
    """List labels or other names, with semicolons if any of them has several words."""
    every = list(names)
    return listed(every, most, "; " if any(" " in name for name in every) else ", ")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
