"""Which settings of a sweep mattered, alone and in pairs.

A setting's effect is averaged over the other settings. As in the comparisons, the tests pair the
configurations over instances, or over runs if there are too few instances.
"""

from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from iga.common.arrays import Floats
from iga.report.analysis.comparisons import BETTER, LEVEL, UNTESTED, WORSE
from iga.report.analysis.statistics import (
    ALPHA,
    chance_if_alike,
    holm,
    least_pairs,
    mean_and_interval,
)
from iga.report.data.design import in_whole_combinations
from iga.report.data.results import Results
from iga.report.data.shared import RUN

INTERACT = "interact"
_MOST_CELLS_A_SIDE = 12
_OF_VALUES = ["setting", "value", "configurations", "mean %", "effect", "CPU s", "low", "high"]
_OF_PAIRS = ["settings", "effect", "low", "high", "first", "from", "to", "second"]
_OF_PAIRS += ["least at", "least", "most at", "most"]


class Effects:
    """The effects of a sweep's settings on the deviation, alone and in pairs.

    Holm's correction is over all settings and all pairs, so that chance seldom names any.
    """

    def __init__(self, results: Results, figures: pd.DataFrame) -> None:
        self._levels, self._runs = results.design, results.groups[0]
        is_compared = figures.index.isin(self._runs["label"].unique())
        self._figures = figures.loc[is_compared, ["mean %", "CPU s"]].reindex(self._levels.index)
        names = list(self._levels)
        self._fair = {
            own: in_whole_combinations(self._levels, list(own), self._figures["mean %"])
            for own in [*combinations(names, 1), *combinations(names, 2)]
        }
        self._tested = [
            own for own, is_fair in self._fair.items() if is_fair.any() and self._is_full(own)
        ]
        needed = least_pairs(max(len(self._tested), 1))
        self.instances = self._runs["instance"].nunique()
        self.is_over_seeds = self.instances < needed
        self._units = RUN if self.is_over_seeds else ["instance"]
        self.can_test = len(self._runs[self._units].drop_duplicates()) >= needed

    @cached_property
    def of_values(self) -> pd.DataFrame:
        """A line for each value of each setting, as `iga.factors` describes."""
        blocks = [self._values_of(name) for name in self._levels]
        blocks.sort(key=lambda it: -np.nan_to_num(it["effect"].max() - it["effect"].min()))
        table = pd.concat(blocks) if blocks else pd.DataFrame(columns=_OF_VALUES)
        p_values = [self._p_values.get((name,), np.nan) for name in table["setting"]]
        sides = [side for block in blocks for side in self._sides(block)]
        return self._judged(table, p_values, sides).set_index("setting")

    @cached_property
    def of_pairs(self) -> pd.DataFrame:
        """A line for each pair of settings, as `iga.interactions` describes."""
        pairs = [own for own in self._fair if len(own) == 2]
        table = pd.DataFrame([self._line_of(pair) for pair in pairs], columns=_OF_PAIRS)
        p_values = [self._p_values.get(pair, np.nan) for pair in pairs]
        table = self._judged(
            table, p_values, [INTERACT if it > 0 else LEVEL for it in table["low"]]
        )
        return table.sort_values("Holm p", kind="stable", ignore_index=True)

    def heat_grid(self) -> pd.DataFrame | None:
        """Tabulate the mean deviation by the two settings that matter most, if two are small."""
        counts = self.of_values.groupby("setting", sort=False).size()
        names = list(counts.index[counts <= _MOST_CELLS_A_SIDE])[:2]
        if len(names) < 2:
            return None
        means = self._figures["mean %"].dropna()
        levels = self._levels.loc[means.index]
        fair = means.where(in_whole_combinations(levels, names, means))
        grid = fair.groupby([levels[name] for name in names], observed=False).mean().unstack()
        return grid.sort_index().sort_index(axis=1) if grid.notna().any(axis=None) else None

    def _is_full(self, names: tuple[str, ...]) -> bool:
        """Say whether each value of these settings was run with each value of the other."""
        levels = self._levels.loc[self._fair[names], list(names)]
        return bool(
            len(levels.drop_duplicates()) == levels.nunique().prod() and levels.nunique().min() > 1
        )

    @cached_property
    def _deviations(self) -> pd.DataFrame:
        """The deviations, with a line for each unit of the tests and a column for each label."""
        means = self._runs.groupby(["set", *self._units, "label"])["deviation_pct"].mean()
        return means.unstack()

    @cached_property
    def _weights(self) -> Floats:
        """The weight of each unit in the mean deviation, in which each set counts alike."""
        units = self._deviations.index.to_frame(index=False)
        instances = units.groupby("set")["instance"].transform("nunique")
        return np.asarray(1 / (instances * units.groupby("instance")["set"].transform("size")))

    def _cells(self, names: tuple[str, ...]) -> pd.DataFrame:
        """Average the deviations on each unit for each combination of these settings' values."""
        levels = self._levels.loc[self._fair[names], list(names)]
        deviations = self._deviations[levels.index].T
        return deviations.groupby([levels[name] for name in names], observed=True).mean()

    @cached_property
    def _p_values(self) -> dict[tuple[str, ...], float]:
        raw = [
            chance_if_alike(self._cells(own).to_numpy().T)
            if len(own) == 1
            else self._changes[own][0]
            for own in self._tested
        ]
        return dict(zip(self._tested, holm(raw), strict=True))

    @cached_property
    def _changes(self) -> dict[tuple[str, ...], tuple[float, dict[str, Any], pd.DataFrame]]:
        """For each pair, the change of one setting whose effect depends most on the other."""
        changes: dict[tuple[str, ...], tuple[float, dict[str, Any], pd.DataFrame]] = {}
        for pair in (own for own in self._tested if len(own) == 2):
            first, second = sorted(pair, key=lambda name: self._levels[name].nunique())
            cells, options = self._cells(pair).reorder_levels([first, second]), []
            for old, new in combinations(cells.index.unique(first), 2):
                moves = cells.loc[new] - cells.loc[old]
                change = {"first": first, "from": old, "to": new, "second": second}
                options.append((chance_if_alike(moves.to_numpy().T), change, moves))
            least, change, moves = min(options, key=lambda option: option[0])
            changes[pair] = (
                min(1.0, least * len(options)),
                change,
                moves,
            )  # Bonferroni's correction.
        return changes

    def _values_of(self, name: str) -> pd.DataFrame:
        fair = self._figures[self._fair[name,]]
        grouped = fair.groupby(self._levels[name].reindex(fair.index), observed=False)
        block = grouped.mean().assign(configurations=grouped.size(), setting=name)
        block["effect"] = block["mean %"] - block["mean %"].mean()
        block[["low", "high"]] = np.nan
        if (name,) in self._tested:
            cells = self._cells((name,))
            for value, effects in (cells - cells.mean()).iterrows():
                block.loc[value, ["low", "high"]] = mean_and_interval(
                    effects.to_numpy(), self._weights
                )[1:]
        return block.assign(value=list(block.index))[_OF_VALUES]

    def _sides(self, block: pd.DataFrame) -> list[str]:
        """Judge each value of a setting against its best value, by the interval of their gap."""
        if (setting := (block["setting"].iloc[0],)) not in self._tested:
            return [LEVEL] * len(block)
        cells, best = self._cells(setting), block["effect"].idxmin()
        gaps = (cells - cells.loc[best]).iterrows()
        worse = [
            it for it, gap in gaps if mean_and_interval(gap.to_numpy(), self._weights)[1] > 1e-9
        ]
        return [
            WORSE if it in worse else BETTER if it == best and worse else LEVEL
            for it in block.index
        ]

    def _line_of(self, pair: tuple[str, ...]) -> dict[str, Any]:
        line: dict[str, Any] = {"settings": " and ".join(pair)}
        if pair not in self._tested:
            return line
        _, change, moves = self._changes[pair]
        means = moves @ self._weights / self._weights.sum()
        least, most = means.sort_values(kind="stable").index[[0, -1]]
        gaps = (moves.loc[most] - moves.loc[least]).to_numpy()
        line |= zip(("effect", "low", "high"), mean_and_interval(gaps, self._weights), strict=True)
        ends = {"least at": least, "least": means[least], "most at": most, "most": means[most]}
        return line | change | ends

    def _judged(self, table: pd.DataFrame, p_values: list[float], sides: list[str]) -> pd.DataFrame:
        """Add the p-values and outcomes. A line has its `side` only if its p is small enough."""
        outcomes = [
            UNTESTED
            if np.isnan(p_value) or not self.can_test
            else side
            if p_value < ALPHA
            else LEVEL
            for p_value, side in zip(p_values, sides, strict=True)
        ]
        return table.assign(**{"Holm p": np.array(p_values, float), "outcome": outcomes})
