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
    """Each other label's runs and the baseline's: their group's, or else any that both have."""
    baseline, runs = results.baseline, results.runs
    needed = ["label", *RUN, "cost", "deviation_pct"]
    group = next((own for own in results.groups if (own["label"] == baseline).any()), runs[:0])
    within, every = (dict(list(own[needed].groupby("label", sort=False))) for own in (group, runs))
    for label, own in every.items():
        if label in within and label != baseline:
            yield label, (within[label], within[baseline])
        elif label != baseline:
            yield label, (own.merge(every[baseline][RUN]), every[baseline])


def beats(statement: str, first: pd.DataFrame, second: pd.DataFrame) -> Check:
    return Check(statement, _differences(first, second), "below", POINTS)


def differs_little(statement: str, first: pd.DataFrame, second: pd.DataFrame) -> Check:
    return Check(statement, _differences(first, second), "near", POINTS)


def rivals(statement: str, first: pd.DataFrame, second: pd.DataFrame) -> Check:
    behind = _differences(first, second)
    return Check(statement, behind - MARGIN, "below", "points beyond the margin")


def is_quicker(statement: str, first: pd.DataFrame, second: pd.DataFrame) -> Check:
    """In decoder calls, which unlike seconds do not depend on the machine or its load."""
    ratios = _differences(first, second, "evaluations", _log_pct)
    return Check(statement, ratios, "below", "log % of decoder calls")


def halves(statement: str, first: pd.DataFrame, second: pd.DataFrame, time: str) -> Check:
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
    """One for each instance. It is infinite where it has a sign but no size.

    That is where one side has more runs without a solution, or is further above an optimum of 0.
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
    """For each group of the runs at these places: its mean value, and its share without a cost."""
    missing = runs["cost"].isna().to_numpy()[places]
    values = runs[column].to_numpy(float, na_value=np.nan)[places]
    with np.errstate(invalid="ignore"):
        means = np.bincount(groups, np.where(missing, 0, values)) / np.bincount(groups, ~missing)
    return means, np.bincount(groups, missing) / np.bincount(groups)
