"""Paired tests over instances, and the rule that turns them into verdicts."""

import math
from collections.abc import Sequence
from functools import cache
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from iga.common.arrays import Floats, Integers

ALPHA = 0.05
MARGIN = 0.25  # Percentage points of deviation that count as differing little.
_MOST_EXACT_PAIRS = 700  # Beyond, the normal approximation is as good, and far quicker.
SUPPORTED, CONTRADICTED, INCONCLUSIVE, NOT_RUN = (
    "supported",
    "contradicted",
    "inconclusive",
    "not run",
)


# Why a check with a small p-value has no verdict.
WIDE_INTERVAL, OPPOSED = "interval includes 0", "test and interval point opposite ways"
DIFFERENCE = ["difference", "difference low", "difference high"]
_RELEASED_COLUMNS = ["check", "instances", "effect", "low", "high", "unit", "Holm p", "verdict"]
_RELEASED_COLUMNS += ["holds if"]
ADDED_COLUMNS = [*DIFFERENCE, "doubt"]


class Check(NamedTuple):
    """A statement about one difference for each instance: below zero, above it, or near it."""

    statement: str
    differences: Floats
    expected: Literal["below", "above", "near"]
    unit: str
    weights: Floats | None = None  # Of the instances in the mean. By default they are equal.


class Friedman(NamedTuple):
    """The result of Friedman's test that several configurations rank alike."""

    statistic: float
    p_value: float
    instances: int
    ranked: int

    @property
    def critical_difference(self) -> float:
        """The gap between two mean ranks that is significant in Nemenyi's test."""
        spread = math.sqrt(self.ranked * (self.ranked + 1) / (12 * self.instances))
        return _studentized_range(self.ranked) * spread


def least_pairs(tests: int = 1) -> int:
    """Count the pairs that Wilcoxon's two-sided test needs to reach ALPHA among so many tests."""
    return math.floor(math.log2(2 * tests / ALPHA)) + 1


def friedman(ranks: Floats) -> Friedman:
    """Do Friedman's test, on a line of ranks for each instance. Ties have their mean rank."""
    instances, count = ranks.shape
    centred = ranks - (count + 1) / 2
    spread = float((centred**2).sum())
    statistic = (count - 1) * float((centred.sum(axis=0) ** 2).sum()) / spread if spread else 0.0
    return Friedman(statistic, float(special.chdtrc(count - 1, statistic)), instances, count)


def chance_if_alike(table: Floats) -> float:
    """Give the p-value of a difference between a table's columns, with its lines as blocks."""
    if table.shape[1] == 2:
        return wilcoxon(tidy(table[:, 0] - table[:, 1]))
    return friedman(pd.DataFrame(np.round(table, 9)).rank(axis=1).to_numpy()).p_value


def chance_if_all_alike(pairs: Sequence[Check], count: int, against_one: Sequence[Check]) -> float:
    """Give the p-value that none of `count` configurations or values differs from another.

    The clearest of the `pairs` is corrected for all pairs that could have been picked. That finds
    one clear gap, even beside an erratic third. Friedman's test finds many small gaps: it is used
    too if `against_one` sets each against the same one, on the same units.
    """
    p_value = min(map(raw_p, pairs)) * count * (count - 1) / 2
    if len(against_one) > 1:
        gaps = [check.differences for check in against_one]
        p_value = 2 * min(
            p_value, chance_if_alike(np.column_stack([np.zeros(len(gaps[0])), *gaps]))
        )
    return min(1.0, p_value)


@cache
def _studentized_range(count: int) -> float:
    from scipy import stats  # It takes half a second to import, and only a plot needs it.

    return float(stats.studentized_range.ppf(1 - ALPHA, count, np.inf))


def judge(checks: Sequence[Check], least_p: float = 0.0) -> pd.DataFrame:
    """Test the checks, and give a row with the verdict of each.

    Holm's correction is over the checks that are given together. No p-value is put below
    `least_p`, which is that of a wider question that these checks go on to break down.
    `effect` is the plain mean of a check's differences. `difference` is their weighted mean, on
    whose interval the verdict rests.
    """
    p_values = np.array([raw_p(check) for check in checks])
    tested = np.flatnonzero([len(tidy(check.differences)) for check in checks])
    p_values[tested] = np.maximum(holm(p_values[tested].tolist()), least_p)
    lines = [_line_of(check, p_value) for check, p_value in zip(checks, p_values, strict=True)]
    return pd.DataFrame(lines, columns=_RELEASED_COLUMNS + ADDED_COLUMNS)


def with_added_columns_last(table: pd.DataFrame) -> pd.DataFrame:
    """Order a table of verdicts so that the columns of earlier releases keep their places."""
    return table[[*table.columns.drop(ADDED_COLUMNS), *ADDED_COLUMNS]]


def raw_p(check: Check) -> float:
    """Give a check's p-value, before any correction for multiple tests."""
    sample = tidy(check.differences)
    return _margin_p(sample) if check.expected == "near" else wilcoxon(sample)


def mean_difference(check: Check) -> tuple[float, float, float]:
    """Give the weighted mean of a check's differences, and the two ends of its interval."""
    weights = None if check.weights is None else check.weights[~np.isnan(check.differences)]
    return mean_and_interval(tidy(check.differences), weights)


def _line_of(check: Check, p_value: float) -> tuple[object, ...]:
    sample = tidy(check.differences)
    effect, difference = mean_and_interval(sample), mean_difference(check)
    verdict, doubt = INCONCLUSIVE, ""
    if p_value < ALPHA and len(sample) >= least_pairs():
        verdict, doubt = verdict_of(check)
    if np.isinf(check.differences).any():  # A run without a solution has no size.
        effect = difference = np.nan, np.nan, np.nan
    released = len(sample), *effect, check.unit, p_value, verdict, f"{check.expected} 0"
    return check.statement, *released, *difference, doubt


def verdict_of(check: Check) -> tuple[str, str]:
    """Judge a check whose p-value is small, and give the reason if it stays inconclusive."""
    by_interval = _by_interval(check, *mean_difference(check)[1:])
    if by_interval == INCONCLUSIVE:
        return INCONCLUSIVE, WIDE_INTERVAL
    if by_interval != _by_test(check, tidy(check.differences)):
        return INCONCLUSIVE, OPPOSED
    return by_interval, ""


def _by_test(check: Check, sample: Floats) -> str:
    """Give the verdict to which a significant test points."""
    if check.expected == "near":
        holds = abs(sample.mean()) <= MARGIN
    else:
        untied = sample[sample != 0]
        signed_ranks = np.sign(untied) @ _ranks_by_size(untied)
        holds = (signed_ranks < 0) == (check.expected == "below")
    return SUPPORTED if holds else CONTRADICTED


def combined(verdicts: Sequence[str]) -> str:
    """Judge a claim from its checks' verdicts. It needs them all, and falls with any one."""
    if CONTRADICTED in verdicts:
        return CONTRADICTED
    return SUPPORTED if set(verdicts) == {SUPPORTED} else INCONCLUSIVE


def holm(p_values: Sequence[float]) -> Floats:
    """Correct p-values for multiple tests, by Holm's step-down method."""
    order = np.argsort(p_values)
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(np.take(p_values, order) * np.arange(len(order), 0, -1))
    return np.minimum(adjusted, 1.0)


def _by_interval(check: Check, low: float, high: float) -> str:
    """Give the verdict to which an interval points."""
    if check.expected == "near":
        holds, fails = low > -MARGIN and high < MARGIN, low > MARGIN or high < -MARGIN
    else:
        holds, fails = (high < 0, low > 0) if check.expected == "below" else (low > 0, high < 0)
    return SUPPORTED if holds else CONTRADICTED if fails else INCONCLUSIVE


def tidy(differences: Floats) -> Floats:
    """Round away the noise in differences, which would turn ties into tiny wins.

    An infinite difference becomes one that is larger than all the others, and than the margin.
    """
    largest = 1 + 2 * np.abs(differences[np.isfinite(differences)]).max(initial=0)
    return np.round(differences[~np.isnan(differences)].clip(-largest, largest), 9)


def wilcoxon(sample: Floats, alternative: str = "two-sided") -> float:
    """Give the p-value of Wilcoxon's signed-rank test. Zeros are dropped; ties share a rank.

    SciPy's test is not used, since its treatment of ties depends on its version.
    """
    sample = sample[sample != 0]
    ranks = np.rint(2 * _ranks_by_size(sample)).astype(int)  # Doubled, to be whole.
    positive, negative = int(ranks[sample > 0].sum()), int(ranks[sample < 0].sum())
    if alternative == "two-sided":
        return min(1.0, 2 * _chance_of_at_most(min(positive, negative), ranks))
    return _chance_of_at_most(positive if alternative == "less" else negative, ranks)


def _ranks_by_size(sample: Floats) -> Floats:
    """Rank differences by their size, from 1. Ties share their mean rank."""
    return np.asarray(pd.Series(np.abs(sample)).rank())


def _chance_of_at_most(total: int, ranks: Integers) -> float:
    """Give the chance that the ranks, each taken by a coin's toss, sum to at most `total`."""
    if len(ranks) > _MOST_EXACT_PAIRS:
        spread = math.sqrt((ranks.astype(float) ** 2).sum()) / 2
        return float(special.ndtr((total + 1 - ranks.sum() / 2) / spread))
    chances = np.zeros(total + 1)
    chances[0] = 1
    for rank in ranks:
        chances[rank:] += chances[: max(total + 1 - rank, 0)].copy()
        chances /= 2
    return min(1.0, float(chances.sum()))


def _margin_p(sample: Floats) -> float:
    """Give the p-value of a sample against the margin.

    A mean inside the margin gets two one-sided tests, and one beyond it a test against the nearer
    edge.
    """
    if len(sample) and abs(sample.mean()) > MARGIN:
        return wilcoxon(sample - np.sign(sample.mean()) * MARGIN)
    return max(wilcoxon(sample + MARGIN, "greater"), wilcoxon(sample - MARGIN, "less"))


def mean_and_interval(sample: Floats, weights: Floats | None = None) -> tuple[float, float, float]:
    """Give a sample's weighted mean, and the two ends of Student's t interval.

    A bootstrap's interval is too narrow for the few instances of most studies.
    """
    if len(sample) < 2:
        return float(sample[0]) if len(sample) else np.nan, np.nan, np.nan
    shares = np.full(len(sample), 1 / len(sample)) if weights is None else weights / weights.sum()
    mean, size = float(shares @ sample), 1 / (shares**2).sum()  # Kish's effective size.
    error = math.sqrt(((shares * (sample - mean)) ** 2).sum() * size / (size - 1))
    reach = float(special.stdtrit(size - 1, 1 - ALPHA / 2)) * error
    return mean, mean - reach, mean + reach
