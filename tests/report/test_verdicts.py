import numpy as np
import pandas as pd
import pytest
from scipy import stats

import iga
from iga.library.published import EXACT
from iga.report.analysis.statistics import MARGIN, Check, holm, judge
from iga.report.data.results import Results
from iga.report.paper import readings
from iga.report.paper.claims import CLAIMS, EXACT_CLAIMS
from iga.report.paper.verdicts import judge_claim
from tests.report.made_up import made_up_runs


def history(effect):
    def one(rng):
        def series(start, early, late):
            values = np.array([0, early, early, late, late]) + rng.normal(0, 0.01, 5)
            return start + values

        # With no effect, each share sits on its threshold.
        one_point = series(1 / 3, -0.2 * effect, 1 / 6 + 0.3 * effect)
        cost = series(0.5, -0.2 * effect, 0.2 * effect)
        return {
            "generation": [0, 1, 25, 75, 100],
            "share.one_point": one_point,
            "weight.cost": cost,
            "weight.size": 1 - cost,
        }

    return one


def runs_for(number, effect):
    """Runs in which the claim is true (1), reversed (-1) or neither (0)."""
    arms = CLAIMS[number - 1].arms
    # Claim 9 is true or false from the margin, and from half of the time.
    shift, calls = (MARGIN, 0.5) if number >= 9 else (0, 1)
    # How far behind the claimed winner each arm is.
    behind = {1: [3, 2, 1, 0], 4: [0, 1, 1, 1]}.get(number, [0, 1])
    return pd.concat(
        made_up_runs(
            name,
            shift=(effect - shift) * places,
            calls=(1.5**effect / calls) ** places,
            history=history(effect),
            variant=arm.variant,
            changes={"budget.seconds": 1} if number == 10 else dict(arm.changes),
        )
        for (name, arm), places in zip(arms.items(), behind, strict=False)
    )


@pytest.mark.parametrize("number", range(1, len(CLAIMS) + 1))
@pytest.mark.parametrize(
    ("effect", "verdict"), [(1, "supported"), (-1, "contradicted"), (0, "inconclusive")]
)
def test_each_claim_gets_each_verdict(number, effect, verdict):
    assert set(
        judge_claim(CLAIMS[number - 1], Results.of(runs_for(number, effect)))["claim verdict"]
    ) == {verdict}


def changes_of(arm):
    """An arm that takes any budget gets one second."""
    return {name: 1 if name == "budget.seconds" else it for name, it in arm.changes.items()}


@pytest.mark.parametrize("claim", CLAIMS)
def test_runs_with_other_settings_are_no_evidence(claim):
    runs = pd.concat(
        made_up_runs(
            name, variant=arm.variant, changes={**changes_of(arm), "genetic.population": 5}
        )
        for name, arm in claim.arms.items()
    )
    assert judge_claim(claim, Results.of(runs))["claim verdict"].tolist() == ["not run"]


@pytest.mark.parametrize(
    ("centre", "spread", "count", "verdict"),
    [
        (0, 0.1, 30, "supported"),
        (0.1, 0.01, 30, "supported"),  # A sure difference, but a small one.
        (0, 3, 30, "inconclusive"),  # A large p-value is no equivalence.
        (1, 0.1, 30, "contradicted"),
        (0, 0, 5, "inconclusive"),
    ],
)
def test_differing_little_needs_the_margin(centre, spread, count, verdict):
    differences = centre + spread * np.linspace(-1, 1, count)
    assert judge([Check("", differences, "near", "")])["verdict"].item() == verdict


def test_holm():
    assert holm([0.01, 0.04, 0.03, 0.005, 0.9]) == pytest.approx([0.04, 0.09, 0.09, 0.025, 0.9])


def test_the_correction_can_overturn_a_lone_verdict():
    weak = Check("", -np.arange(1.0, 7), "below", "")  # p = 2/64
    assert judge([weak])["verdict"].tolist() == ["supported"]
    assert judge([weak, weak])["verdict"].tolist() == ["inconclusive"] * 2


def test_compare_pairs_on_what_both_have():
    runs = pd.concat([made_up_runs("mine", shift=-0.5, instances=12), made_up_runs("iga")])
    (line,) = iga.compare(runs).itertuples()
    assert (line.check, line.instances, line.verdict) == ("mine beats iga", 12, "supported")
    assert line.low < line.effect == pytest.approx(-0.5, abs=0.03)
    assert line.effect < line.high < -0.4


@pytest.mark.parametrize("number", range(1, len(CLAIMS) + 1))
def test_one_reading_is_no_evidence_for_the_other(number):
    runs, claim = runs_for(number, 1), EXACT_CLAIMS[number - 1]
    assert judge_claim(claim, Results.of(runs))["claim verdict"].tolist() == ["not run"]
    exact = runs.replace({"variant": EXACT})
    assert set(judge_claim(claim, Results.of(exact))["claim verdict"]) == {"supported"}
    assert judge_claim(CLAIMS[number - 1], Results.of(exact))["claim verdict"].tolist() == [
        "not run"
    ]


@pytest.mark.parametrize("exact_c4", [False, True])
def test_verdicts_come_from_the_store(demo, exact_c4):
    found = iga.verdicts(demo, exact_c4=exact_c4).groupby("claim")["claim verdict"].first()
    assert list(found.index[found == "not run"]) == [2, 3, 4, 8]


def test_the_share_of_readings_in_which_a_claim_holds():
    runs = pd.concat(
        made_up_runs(
            f"{variant} {reading}",
            variant=variant,
            changes={"reading": reading},
            shift=place * (1 if reading == 0 else -1),
            history=history(1),
            instances=2,
        )
        for reading in range(4)
        for place, variant in enumerate(("basic", "new_cost", "four_criteria", "iga"))
    )
    default = pd.DataFrame(
        {"claim": [1, 5, 6, 7], "check": "", "verdict": "", "claim verdict": "x"}
    )
    drawn = readings.under_readings(runs)
    shares = readings.claim_shares(drawn, default, CLAIMS)
    assert shares.loc[1, "share %"].tolist() == [75] * 4
    assert shares.loc[5, "share %"].tolist() == [100] * 3


def test_a_small_sample_with_ties_gets_the_exact_p_of_wilcoxons_test():
    def signed_ranks(sample):
        return stats.rankdata(np.abs(sample))[sample > 0].sum()

    for seed in range(20):
        sample = np.random.default_rng(seed).choice([-2, -1, 1, 1, 2, 3], 2 + seed % 5) * 1.0
        exact = stats.permutation_test([sample], signed_ranks, permutation_type="samples")
        assert judge([Check("", sample, "below", "")])["Holm p"][0] == pytest.approx(exact.pvalue)
