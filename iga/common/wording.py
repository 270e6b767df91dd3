"""Lists and counts in messages."""

from collections.abc import Callable, Iterable


def listed(names: Iterable[str], most: int = 5, comma: str = ", ") -> str:
    every = list(names)
    return comma.join(every[:most]) + f" and {len(every) - most:,} more" * (len(every) > most)


def listed_names(names: Iterable[str], most: int = 5) -> str:
    """List labels or other names, with semicolons if any of them has several words."""
    every = list(names)
    return listed(every, most, "; " if any(" " in name for name in every) else ", ")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def filled_lines(words: Iterable[Iterable[str]], fits: Callable[[str], bool]) -> list[str]:
    """Fill lines with words. Each word comes in parts, between which a line may also end."""
    lines = [""]
    for parts in words:
        for place, part in enumerate(parts):
            space = " " if lines[-1] and place == 0 else ""
            longer = lines[-1] + space + part
            if fits(longer) or not lines[-1]:
                lines[-1] = longer
            else:
                lines.append(part)
    return lines
