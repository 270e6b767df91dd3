"""Words for the results of tests, which tables, plots and sentences share."""

import pandas as pd

from iga.common.wording import counted, listed
from iga.report.analysis.parts import Part
from iga.report.analysis.statistics import friedman
from iga.report.naming.names import Names


def friedman_note(ranks: pd.DataFrame) -> str:
    """Give the result of Friedman's test on these ranks, as a table's note."""
    test = friedman(ranks.to_numpy())
    return (
        f"Friedman's test of equal ranks on {counted(len(ranks), 'instance')}: "
        f"chi-square {test.statistic:.1f}, p = {test.p_value:.2g}. Mean ranks more "
        f"than {test.critical_difference:.2f} apart differ significantly in Nemenyi's test."
    )


def part_text(part: Part, names: Names) -> str:
    """Name the part of a sweep on which a result rests, as in `only where b=0`."""
    phrases = []
    if part.limits:
        limits = (
            f"{names.of_setting(name)}={listed([it or 'none' for it in values], 8, ',')}"
            for name, values in part.limits.items()
        )
        phrases.append(f"only where {' and '.join(limits)}")
    if part.gaps:
        gaps = (
            " ".join(f"{names.of_setting(name)}={value}" for name, value in gap.items() if value)
            for gap in part.gaps
        )
        phrases.append(f"not where {listed(gaps, 3, ' or ')}")
    return ", and ".join(phrases)


def p_text(p_value: float) -> str:
    """Spell a p-value in a sentence, as the tables round it."""
    return "p < 0.001" if p_value < 0.001 else f"p = {p_value:.3f}"
