"""Two configurations compared instance by instance, over the seeds that both have."""

import numpy as np
import pandas as pd

from iga.common import checks
from iga.common.arrays import Floats
from iga.report.statistics import Check, judge

POINTS = "points of deviation"


def compare(runs: pd.DataFrame, baseline: str | None = None) -> pd.DataFrame:
    """Test whether each configuration beats the baseline: `iga` if present, else the first."""
    labels = list(dict.fromkeys(runs["label"]))
    if baseline is None:
        baseline = "iga" if "iga" in labels else labels[0]
    checks.one_of("the baseline", baseline, labels)
    own = {label: runs[runs["label"] == label] for label in labels}
    return judge(
        [
            beats(f"{label} beats {baseline}", own[label], own[baseline])
            for label in labels
            if label != baseline
        ]
    )


def beats(statement: str, first: pd.DataFrame, second: pd.DataFrame) -> Check:
    return Check(statement, _deviation_differences(first, second), "below", POINTS)


def differs_little(statement: str, first: pd.DataFrame, second: pd.DataFrame) -> Check:
    return Check(statement, _deviation_differences(first, second), "near", POINTS)


def is_quicker(statement: str, first: pd.DataFrame, second: pd.DataFrame) -> Check:
    """In decoder calls, which unlike seconds do not depend on the machine or its load."""
    ours, theirs = _paired_means(first, second, "evaluations")
    return Check(statement, 100 * np.log(ours / theirs), "below", "log % of decoder calls")


def _deviation_differences(first: pd.DataFrame, second: pd.DataFrame) -> Floats:
    ours, theirs = _paired_means(first, second, "deviation_pct")
    return ours - theirs


def _paired_means(first: pd.DataFrame, second: pd.DataFrame, column: str) -> tuple[Floats, Floats]:
    wanted = ["instance", "seed", column]
    pairs = first[wanted].merge(second[wanted], on=["instance", "seed"]).dropna()
    means = pairs.groupby("instance")[[f"{column}_x", f"{column}_y"]].mean().to_numpy(float)
    return means[:, 0], means[:, 1]
