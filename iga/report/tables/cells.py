"""Columns of figures as text. Within a column, all have the same number of decimals."""

import math
from collections.abc import Callable, Iterable

import pandas as pd

from iga.report.analysis.comparisons import LEVEL
from iga.report.tables.table import Column

MISSING = "\N{EN DASH}"
_MOST_DIGITS = 5


def texts(heading: str, values: Iterable[object]) -> Column:
    """Make a column of text, in which a missing value is empty."""
    return Column(heading, ["" if pd.isna(it) else str(it) for it in values], is_number=False)


def numbers(heading: str, values: Iterable[float], spelled: Callable[[float], str]) -> Column:
    """Make a column of numbers, in which a missing value is a dash."""
    figures = list(values)
    return Column(
        heading, [MISSING if pd.isna(it) else spelled(it) for it in figures], figures=figures
    )


def exact(heading: str, values: Iterable[float]) -> Column:
    """Make a column of counts or costs, with all their digits."""
    return numbers(heading, values, "{:.12g}".format)


def hundredths(heading: str, values: Iterable[float]) -> Column:
    """Make a column of numbers with two decimals."""
    return numbers(heading, values, "{:z.2f}".format)


def mean_costs(heading: str, values: Iterable[float]) -> Column:
    """Make a column of mean costs, with one decimal or at least three digits."""
    return numbers(heading, values, lambda it: f"{it:.1f}" if abs(it) >= 10 else f"{it:#.3g}")


def spreads(heading: str, values: Iterable[float]) -> Column:
    """Make a column of standard deviations, with one decimal unless they are all below 1."""
    figures = list(values)
    largest = max((figure for figure in figures if figure > 0), default=1)
    decimals = max(1, 1 - math.floor(math.log10(largest)))
    return numbers(heading, figures, lambda figure: f"{figure:.{decimals}f}")


def seconds(heading: str, values: Iterable[float]) -> Column:
    """Make a column of times, all with the same number of decimals.

    The shortest time gets two significant digits, but the longest at most five digits in all.
    """
    sizes = [math.floor(math.log10(it)) for it in values if 0 < it < math.inf] or [0]
    decimals = max(0, min(1 - min(sizes), _MOST_DIGITS - 1 - max(*sizes, 0)))
    return numbers(heading, values, lambda it: rounded_seconds(it, decimals))


def rounded_seconds(value: float, decimals: int) -> str:
    """Spell a time with so many decimals. One that would round to 0 is shown as a bound."""
    if value == math.inf:
        return "never"
    if value > 0 and round(value, decimals) == 0:
        return f"<{10**-decimals:.{decimals}f}"
    return f"{value:.{decimals}f}"


def signed(heading: str, values: Iterable[float]) -> Column:
    """Make a column of differences, each with its sign and two decimals."""
    return numbers(heading, values, signed_text)


def signed_text(difference: float) -> str:
    """Spell a difference with two decimals, and with its sign unless it rounds to 0."""
    return f"{difference:+.2f}" if round(difference, 2) else "0.00"


def verdicts(outcomes: Iterable[str], doubts: Iterable[str]) -> Column:
    """Make a column of verdicts, in plainer words than those that the CSV files keep.

    Where a small p has no verdict, the cell gives the reason.
    """
    words = [
        f"inconclusive: {doubt}" if doubt else "not significant" if outcome == LEVEL else outcome
        for outcome, doubt in zip(outcomes, doubts, strict=True)
    ]
    return texts("Verdict", words)


def tested_differences(tests: pd.DataFrame) -> list[Column]:
    """Make the columns that every table of differences has, from the lines of `judged_pairs`."""
    return [
        signed("Difference", tests["difference"]),
        intervals(tests["difference low"], tests["difference high"]),
        p_values(tests["Holm p"].where(tests["instances"] > 0)),
        verdicts(tests["outcome"], tests["doubt"]),
    ]


def p_values(values: Iterable[float]) -> Column:
    """Make a column of p-values, with three decimals."""
    return numbers("p", values, lambda it: "<0.001" if it < 0.001 else f"{it:.3f}")


def intervals(lows: Iterable[float], highs: Iterable[float]) -> Column:
    """Make a column of intervals from their two ends."""
    pairs = zip(lows, highs, strict=True)
    cells = [MISSING if pd.isna(low) else f"[{low:z.2f}, {high:z.2f}]" for low, high in pairs]
    return Column("95% interval", cells)
