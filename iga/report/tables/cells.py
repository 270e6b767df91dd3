"""Columns of figures as text. Within a column, all have the same number of decimals."""

import math
from collections.abc import Callable, Iterable

import pandas as pd

from iga.report.analysis.comparisons import LEVEL
from iga.report.tables.table import Column

MISSING = "\N{EN DASH}"
_MOST_DIGITS = 5


def texts(heading: str, values: Iterable[object]) -> Column:
    return Column(heading, ["" if pd.isna(it) else str(it) for it in values], is_number=False)


def numbers(heading: str, values: Iterable[float], spelled: Callable[[float], str]) -> Column:
    return Column(heading, [MISSING if pd.isna(it) else spelled(it) for it in values])


def exact(heading: str, values: Iterable[float]) -> Column:
    """For counts and costs."""
    return numbers(heading, values, "{:.12g}".format)


def hundredths(heading: str, values: Iterable[float]) -> Column:
    return numbers(heading, values, "{:z.2f}".format)


def mean_costs(heading: str, values: Iterable[float]) -> Column:
    return numbers(heading, values, lambda it: f"{it:.1f}" if abs(it) >= 10 else f"{it:#.3g}")


def seconds(heading: str, values: Iterable[float]) -> Column:
    """With two digits of the least, unless the greatest would then have too many."""
    sizes = [math.floor(math.log10(it)) for it in values if 0 < it < math.inf] or [0]
    decimals = max(0, min(1 - min(sizes), _MOST_DIGITS - 1 - max(*sizes, 0)))
    return numbers(heading, values, lambda it: rounded_seconds(it, decimals))


def rounded_seconds(value: float, decimals: int) -> str:
    if value == math.inf:
        return "never"
    if value > 0 and round(value, decimals) == 0:
        return f"<{10**-decimals:.{decimals}f}"
    return f"{value:.{decimals}f}"


def outcomes(values: pd.Series) -> Column:
    """In plainer words than those that the CSV files keep."""
    return texts("Outcome", values.replace(LEVEL, "not significant"))


def p_values(values: Iterable[float]) -> Column:
    return numbers("p", values, lambda it: "<0.001" if it < 0.001 else f"{it:.3f}")


def intervals(lows: Iterable[float], highs: Iterable[float]) -> Column:
    pairs = zip(lows, highs, strict=True)
    cells = [MISSING if pd.isna(low) else f"[{low:z.2f}, {high:z.2f}]" for low, high in pairs]
    return Column("Interval", cells)
