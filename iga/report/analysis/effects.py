"""Which settings of a sweep mattered, alone and in pairs.

As in the comparisons, the tests pair the configurations over instances, or over runs if there are
too few instances.
"""

from collections.abc import Mapping
from functools import cached_property
from itertools import combinations

import numpy as np
import pandas as pd

from iga.report.analysis.comparisons import BETTER, LEVEL, MEANS, UNTESTED, WORSE
from iga.report.analysis.interactions import INTERACT, Interaction
from iga.report.analysis.parts import Part, part_of
from iga.report.analysis.statistics import DIFFERENCE, holm, least_pairs, mean_and_interval
from iga.report.analysis.sweep import Sweep
from iga.report.analysis.values import Values
from iga.report.data.design import in_whole_combinations
from iga.report.data.shared import RUN

_MOST_CELLS_A_SIDE = 12
_OF_VALUES = ["setting", "value", "configurations", "mean %", "effect", "CPU s", "low", "high"]
_OF_VALUES += ["Holm p", "outcome", *DIFFERENCE, *MEANS]
_OF_PAIRS = ["settings", "effect", "low", "high", "first", "from", "to", "second", "least at"]
_OF_PAIRS += [
    "least",
    "most at",
    "most",
    "Holm p",
    "outcome",
    "least from %",
    "most from %",
    "doubt",
]


class Effects:
    """The effects of a sweep's settings on the deviation, alone and in pairs.

    Each setting and each pair of settings is one question, and Holm's correction is over them all,
    so that chance seldom names any. Two values are told apart only if their setting's p is small.
    """

    def __init__(self, sweep: Sweep, rounds: Mapping[str, pd.DataFrame]) -> None:
        """Set out the questions.

        In an ablation they have their answers already: `rounds` has the tests of the
        configurations against the baseline, and against any leader, under that one's label.
        """
        self._sweep, self._rounds = sweep, rounds
        self.settings = {name: Values(sweep, name) for name in sweep.levels}
        self._interactions = [Interaction(sweep, pair) for pair in combinations(sweep.levels, 2)]
        every: list[Values | Interaction] = [*self.settings.values(), *self._interactions]
        self._questions = [question for question in every if question.can_be_compared]
        most_tests = max((values.most_tests for values in self.settings.values()), default=1)
        self._needed = least_pairs(max(len(self._questions), most_tests, 1))
        if rounds:
            self._needed = least_pairs(len(next(iter(rounds.values()))))
        self.instances = sweep.runs["instance"].nunique()
        self.is_over_seeds = self.instances < self._needed
        units = RUN if self.is_over_seeds else ["instance"]
        self.can_test = len(sweep.runs[units].drop_duplicates()) >= self._needed

    @cached_property
    def tests(self) -> dict[str, pd.DataFrame]:
        """For each setting, the tests of a `value` `against` another."""
        if self._rounds:
            return {name: self._tests_in_rounds(values) for name, values in self.settings.items()}
        return {
            name: values.tests(self.is_over_seeds, self._needed, self._p_values.get(values, 1))
            for name, values in self.settings.items()
        }

    def against_baseline(self, name: str) -> pd.DataFrame:
        """Pick the tests of a setting's values against the baseline's value, by value."""
        tests = self.tests[name]
        return tests[tests["against"] == self.settings[name].reference].set_index("value")

    @cached_property
    def of_values(self) -> pd.DataFrame:
        """A line for each value of each setting, with its mean, its differences and its verdict."""
        blocks = [self._values_of(name) for name in self.settings]
        blocks.sort(key=lambda block: -np.nan_to_num(block["effect"].max() - block["effect"].min()))
        table = pd.concat(blocks) if blocks else pd.DataFrame(columns=_OF_VALUES)
        return table.set_index("setting")

    @cached_property
    def of_pairs(self) -> pd.DataFrame:
        """A line for each pair of settings, with the test of whether their effects interact."""
        lines = [line for line, _ in self._described_pairs.values()]
        table = pd.DataFrame(lines, columns=_OF_PAIRS).astype({"Holm p": float})
        return table.sort_values("Holm p", kind="stable", ignore_index=True)

    def part_of_pair(self, settings: str) -> Part | None:
        """Find the part of the sweep on which a line of `of_pairs` rests."""
        return self._described_pairs[settings][1]

    def heat_grid(self) -> tuple[pd.DataFrame, Part | None] | None:
        """Tabulate the mean deviation by the two settings that matter most, if two are small.

        Also gives the part of the sweep that the means are over.
        """
        counts = self.of_values.groupby("setting", sort=False).size()
        names = list(counts.index[counts <= _MOST_CELLS_A_SIDE])[:2]
        if len(names) < 2:
            return None
        means = self._sweep.figures["mean %"].dropna()
        levels = self._sweep.levels.loc[means.index]
        fair = means[in_whole_combinations(levels, names, means)]
        if fair.empty:
            return None
        keys = [levels.loc[fair.index, name] for name in names]
        grid = fair.groupby(keys, observed=False).mean().unstack().sort_index().sort_index(axis=1)
        return grid, part_of(self._sweep.compared_levels, fair.index, names)

    @cached_property
    def _p_values(self) -> dict[Values | Interaction, float]:
        raw = [question.chance_if_alike(self.is_over_seeds) for question in self._questions]
        return dict(zip(self._questions, holm(raw), strict=True))

    def _tests_in_rounds(self, values: Values) -> pd.DataFrame:
        """Pick the tests between the configurations that differ in only this setting."""
        levels, tables = self._sweep.levels[values.name], []
        baseline, *_ = self._rounds
        changed = levels.index[levels.notna() & (levels != levels[baseline])]
        for label, tests in self._rounds.items():
            picked = tests[tests["configuration"].isin(changed)]
            if label == baseline or label in changed:
                value = levels[picked["configuration"]].astype(object).to_numpy()
                tables.append(picked.assign(value=value, against=levels[label]))
        return pd.concat(tables, ignore_index=True)

    def _values_of(self, name: str) -> pd.DataFrame:
        values, tests = self.settings[name], self.tests[name]
        block = self._effects_of(name).assign(setting=name)
        block["value"] = list(block.index)
        block["Holm p"] = (
            tests["Holm p"].min() if self._rounds else self._p_values.get(values, np.nan)
        )
        block["outcome"] = _standings(tests, list(block.index))
        against = self.against_baseline(name)
        block[[*DIFFERENCE, *MEANS]] = (
            against[[*DIFFERENCE, *MEANS]].reindex(list(block.index)).to_numpy(float)
        )
        if len(against):
            block.loc[values.reference, "difference"] = 0.0
        return block[_OF_VALUES]

    def _effects_of(self, name: str) -> pd.DataFrame:
        """Set each value against the mean of all values, where they all have a mean."""
        levels, figures = self._sweep.levels, self._sweep.figures
        fair = figures[in_whole_combinations(levels, [name], figures["mean %"])]
        grouped = fair.groupby(levels[name].reindex(fair.index), observed=False)
        block = grouped.mean().assign(configurations=grouped.size())
        block["effect"] = block["mean %"] - block["mean %"].mean()
        block[["low", "high"]] = np.nan
        if len(fair):
            deviations, weights = self._sweep.deviations(self.is_over_seeds)
            cells = deviations[fair.index].T.groupby(levels[name], observed=True).mean()
            for value, effects in (cells - cells.mean()).iterrows():
                block.loc[value, ["low", "high"]] = mean_and_interval(effects.to_numpy(), weights)[
                    1:
                ]
        return block

    @cached_property
    def _described_pairs(self) -> dict[str, tuple[dict[str, object], Part | None]]:
        described = {}
        for interaction in self._interactions:
            settings, part = " and ".join(interaction.pair), None
            line: dict[str, object] = {"settings": settings, "outcome": UNTESTED, "doubt": ""}
            if interaction.can_be_compared:
                p_value = self._p_values[interaction]
                figures, part = interaction.line(self.is_over_seeds, p_value)
                line |= figures | {"Holm p": p_value}
                if self.can_test:
                    line["outcome"] = INTERACT if figures["is_clear"] else LEVEL
            described[settings] = line, part
        return described


def _standings(tests: pd.DataFrame, values: list[str]) -> list[str]:
    """Judge each value: worse if another beats it, and better if it alone is not beaten."""
    beaten = {*tests.loc[tests["outcome"] == WORSE, "value"]}
    beaten |= {*tests.loc[tests["outcome"] == BETTER, "against"]}
    done = tests[tests["outcome"] != UNTESTED]
    tested = {*done["value"], *done["against"]}
    unbeaten = BETTER if len(beaten) == len(values) - 1 else LEVEL
    return [WORSE if it in beaten else unbeaten if it in tested else UNTESTED for it in values]
