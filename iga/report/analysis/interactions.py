"""Whether the effect of one setting depends on another."""

from collections import defaultdict
from functools import cached_property
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from iga.common.arrays import Floats
from iga.report.analysis.parts import Part, part_of
from iga.report.analysis.statistics import (
    ALPHA,
    SUPPORTED,
    Check,
    chance_if_alike,
    mean_and_interval,
    verdict_of,
)
from iga.report.analysis.sweep import Sweep

INTERACT = "interact"


class _Change(NamedTuple):
    """A change of the first setting, with its labels under each value of the second."""

    old: str
    new: str
    old_labels: dict[str, list[str]]
    new_labels: dict[str, list[str]]


class Interaction:
    """The test of one pair of settings. It changes the one with fewer values, under the other."""

    def __init__(self, sweep: Sweep, pair: tuple[str, str]) -> None:
        self._sweep, self.pair = sweep, pair
        self._first, self._second = sorted(pair, key=lambda name: sweep.levels[name].nunique())
        self._clearest_by_unit: dict[bool, tuple[float, _Change]] = {}

    @property
    def can_be_compared(self) -> bool:
        """Whether some change of the first setting was run under several values of the second."""
        return bool(self._changes)

    def chance_if_alike(self, by_seed: bool) -> float:
        """Give the p-value that no change depends on the second setting, after Bonferroni."""
        return min(1.0, self._clearest(by_seed)[0] * len(self._changes))

    def line(self, by_seed: bool, p_value: float) -> tuple[dict[str, Any], Part | None]:
        """Describe the change that depends most clearly on the second setting, and judge it.

        Also gives the part of the sweep on which that rests.
        """
        change, weights = self._clearest(by_seed)[1], self._sweep.deviations(by_seed)[1]
        moves = self._moves(change, by_seed)
        means = weights @ moves / weights.sum()
        least, most = means.sort_values(kind="stable").index[[0, -1]]
        gaps = (moves[most] - moves[least]).to_numpy()
        verdict, doubt = "", ""
        if p_value < ALPHA:
            verdict, doubt = verdict_of(Check("", gaps, "above", "", weights))
        line: dict[str, Any] = dict(
            zip(("effect", "low", "high"), mean_and_interval(gaps, weights), strict=True)
        )
        line |= {"first": self._first, "from": change.old, "to": change.new, "second": self._second}
        for end, value in (("least", least), ("most", most)):
            before = self._sweep.figures.loc[change.old_labels[value], "mean %"].mean()
            line |= {f"{end} at": value, end: means[value], f"{end} from %": before}
        used = [label for labels in change.old_labels.values() for label in labels]
        part = part_of(self._sweep.compared_levels, used, [self._first])
        return line | {"is_clear": verdict == SUPPORTED, "doubt": doubt}, part

    @cached_property
    def _changes(self) -> list[_Change]:
        """The changes of the first setting that have means under several values of the second."""
        levels = self._sweep.compared_levels.dropna(subset=list(self.pair))
        levels = levels[[self._sweep.has_mean(label) for label in levels.index]]
        rest = levels.drop(columns=list(self.pair)).astype(object).fillna("")
        # By value of the first, then of the second, and then by the rest of the settings.
        labels: dict[str, dict[str, dict[tuple[str, ...], str]]] = defaultdict(dict)
        for (label, *others), first, second in zip(
            rest.itertuples(), levels[self._first], levels[self._second], strict=True
        ):
            labels[first].setdefault(second, {})[tuple(others)] = label
        values = [
            it for it in self._sweep.levels[self._first].cat.categories if len(labels[it]) > 1
        ]
        changes = []
        for old, new in combinations(values, 2):
            shared = {
                second: labels[old][second].keys() & labels[new][second].keys()
                for second in self._sweep.levels[self._second].cat.categories
                if second in labels[old] and second in labels[new]
            }
            seconds = [second for second, others in shared.items() if others]
            if len(seconds) > 1 and (whole := set.intersection(*(shared[it] for it in seconds))):
                old_labels, new_labels = (
                    {it: [labels[value][it][others] for others in sorted(whole)] for it in seconds}
                    for value in (old, new)
                )
                changes.append(_Change(old, new, old_labels, new_labels))
        return changes

    def _clearest(self, by_seed: bool) -> tuple[float, _Change]:
        if by_seed not in self._clearest_by_unit:
            moves = (self._moves(change, by_seed).to_numpy() for change in self._changes)
            p_values = list(map(chance_if_alike, moves))
            clearest = self._changes[int(np.argmin(p_values))]
            self._clearest_by_unit[by_seed] = min(p_values), clearest
        return self._clearest_by_unit[by_seed]

    def _moves(self, change: _Change, by_seed: bool) -> pd.DataFrame:
        """Tabulate how far a change moves the deviation on each unit, by the second setting."""
        deviations = self._sweep.deviations(by_seed)[0]
        values = deviations.to_numpy()

        def mean_of(labels: list[str]) -> Floats:  # In NumPy, since a grid has thousands of these.
            places = [deviations.columns.get_loc(label) for label in labels]
            return np.asarray(values[:, places].mean(axis=1))

        moves = [
            mean_of(change.new_labels[second]) - mean_of(old)
            for second, old in change.old_labels.items()
        ]
        return pd.DataFrame(np.column_stack(moves), deviations.index, list(change.old_labels))
