"""Notes on the statistical tests, which several tables share."""

import pandas as pd

from iga.common.wording import counted
from iga.report.analysis.statistics import ALPHA, friedman

TEST = (
    "The p-value is from Wilcoxon's exact signed-rank test, with Holm's correction for multiple "
    f"tests. The interval is Student's at {1 - ALPHA:.0%}, with no such correction. A result needs "
    f"both p < {ALPHA} and an interval that excludes zero, on the side to which the test points."
)
NO_SIZE = (
    "If one side has more runs without a solution on some instance, the test counts that instance "
    "as its greatest loss, and no difference is shown. The same holds if one side is further above "
    "an optimum of 0."
)


def friedman_note(ranks: pd.DataFrame) -> str:
    """Give the result of Friedman's test on these ranks, as a table's note."""
    test = friedman(ranks.to_numpy())
    return (
        f"Friedman's test of equal ranks on {counted(len(ranks), 'instance')}: "
        f"chi-square {test.statistic:.1f}, p = {test.p_value:.2g}. Mean ranks more "
        f"than {test.critical_difference:.2f} apart differ significantly in Nemenyi's test."
    )
