"""Two configurations compared instance by instance, over the seeds that both have."""

from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

from iga.common.arrays import Floats, Integers
from iga.report.analysis.statistics import (
    CONTRADICTED,
    MARGIN,
    SUPPORTED,
    Check,
    judge,
    least_pairs,
)
from iga.report.data.results import Results
from iga.report.data.shared import RUN

POINTS = "points of deviation"
BETTER, WORSE, LEVEL, UNTESTED = "better", "worse", "not told apart", "too few to test"


def against_baseline(results: Results) -> pd.DataFrame:
    """Test each other configuration against the baseline. `iga.compare` describes the table."""
    baseline, pairs = results.baseline, dict(_pairs_with_baseline(results))
    labels, tests, instances = list(pairs), [], []
    needed = least_pairs(max(sum(len(ours) > 0 for ours, _ in pairs.values()), 1))
    for label, both in pairs.items():
        test = beats(f"{label} beats {baseline}", *both)
        instances.append(len(test.differences))
        if instances[-1] < needed:
            test = test._replace(differences=_differences(*both, by_seed=True))
        tests.append(test)
    table = judge(tests).drop(columns="holds if")
    outcomes = table["verdict"].map({SUPPORTED: BETTER, CONTRADICTED: WORSE}).astype(object)
    outcomes[outcomes.isna()] = np.where(table["instances"] < needed, UNTESTED, LEVEL)[
        outcomes.isna()
    ]
    return table.assign(
        instances=instances,
        configuration=labels,
        outcome=outcomes,
        over=["instances" if count >= needed else "seeds" for count in instances],
    )


def _pairs_with_baseline(
    results: Results,
) -> Iterator[tuple[str, tuple[pd.DataFrame, pd.DataFrame]]]:
    """Pair each other label's runs with the baseline's: their group's, or else any both have."""
    baseline, columns = results.baseline, ["label", *RUN, "cost", "deviation_pct"]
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


def beats(statement: str, first: pd.DataFrame, second: pd.DataFrame) -> Check:
    """Make the check that the first runs have a lower deviation than the second."""
    return Check(statement, _differences(first, second), "below", POINTS)


def differs_little(statement: str, first: pd.DataFrame, second: pd.DataFrame) -> Check:
    """Make the check that two sets of runs lie within the margin of each other."""
    return Check(statement, _differences(first, second), "near", POINTS)


def rivals(statement: str, first: pd.DataFrame, second: pd.DataFrame) -> Check:
    """Make the check that the first runs are less than the margin behind the second."""
    behind = _differences(first, second)
    return Check(statement, behind - MARGIN, "below", "points beyond the margin")


def is_quicker(statement: str, first: pd.DataFrame, second: pd.DataFrame) -> Check:
    """Make the check that the first runs need fewer decoder calls than the second.

    Unlike seconds, these do not depend on the machine or its load.
    """
    ratios = _differences(first, second, "evaluations", _log_pct)
    return Check(statement, ratios, "below", "log % of decoder calls")


def halves(statement: str, first: pd.DataFrame, second: pd.DataFrame, time: str) -> Check:
    """Make the check that the first runs take under half the second's `time`."""
    ratios = _differences(first, second, time, lambda ours, theirs: _log_pct(2 * ours, theirs))
    return Check(statement, ratios, "below", "log % beyond half")


def _log_pct(ours: Floats, theirs: Floats) -> Floats:
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.asarray(100 * np.log(ours / theirs))


def _differences(
    first: pd.DataFrame,
    second: pd.DataFrame,
    column: str = "deviation_pct",
    contrast: Callable[[Floats, Floats], Floats] = np.subtract,
    by_seed: bool = False,
) -> Floats:
    """Contrast two sets of runs on each instance, over the seeds that both have.

    A difference is infinite where it has a sign but no size: where one side has more runs without a
    solution, or is further above an optimum of 0.
    """
    places = {run: place for place, run in enumerate(_runs(second))}
    pairs = [(run, at, places[run]) for at, run in enumerate(_runs(first)) if run in places]
    # In NumPy, since a sweep has thousands of these, and a merge in pandas takes milliseconds.
    groups = [run if by_seed else run[:1] for run, _, _ in pairs]
    numbers = {group: number for number, group in enumerate(sorted(set(groups)))}
    members = np.array([numbers[group] for group in groups], int)
    sides = (first, [at for _, at, _ in pairs]), (second, [at for _, _, at in pairs])
    (ours, we_miss), (theirs, they_miss) = (_means(*side, column, members) for side in sides)
    differences = contrast(ours, theirs)
    sizeless = np.full(len(differences), np.nan)
    if column == "deviation_pct":
        gaps = np.subtract(*(_means(*side, "cost", members)[0] for side in sides))
        sizeless = np.where(np.abs(gaps) > 1e-12, np.copysign(np.inf, gaps), 0.0)
    return np.select(
        [we_miss != they_miss, we_miss == 1, np.isfinite(differences)],
        [np.copysign(np.inf, we_miss - they_miss), 0.0, differences],
        sizeless,
    )


def _runs(runs: pd.DataFrame) -> Iterator[tuple[str, int]]:
    return zip(runs["instance"].tolist(), runs["seed"].tolist(), strict=True)


def _means(
    runs: pd.DataFrame, places: list[int], column: str, groups: Integers
) -> tuple[Floats, Floats]:
    """Average a column over each group of the runs at these places.

    Also gives each group's share of runs without a cost.
    """
    missing = runs["cost"].isna().to_numpy()[places]
    values = runs[column].to_numpy(float, na_value=np.nan)[places]
    with np.errstate(invalid="ignore"):
        means = np.bincount(groups, np.where(missing, 0, values)) / np.bincount(groups, ~missing)
    return means, np.bincount(groups, missing) / np.bincount(groups)
