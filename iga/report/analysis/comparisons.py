"""Two configurations compared instance by instance, over the seeds that both have."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from iga.common.arrays import Floats
from iga.report.analysis.pairing import PAIRED_COLUMNS, Paired, paired
from iga.report.analysis.statistics import (
    CONTRADICTED,
    DIFFERENCE,
    MARGIN,
    SUPPORTED,
    Check,
    chance_if_all_alike,
    judge,
    least_pairs,
    with_added_columns_last,
)
from iga.report.data.results import Results
from iga.report.data.shared import RUN

POINTS, BEYOND_MARGIN = "points of deviation", "points beyond the margin"
LOG_CALLS, LOG_BEYOND_HALF = "log % of decoder calls", "log % beyond half"
BETTER, WORSE, LEVEL, UNTESTED = "better", "worse", "not told apart", "too few to test"
MEANS = ["compared mean %", "baseline mean %"]


def against_baseline(results: Results, is_picked: bool = False) -> pd.DataFrame:
    """Test each other configuration against the baseline. `iga.compare` describes the table.

    If the baseline `is_picked` for being the best of one group, chance favours it. Then it beats
    no other unless the group's configurations differ at all.
    """
    sides = dict(_pairs_with_baseline(results))
    needed = least_pairs(max(sum(len(runs) > 0 for runs, _ in sides.values()), 1))
    pairs, instances = {}, []
    for label, both in sides.items():
        by_instance = paired(*both)
        instances.append(len(by_instance.differences))
        statement = f"{label} beats {results.baseline}"
        pairs[statement] = by_instance if instances[-1] >= needed else paired(*both, by_seed=True)
    least_p = 0.0
    if is_picked:
        checks = [lower("", pair) for pair in pairs.values()]
        least_p = chance_if_all_alike(checks, len(checks) + 1, checks)
    table = judged_pairs(pairs, needed, least_p).assign(instances=instances)
    table.insert(table.columns.get_loc("outcome"), "configuration", list(sides))
    over = ["instances" if count >= needed else "seeds" for count in instances]
    table.insert(table.columns.get_loc("outcome") + 1, "over", over)
    return table


def judged_pairs(pairs: dict[str, Paired], needed: int, least_p: float = 0.0) -> pd.DataFrame:
    """Judge whether the first side of each pair is better or worse, and give both sides' means.

    The pairs stand under the statement that the first is better. One with fewer than `needed`
    units cannot be tested. `least_p` is as in `judge`.
    """
    checks = [lower(statement, pair) for statement, pair in pairs.items()]
    table = judge(checks, least_p).drop(columns="holds if")
    outcomes = [
        {SUPPORTED: BETTER, CONTRADICTED: WORSE}.get(verdict, UNTESTED if units < needed else LEVEL)
        for verdict, units in zip(table["verdict"], table["instances"], strict=True)
    ]
    table = with_added_columns_last(table.assign(outcome=pd.Series(outcomes, dtype=object)))
    table[MEANS] = np.reshape([pair.means for pair in pairs.values()], (-1, 2))
    table.loc[table[MEANS].isna().any(axis=1), DIFFERENCE] = np.nan
    return table


def near_misses(tests: pd.DataFrame) -> pd.DataFrame:
    """Pick the lines of `judged_pairs` whose interval excludes 0, but whose p is not small."""
    excludes_zero = (tests["difference low"] > 0) | (tests["difference high"] < 0)
    return tests[excludes_zero & (tests["outcome"] == LEVEL) & (tests["doubt"] == "")]


def _pairs_with_baseline(
    results: Results,
) -> Iterator[tuple[str, tuple[pd.DataFrame, pd.DataFrame]]]:
    """Give each other label, with its runs and the baseline's runs that are to be compared.

    For a label that is ranked with the baseline, these are the runs that the ranking uses. For any
    other, they are the instances and seeds that the two have in common.
    """
    baseline, columns = results.baseline, PAIRED_COLUMNS
    group = next((it for it in results.groups if baseline in set(it["label"])), results.runs[:0])
    in_group = dict(list(group[columns].groupby("label", sort=False)))
    by_label = dict(list(results.runs[columns].groupby("label", sort=False)))
    for label, runs in by_label.items():
        if label == baseline:
            continue
        if label in in_group:
            yield label, (in_group[label], in_group[baseline])
        else:
            yield label, (runs.merge(by_label[baseline][RUN]), by_label[baseline])


def lower(statement: str, pair: Paired) -> Check:
    """Make the check that the first side of a pair has the lower deviation."""
    return Check(statement, pair.differences, "below", POINTS, pair.weights)


def beats(statement: str, first: pd.DataFrame, second: pd.DataFrame) -> Check:
    """Make the check that the first runs have a lower deviation than the second."""
    return lower(statement, paired(first, second))


def differs_little(statement: str, first: pd.DataFrame, second: pd.DataFrame) -> Check:
    """Make the check that two sets of runs lie within the margin of each other."""
    return beats(statement, first, second)._replace(expected="near")


def rivals(statement: str, first: pd.DataFrame, second: pd.DataFrame) -> Check:
    """Make the check that the first runs are less than the margin behind the second."""
    behind = paired(first, second)
    return Check(statement, behind.differences - MARGIN, "below", BEYOND_MARGIN, behind.weights)


def is_quicker(statement: str, first: pd.DataFrame, second: pd.DataFrame) -> Check:
    """Make the check that the first runs need fewer decoder calls than the second.

    Unlike seconds, these do not depend on the machine or its load.
    """
    ratios = paired(first, second, "evaluations", _log_pct)
    return Check(statement, ratios.differences, "below", LOG_CALLS, ratios.weights)


def halves(statement: str, first: pd.DataFrame, second: pd.DataFrame, time: str) -> Check:
    """Make the check that the first runs take under half the second's `time`."""
    ratios = paired(first, second, time, lambda ours, theirs: _log_pct(2 * ours, theirs))
    return Check(statement, ratios.differences, "below", LOG_BEYOND_HALF, ratios.weights)


def _log_pct(ours: Floats, theirs: Floats) -> Floats:
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.asarray(100 * np.log(ours / theirs))
