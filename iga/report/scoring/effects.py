"""Which setting of a sweep mattered: the effect of each, averaged over the others."""

from collections import Counter
from typing import Any

import numpy as np
import pandas as pd

from iga.report.scoring.shared import groups
from iga.report.scoring.summary import summary
from iga.report.scoring.titles import configurations
from iga.store.records import spelled

_MOST_CELLS_A_SIDE = 12
_COLUMNS = ["setting", "value", "configurations", "mean %", "effect", "CPU s"]


def design(runs: pd.DataFrame) -> pd.DataFrame:
    """A line for each current configuration, and for each varied setting its value as text."""
    table = configurations(runs)
    table = table[table["current"]]
    columns = {}
    for name in runs["varied"].iloc[0]:
        values = {
            label: settings.get(name)
            for label, settings in table["settings"].items()
            if name in settings or name.startswith("budget.")
        }
        levels = list(dict.fromkeys(map(spelled, sorted(values.values(), key=_order))))
        texts = pd.Series({label: spelled(value) for label, value in values.items()}, dtype=object)
        columns[name] = texts.astype(pd.CategoricalDtype(levels))
    if columns:
        variants = table["variant"].astype(pd.CategoricalDtype(table["variant"].unique()))
        columns = {"variant": variants, **columns}
    varied = {name: values for name, values in columns.items() if values.nunique() > 1}
    return pd.DataFrame(varied, table.index)


def factor_effects(runs: pd.DataFrame) -> pd.DataFrame:
    """A line for each value of each setting. The setting that matters most comes first."""
    levels, blocks = design(runs), []
    figures = summary(groups(runs)[0])[["mean %", "CPU s"]].reindex(levels.index)
    for name, values in levels.items():
        fair = figures[_in_whole_combinations(levels, [name], figures["mean %"])]
        grouped = fair.groupby(values.reindex(fair.index), observed=False)
        block = grouped.mean().assign(configurations=grouped.size(), setting=name)
        block["effect"] = block["mean %"] - block["mean %"].mean()
        blocks.append(block.assign(value=list(block.index))[_COLUMNS])
    blocks.sort(key=lambda block: -np.nan_to_num(block["effect"].max() - block["effect"].min()))
    table = pd.concat(blocks) if blocks else pd.DataFrame(columns=_COLUMNS)
    return table.set_index("setting")


def heat_grid(runs: pd.DataFrame, factors: pd.DataFrame) -> pd.DataFrame | None:
    """Mean deviation by the two settings that matter most, if there are two with few values."""
    counts = factors.groupby("setting", sort=False).size()
    names = list(counts.index[counts <= _MOST_CELLS_A_SIDE])[:2]
    if len(names) < 2:
        return None
    means = summary(groups(runs)[0])["mean %"].dropna()
    levels = design(runs)[lambda table: table.index.isin(means.index)]
    means = means.reindex(levels.index)
    fair = means.where(_in_whole_combinations(levels, names, means))
    grid = fair.groupby([levels[name] for name in names], observed=False).mean().unstack()
    return grid.sort_index().sort_index(axis=1) if grid.notna().any(axis=None) else None


def _in_whole_combinations(levels: pd.DataFrame, names: list[str], means: pd.Series) -> pd.Series:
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
