"""Each of the paper's methods: its published overall deviation, beside the measured one."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from iga.library.published import EXACT, TITLES
from iga.report.analysis.sets import OVERALL
from iga.report.analysis.statistics import MARGIN
from iga.report.data.results import Results
from iga.report.paper.tables import DEVIATION, by_set_frame

PUBLISHED_SEEDS = 10  # The paper gives the best of so many runs.
_READ_AS = {exact: name for name, exact in EXACT.items()}


class Twin(NamedTuple):
    """A method's two overall deviations, in %. One that is not known is NaN."""

    label: str
    title: str  # Of the published method.
    published: float
    measured: float
    is_exact: bool  # Whether the measured one is of the reading with the exact C4.


def twins(results: Results) -> list[Twin]:
    """Pair each unchanged method of the paper with its published figure for the same instances."""
    overall, pairs = by_set_frame(results).loc[OVERALL], []
    for label, labelled in results.configurations.items():
        title = TITLES.get(_READ_AS.get(labelled.variant, labelled.variant))
        if labelled.is_plain and title:
            published = overall.get((title, "published", DEVIATION), np.nan)
            measured = overall[results.titles[label], "measured", DEVIATION]
            pairs.append(Twin(label, title, published, measured, labelled.variant in _READ_AS))
    return sorted(pairs, key=lambda twin: list(TITLES.values()).index(twin.title))


def agrees(published: float, measured: float) -> bool:
    """Say whether two deviations, as they are printed, lie within the margin of each other."""
    return bool(round(abs(round(published, 2) - round(measured, 2)), 2) <= MARGIN)


def seed_counts(results: Results, labels: list[str]) -> pd.Series:
    """Count the seeds that Table 2 has of these labels on each instance, with 0 for none."""
    runs = results.same_seeds
    wanted = pd.MultiIndex.from_product([labels, runs["instance"].unique()])
    return runs.groupby(["label", "instance"]).size().reindex(wanted, fill_value=0)
