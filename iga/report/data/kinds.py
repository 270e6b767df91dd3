"""Which question a study asks, as its configurations and instances show."""

from collections.abc import Collection
from enum import Enum, auto

import pandas as pd

from iga.library.catalogue import suites
from iga.library.published import EXACT_TITLES, LADDER, TITLES
from iga.report.naming.labels import Labelled
from iga.store.records import OWN


class Kind(Enum):
    """The kind of a study, which decides what its report opens with."""

    REPRODUCTION = auto()  # Do the paper's methods reach its figures?
    ABLATION = auto()  # What does each change do to the baseline?
    GRID = auto()  # Which settings matter, alone and in pairs?
    COMPARISON = auto()  # Who wins?


def is_reproduction(configurations: Collection[Labelled], runs: pd.DataFrame) -> bool:
    """Say whether these are the paper's methods, unchanged, on its instances.

    Other shipped solvers may stand beside all four of its variants, as in `iga reproduce`.
    """
    current = [labelled for labelled in configurations if labelled.is_current]
    variants = {labelled.variant for labelled in current}
    if not all(labelled.is_plain for labelled in current) or variants.isdisjoint(TITLES):
        return False
    if not (variants <= {*TITLES, *EXACT_TITLES} or variants >= set(LADDER)):
        return False
    return bool(runs["instance"].isin(suites()["paper"]).all() and (runs["origin"] != OWN).all())


def single_changes(design: pd.DataFrame, baseline: str) -> dict[str, str]:
    """Give the one setting in which each other label differs from the baseline.

    There are none unless every configuration of the design is one change away.
    """
    if baseline not in design.index or "variant" in design:
        return {}
    levels, changes = design.astype(object), {}
    unchanged = levels.loc[baseline]
    for label, line in levels.drop(baseline).iterrows():
        is_known = line.notna() & unchanged.notna()
        # A part that is replaced takes its settings with it, which is no further change.
        changed = list(line.index[is_known & (line != unchanged)])
        changed = changed or list(line.index[line.notna() != unchanged.notna()])
        if len(changed) != 1:
            return {}
        changes[label] = changed[0]
    return changes


def is_grid(design: pd.DataFrame) -> bool:
    """Say whether some setting was changed under several combinations of the others."""
    levels = design.astype(object).fillna("")
    for name in levels if len(levels.columns) > 1 else ():
        values = design[name].groupby([levels[other] for other in levels.columns.drop(name)])
        if (values.nunique() > 1).sum() > 1:
            return True
    return False
