"""What qualifies an ablation's answer."""

import numpy as np
import pandas as pd
import pytest

from iga.report.analysis.analysis import Analysis
from iga.report.answers.remarks import remarks
from iga.report.data.results import Results
from tests.report.made_up import made_up_runs

WITHOUT = "decoder.without"


def remarks_on(losses, top_of_c3=1):
    """On an ablation in which leaving out each criterion loses so much on each instance."""
    weights = {"decoder.weights.newly_covered": [0, 4000], "decoder.weights.size": [0, top_of_c3]}
    frames = []
    for criterion, loss in {None: 0, **losses}.items():
        changes = weights | {WITHOUT: criterion}
        runs = made_up_runs(
            f"iga {criterion}", variant="iga", changes=changes, instances=10, seeds=1, noise=0
        )
        frames.append(runs.assign(deviation_pct=runs["deviation_pct"] + loss))
    runs = pd.concat(frames, ignore_index=True)
    runs = runs.assign(cost=100 + runs["deviation_pct"], varied=[{WITHOUT: WITHOUT}] * len(runs))
    return " ".join(remarks(Analysis(Results.of(runs))))


@pytest.mark.parametrize(
    ("loss", "top", "is_said"), [(0, 1, True), (0, 400, False), (np.arange(1, 11), 1, False)]
)
def test_a_criterion_without_effect_is_called_a_tie_breaker_if_its_weight_is_tiny(
    loss, top, is_said
):
    assert ("only breaks ties" in remarks_on({"C3": loss}, top)) == is_said


def test_a_change_that_only_the_correction_hides_is_named():
    nearly = np.array([-1, -2, -3, 4, 5, 6, 7, 8, 9, 10])  # Alone, it has p = 0.027.
    assert "Not ruled out: iga C2." in remarks_on({"C2": nearly, "C1a": 0, "C1b": 0})
    assert "Not ruled out" not in remarks_on({"C2": nearly})
