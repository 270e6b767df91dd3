"""A sweep's design: each configuration's value of each setting that varies."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from iga.report.naming.labels import Labelled
from iga.report.naming.settings import comparable_form, value_of
from iga.store.edits import IMPORTED
from iga.store.records import BUDGET, spelled


def design(configurations: Iterable[Labelled], varied: Iterable[str]) -> pd.DataFrame:
    """Tabulate each current configuration's value of each setting that varies, as text."""
    # An import's difference in code would pass for a setting's effect.
    swept = [each for each in configurations if each.is_current and each.mark != IMPORTED]
    labels = pd.Index([labelled.label for labelled in swept], name="label")
    columns = {name: _levels_of(name, swept) for name in varied}
    if columns:
        variants = pd.Series([labelled.variant for labelled in swept], labels)
        columns = {"variant": variants.astype(pd.CategoricalDtype(variants.unique())), **columns}
    return pd.DataFrame({name: it for name, it in columns.items() if it.nunique() > 1}, labels)


def _levels_of(name: str, configurations: list[Labelled]) -> pd.Series:
    """Spell each label's value of one setting. The categories stand in the order of the values."""
    values = {}
    for labelled in configurations:
        settings = labelled.configuration.settings
        if name in (*settings, *BUDGET) or value_of(name, settings):
            values[labelled.label] = value_of(name, settings)
    spellings: dict[str, str] = {}  # Equal values share the first spelling.
    for value in sorted(values.values(), key=_order):
        spellings.setdefault(comparable_form(value), spelled(value))
    texts = {label: spellings[comparable_form(value)] for label, value in values.items()}
    return pd.Series(texts, dtype=object).astype(pd.CategoricalDtype(list(spellings.values())))


def in_whole_combinations(levels: pd.DataFrame, names: list[str], means: pd.Series) -> pd.Series:
    """Mark the configurations that compare the named settings fairly.

    They lie in a combination of the other settings in which every value of the named ones has a
    mean.
    """
    values = {label: tuple(line) for label, *line in levels[names].dropna().itertuples()}
    others = levels.drop(columns=names).astype(object).fillna("")
    combinations = {label: tuple(line) for label, *line in others.itertuples()}
    with_mean = {(combinations[label], values[label]) for label in values if pd.notna(means[label])}
    counts, needed = Counter(combination for combination, _ in with_mean), len({*values.values()})
    is_whole = [label in values and counts[combinations[label]] == needed for label in levels.index]
    return pd.Series(is_whole, levels.index, bool)


def _order(value: Any) -> tuple[list[float], str]:
    """Give a sorting key that puts numbers and ranges by size, and then texts by the alphabet."""
    parts = value if isinstance(value, list) else [value]
    is_numeric = all(isinstance(part, int | float) for part in parts)
    return (parts if is_numeric else [np.inf]), spelled(value)
