"""A sweep's design: each configuration's value of each setting that varies."""

from collections import Counter
from typing import Any

import numpy as np
import pandas as pd

from iga.common.columns import OTHERS_CODE
from iga.report.naming.labels import value_of
from iga.report.naming.titles import configurations
from iga.store.records import BUDGET, spelled


def design(runs: pd.DataFrame) -> pd.DataFrame:
    """A line for each current configuration, and for each varied setting its value as text."""
    table = configurations(runs)
    table = table[table["current"]]
    if OTHERS_CODE in table:  # Its difference in code would pass for a setting's effect.
        table = table[~table[OTHERS_CODE]]
    columns = {}
    for name in runs["varied"].iloc[0]:
        values = {
            label: value_of(name, settings)
            for label, settings in table["settings"].items()
            if name in (*settings, *BUDGET) or value_of(name, settings)
        }
        levels = list(dict.fromkeys(map(spelled, sorted(values.values(), key=_order))))
        texts = pd.Series({label: spelled(value) for label, value in values.items()}, dtype=object)
        columns[name] = texts.astype(pd.CategoricalDtype(levels))
    if columns:
        variants = table["variant"].astype(pd.CategoricalDtype(table["variant"].unique()))
        columns = {"variant": variants, **columns}
    varied = {name: values for name, values in columns.items() if values.nunique() > 1}
    return pd.DataFrame(varied, table.index)


def in_whole_combinations(levels: pd.DataFrame, names: list[str], means: pd.Series) -> pd.Series:
    """Which configurations lie where the other settings give every value of these a mean."""
    values = {label: tuple(line) for label, *line in levels[names].dropna().itertuples()}
    others = levels.drop(columns=names).astype(object).fillna("")
    combinations = {label: tuple(line) for label, *line in others.itertuples()}
    with_mean = {(combinations[label], values[label]) for label in values if pd.notna(means[label])}
    counts, needed = Counter(combination for combination, _ in with_mean), len({*values.values()})
    is_whole = [label in values and counts[combinations[label]] == needed for label in levels.index]
    return pd.Series(is_whole, levels.index, bool)


def _order(value: Any) -> tuple[list[float], str]:
    parts = value if isinstance(value, list) else [value]
    is_numeric = all(isinstance(part, int | float) for part in parts)
    return (parts if is_numeric else [np.inf]), spelled(value)
