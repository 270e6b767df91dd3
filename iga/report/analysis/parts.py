"""The part of a sweep on which a comparison rests."""

from collections.abc import Collection
from typing import NamedTuple

import pandas as pd


class Part(NamedTuple):
    """The combinations of the other settings that a comparison has, if it lacks some.

    Attributes
    ----------
    limits
        For each setting of which some values are missing, the values that are there.
    gaps
        The combinations within those limits that are missing too.
    """

    limits: dict[str, list[str]]
    gaps: list[dict[str, str]]


def part_of(levels: pd.DataFrame, used: Collection[str], names: list[str]) -> Part | None:
    """Find the part of a design that the `used` labels make up, apart from the named settings.

    None if they have every combination of the other settings that the design has.
    """
    others = levels.drop(columns=names).astype(object).fillna("")
    present, limits = others.loc[list(used)], {}
    for name in list(others):
        if present[name].nunique() < others[name].nunique():
            limits[name] = list(present[name].unique())
            others = others[others[name].isin(limits[name])]
    known = present.to_dict("records")
    gaps = [it for it in others.drop_duplicates().to_dict("records") if it not in known]
    return Part(limits, gaps) if limits or gaps else None
