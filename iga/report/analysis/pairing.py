"""Two sets of runs, paired by instance and seed. Every test rests on these pairs."""

from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd

from iga.common.arrays import Floats, Integers

DEVIATION = "deviation_pct"
COMBINATION = "combination"  # If runs have this column, they are paired by it too.
PAIRED_COLUMNS = ["label", "set", "instance", "seed", "cost", DEVIATION]


class Paired(NamedTuple):
    """How two sets of runs differ on each unit of a test: an instance, or a seed on one.

    Attributes
    ----------
    differences
        One for each unit. It is infinite where it has a sign but no size: where one side has more
        runs without a solution, or is further above an optimum of 0.
    weights
        Each unit's weight in the ranking's mean, in which every set of instances counts alike.
    means
        That mean of each side, over the paired runs. It is NaN if a run has no solution.
    """

    differences: Floats
    weights: Floats
    means: tuple[float, float]


def paired(
    first: pd.DataFrame,
    second: pd.DataFrame,
    column: str = DEVIATION,
    contrast: Callable[[Floats, Floats], Floats] = np.subtract,
    by_seed: bool = False,
) -> Paired:
    """Contrast a column of the first runs with that of the second, over the runs that both have."""
    # In NumPy, since a sweep has thousands of these, and a merge in pandas takes milliseconds.
    places = {run: place for place, run in enumerate(_runs(second))}
    pairs = [(run, at, places[run]) for at, run in enumerate(_runs(first)) if run in places]
    unit_of_pair = [run[:3] if by_seed else run[:2] for run, _, _ in pairs]
    numbers = {unit: number for number, unit in enumerate(sorted(set(unit_of_pair)))}
    units = np.array([numbers[unit] for unit in unit_of_pair], int)
    sides = (first, [at for _, at, _ in pairs]), (second, [at for _, _, at in pairs])
    (ours, we_miss), (theirs, they_miss) = (_means(*side, column, units) for side in sides)
    differences = contrast(ours, theirs)
    sizeless = np.full(len(differences), np.nan)
    if column == DEVIATION:
        gaps = np.subtract(*(_means(*side, "cost", units)[0] for side in sides))
        sizeless = np.where(np.abs(gaps) > 1e-12, np.copysign(np.inf, gaps), 0.0)
    differences = np.select(
        [we_miss != they_miss, we_miss == 1, np.isfinite(differences)],
        [np.copysign(np.inf, we_miss - they_miss), 0.0, differences],
        sizeless,
    )
    weights = unit_weights(list(numbers))
    means = _overall(ours, we_miss, weights), _overall(theirs, they_miss, weights)
    return Paired(differences, weights, means)


def unit_weights(units: list[tuple[object, ...]]) -> Floats:
    """Weigh units so that each set counts alike, and each of its instances.

    A unit begins with the names of its set and its instance.
    """
    units_of_instance = Counter(unit[:2] for unit in units)
    instances_of_set = Counter(instance[0] for instance in units_of_instance)
    return np.array([1 / (instances_of_set[it[0]] * units_of_instance[it[:2]]) for it in units])


def _runs(runs: pd.DataFrame) -> list[tuple[object, ...]]:
    keys = [name for name in ("set", "instance", "seed", COMBINATION) if name in runs]
    return list(zip(*(runs[name].tolist() for name in keys), strict=True))


def _means(
    runs: pd.DataFrame, places: list[int], column: str, units: Integers
) -> tuple[Floats, Floats]:
    """Average a column over each unit of the runs at these places.

    Also gives each unit's share of runs without a cost.
    """
    missing = runs["cost"].isna().to_numpy()[places]
    values = runs[column].to_numpy(float, na_value=np.nan)[places]
    with np.errstate(invalid="ignore"):
        means = np.bincount(units, np.where(missing, 0, values)) / np.bincount(units, ~missing)
    return means, np.bincount(units, missing) / np.bincount(units)


def _overall(means: Floats, missing: Floats, weights: Floats) -> float:
    if not len(means) or missing.any():
        return np.nan
    return float(np.average(means, weights=weights))
