"""The values of one setting, compared in pairs over the combinations that both have."""

from functools import cached_property
from itertools import combinations

import numpy as np
import pandas as pd

from iga.report.analysis.comparisons import judged_pairs, lower
from iga.report.analysis.pairing import COMBINATION, Paired, paired
from iga.report.analysis.parts import Part, part_of
from iga.report.analysis.statistics import chance_if_all_alike, mean_difference
from iga.report.analysis.sweep import Sweep

_MOST_VALUES_IN_ALL_PAIRS = 4
Pair = tuple[str, str]  # A value, and the value that it is set against.


class Values:
    """The comparisons between the values of one setting.

    Each value is set against the baseline's. Few values are also set against each other; of
    many, only the leader is, since every further test weakens them all.
    """

    def __init__(self, sweep: Sweep, name: str) -> None:
        self._sweep, self.name = sweep, name
        self._labels = sweep.labels_by_value(name)
        self.values = list(self._labels)
        self.reference = sweep.baseline_value(name)

    @property
    def can_be_compared(self) -> bool:
        """Whether the baseline's value shares a combination with some other."""
        return bool(self._with_reference)

    @property
    def most_tests(self) -> int:
        """How many pairs of values are tested at most."""
        count = len(self._with_reference)
        return count * (count + 1) // 2 if count < _MOST_VALUES_IN_ALL_PAIRS else 2 * count - 1

    def chance_if_alike(self, by_seed: bool) -> float:
        """Give the p-value that no value differs from any other."""
        checks = {pair: lower("", it) for pair, it in self._pairs(by_seed).items()}
        shared = {frozenset(self._shared(*pair)) for pair in self._with_reference}
        is_blocked = len(shared) == 1 and len(self._with_reference) == len(self.values) - 1
        blocks = [checks[pair] for pair in self._with_reference] if is_blocked else []
        return chance_if_all_alike(list(checks.values()), len(self.values), blocks)

    def tests(self, by_seed: bool, needed: int, least_p: float) -> pd.DataFrame:
        """Judge the pairs of values, with a line for each `value` and what it is set `against`."""
        pairs = self._pairs(by_seed)
        table = judged_pairs({str(pair): it for pair, it in pairs.items()}, needed, least_p)
        return table.assign(value=[it[0] for it in pairs], against=[it[1] for it in pairs])

    def part(self, value: str) -> Part | None:
        """Find the part of the sweep on which a value is set against the baseline's."""
        used = [self._labels[value][it] for it in self._shared(value, self.reference)]
        return part_of(self._sweep.compared_levels, used, [self.name]) if used else None

    @cached_property
    def _with_reference(self) -> list[Pair]:
        others = (value for value in self.values if value != self.reference)
        return [(value, self.reference) for value in others if self._shared(value, self.reference)]

    def _pairs(self, by_seed: bool) -> dict[Pair, Paired]:
        pairs = {pair: self._paired(*pair, by_seed) for pair in self._with_reference}
        others = [value for value in self.values if value != self.reference]
        further = list(combinations(others, 2))
        if len(self.values) > _MOST_VALUES_IN_ALL_PAIRS:
            gaps = {pair[0]: mean_difference(lower("", it))[0] for pair, it in pairs.items()}
            leader = min(
                [self.reference, *gaps], key=lambda value: np.nan_to_num(gaps.get(value, 0))
            )
            further = [pair for pair in further if leader in pair]
        return pairs | {it: self._paired(*it, by_seed) for it in further if self._shared(*it)}

    def _shared(self, value: str, other: str) -> list[int]:
        """List the combinations of the other settings in which both values were run.

        One in which both have runs without a solution would hide the size of the difference, and
        says little of it. So it is left out, if there are others.
        """
        ours, theirs = self._labels[value], self._labels[other]
        shared, has_mean = [it for it in ours if it in theirs], self._sweep.has_mean
        return [it for it in shared if has_mean(ours[it]) or has_mean(theirs[it])] or shared

    def _paired(self, value: str, other: str, by_seed: bool) -> Paired:
        shared = self._shared(value, other)
        ours, theirs = (self._runs_by_value[side] for side in (value, other))
        return paired(ours[ours[COMBINATION].isin(shared)], theirs, by_seed=by_seed)

    @cached_property
    def _runs_by_value(self) -> dict[str, pd.DataFrame]:
        """Each value's runs, with the number of their combination of the other settings."""
        runs, by_value = self._sweep.runs, {}
        for value, labels in self._labels.items():
            numbers = {label: combination for combination, label in labels.items()}
            with_value = runs[runs["label"].isin(list(numbers))]
            by_value[value] = with_value.assign(**{COMBINATION: with_value["label"].map(numbers)})
        return by_value
