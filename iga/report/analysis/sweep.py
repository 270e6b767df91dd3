"""A sweep's configurations, arranged by the values of their settings."""

from collections import defaultdict
from functools import cached_property

import pandas as pd

from iga.common.arrays import Floats
from iga.report.analysis.pairing import DEVIATION, PAIRED_COLUMNS, unit_weights
from iga.report.data.results import Results


class Sweep:
    """The design of a sweep, with the runs and the means of its largest group.

    Attributes
    ----------
    levels
        Each current configuration's value of each varied setting.
    compared_levels
        The same for those in the largest group.
    figures
        The mean deviation and time of each. Those outside that group have none.
    """

    def __init__(self, results: Results, figures: pd.DataFrame) -> None:
        self.levels, self.runs = results.design, results.groups[0][PAIRED_COLUMNS]
        self._baseline = results.baseline
        self.compared_levels = self.levels[self.levels.index.isin(self.runs["label"].unique())]
        compared = figures.loc[self.compared_levels.index, ["mean %", "CPU s"]]
        self.figures = compared.reindex(self.levels.index)
        self._with_mean = set(compared.index[compared["mean %"].notna()])

    def has_mean(self, label: str) -> bool:
        """Say whether a configuration has a mean deviation."""
        return label in self._with_mean

    def labels_by_value(self, name: str) -> dict[str, dict[int, str]]:
        """Arrange the labels by their value of a setting, and then by their other settings.

        Each combination of the other settings has a number.
        """
        others = self.compared_levels.drop(columns=name).astype(object).fillna("")
        numbers: dict[tuple[str, ...], int] = {}
        labels: dict[str, dict[int, str]] = defaultdict(dict)
        for (label, *combination), value in zip(
            others.itertuples(), self.compared_levels[name], strict=True
        ):
            labels[value][numbers.setdefault(tuple(combination), len(numbers))] = label
        return {
            value: labels[value] for value in self.levels[name].cat.categories if value in labels
        }

    def baseline_value(self, name: str) -> str:
        """Give the baseline's value of a setting, or the first value if it has none."""
        values = self.compared_levels[name].dropna().sort_values()
        if self._baseline in values.index:
            return str(values[self._baseline])
        return str(values.iloc[0]) if len(values) else ""

    def deviations(self, by_seed: bool) -> tuple[pd.DataFrame, Floats]:
        """Tabulate the deviations, with a line for each unit of a test and a column for each label.

        Also gives the units' weights.
        """
        table = self._by_run if by_seed else self._by_instance
        return table, unit_weights(list(table.index))

    @cached_property
    def _by_run(self) -> pd.DataFrame:
        return self.runs.groupby(["set", "instance", "seed", "label"])[DEVIATION].mean().unstack()

    @cached_property
    def _by_instance(self) -> pd.DataFrame:
        return self._by_run.groupby(["set", "instance"]).mean()
