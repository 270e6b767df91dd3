"""How the figures were worked out. A report tells each method once, apart from its tables."""

from iga.report.analysis.statistics import ALPHA

DEVIATION = (
    "A deviation is a cost's distance above the reference cost, in %. It is taken for the mean "
    "over the seeds or for the best seed, and averaged over the instances of each set and then "
    "over the sets. Differences are in percentage points, and negative is better."
)
RANKS = (
    "Rank is a configuration's mean rank over the instances. It wins an instance if it alone is "
    "first there, and ties if it shares the first place."
)
PAIRS = (
    "A test pairs two configurations by instance, each as the mean of the seeds that both have. "
    "With too few instances it pairs the runs of the same seed and instance."
)
TEST = (
    "The p-value is from Wilcoxon's exact signed-rank test, with Holm's correction for multiple "
    f"tests. The interval is Student's at {1 - ALPHA:.0%}, with no such correction. A result needs "
    f"both p < {ALPHA} and an interval that excludes zero, on the side to which the test points."
)
SETTINGS = (
    "Two values of a setting are compared over the combinations of the other settings that both "
    "have. They are told apart only if the setting matters as a whole, by Friedman's test or by "
    "its clearest pair of values. Holm's correction is over all settings and pairs of settings."
)
NO_SIZE = (
    "If one side has more runs without a solution on some instance, the test counts that instance "
    "as its greatest loss, and no difference is shown. The same holds if one side is further above "
    "an optimum of 0."
)
NEAR_MISS_NOTE = (
    "An interval can exclude 0 where p is not small, since only p is by ranks, and corrected for "
    "the number of tests."
)
NO_SIZE_NOTE = "A dash: some run has no deviation, so there is no mean."
OUTCOMES = (
    "An unsolved run had no solution in time. A failed one crashed, hung or offered a "
    "non-solution. Both count as worse than any solution."
)
EXPECTED_TIME = (
    "Expected time is the CPU time of all runs, each until it reaches the best-known cost or else "
    "ends, divided by the runs that reach it. A failed run counts as a whole one. Where no cost is "
    "known, the target is the best that this study found."
)


def over_seeds_note(instances: str) -> str:
    """Say that tests on so few instances hold only for them."""
    return f"With only {instances}, the tests are over seeds, and hold for these instances only."
