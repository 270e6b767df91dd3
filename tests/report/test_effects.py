"""Which settings of a sweep mattered."""

import re
from itertools import product

import numpy as np
import pandas as pd
import pytest

import iga
from iga.report.analysis.analysis import Analysis
from iga.report.answers.opening import answer
from iga.report.data.results import Results
from iga.report.tables.factors import factors_table
from tests.report.made_up import made_up_runs, without_solution


def effects_of(runs):
    return Analysis(Results.of(runs)).effects


def opening(runs):
    return answer(Analysis(Results.of(runs)))


def test_each_settings_effect_is_averaged_over_the_others():
    runs = pd.concat(
        [
            made_up_runs(
                f"iga {a} {b}",
                variant="iga",
                changes={"a": a, "b": b},
                shift=a / 100 + 3 * b,
                noise=0,
            )
            for a in (200, 50, 110)
            for b in (False, True)
        ],
        ignore_index=True,
    )
    runs["varied"] = [{"a": "a", "b": "b"}] * len(runs)
    table = iga.factors(runs)
    assert list(zip(table.index, table["value"], table["effect"].round(9), strict=True)) == [
        ("b", "false", -1.5), ("b", "true", 1.5),
        ("a", "50", -0.7), ("a", "110", -0.1), ("a", "200", 0.8),
    ]  # fmt: skip
    assert effects_of(runs).heat_grid()[0].loc["true", "50"] == pytest.approx(28.5 + 3.5)

    # Averaged over all that is left, 200 would look better than the values that have a b=true.
    cell = runs["label"] == "iga 200 True"
    for gappy in (without_solution(runs, cell), runs[~cell]):
        effects = iga.factors(gappy)
        assert effects["effect"].round(9).tolist() == [-1.5, 1.5, -0.7, -0.1, 0.8]
        assert effects["configurations"].tolist() == [2, 2, 1, 1, 1]
        assert effects_of(gappy).heat_grid()[0].isna().to_numpy().sum() == 1
    effects = effects_of(without_solution(runs, runs["label"].str.endswith("True")))
    lines = factors_table(effects, Results.of(runs).names).lines
    assert [(*line[:2], line[-1]) for line in lines[-1:]] == [("b", "true", "worse")]


GRID = [dict(zip("abc", values, strict=True)) for values in product((1, 2), "xyz", (False, True))]


def simulated(rng, shift=lambda own: 0, instances=10, seeds=1, grid=GRID, is_skewed=False):
    """The instances differ far more than the settings do, and lie in sets of two sizes."""
    runs = pd.DataFrame(
        {"label": f"iga {own}", "settings": own, "instance": f"i{instance}", "seed": seed}
        | {"set": "AB"[instance < 3], "deviation_pct": instance + shift(own)}
        for own, instance, seed in product(grid, range(instances), range(seeds))
    )
    noise = rng.poisson(0.2, len(runs)) / 3 if is_skewed else rng.normal(0, 0.15, len(runs))
    runs["deviation_pct"] += noise
    facts = {"variant": "iga", "shipped": True, "current": True, "reference": 100.0}
    runs = runs.assign(**facts, cost=100 + runs["deviation_pct"], cpu_seconds=1.0)
    return runs.assign(changed=[list("abc")] * len(runs), varied=[list("abc")] * len(runs))


def named(effects):
    values, pairs = effects.of_values, effects.of_pairs
    settings = values.index[values["outcome"].isin(["better", "worse"])]
    return {*settings, *pairs.loc[pairs["outcome"] == "interact", "settings"]}


@pytest.mark.slow
@pytest.mark.parametrize(
    "size", [{}, {"instances": 3, "seeds": 5}, {"instances": 30, "is_skewed": True}], ids=str
)
def test_without_a_true_effect_few_sweeps_name_anything(size):
    rng = np.random.default_rng(0)
    assert sum(bool(named(effects_of(simulated(rng, **size)))) for _ in range(80)) <= 6


@pytest.mark.slow
@pytest.mark.parametrize(
    ("shift", "expected"),
    [
        (lambda own: 0.3 * own["a"], {"a"}),
        (lambda own: 0.3 * (own["b"] == "y") + 0.3 * own["c"], {"b", "c"}),
        (lambda own: 0.3 * (own["a"] - 1.5) * (1 if own["c"] else -1), {"a and c"}),
        (lambda own: (own["a"] - 1.5) * {"x": 0.44, "y": -0.1, "z": -0.34}[own["b"]], {"a and b"}),
    ],
)
def test_planted_effects_and_interactions_are_found(shift, expected):
    rng = np.random.default_rng(0)
    found = [named(effects_of(simulated(rng, shift))) for _ in range(10)]
    assert all(own >= expected for own in found)
    assert found.count(expected) >= 8


def test_the_answer_says_by_how_much_and_which_value_is_best():
    def shift(own):
        return (own["a"] - 1.5) * (2 if own["c"] else 6)

    runs = simulated(np.random.default_rng(0), shift, seeds=400)
    first, second, third, _ = opening(runs)
    assert re.fullmatch(
        r"a mattered on average \(p = 0.012\): 1 is best, and 2 is 4.0. points above it.", first
    )
    assert re.match(
        r"The effect of a .* 1 to 2, .* \+(2.0|1.9). points where c=true, .* c=false", second
    )
    assert third in (
        "No significant effect: b; no significant effect on average: c.",
        "No significant effect on average: c; no significant effect: b.",
    )
    table = iga.factors(runs)
    assert ((table["low"] + table["high"]) / 2).tolist() == pytest.approx(table["effect"].tolist())


def test_settings_that_were_changed_one_at_a_time_have_no_interactions():
    grid = [
        GRID[0],
        *(GRID[0] | change for change in ({"a": 2}, {"b": "y"}, {"b": "z"}, {"c": True})),
    ]
    runs = simulated(np.random.default_rng(0), lambda own: own["c"], grid=grid)
    assert named(effects_of(runs)) == {"c"}
    assert iga.interactions(runs)["outcome"].tolist() == ["too few to test"] * 3


def test_a_value_is_worse_only_if_it_is_behind_the_best():
    shifts = {"x": 0, "y": 0, "z": -3}
    runs = simulated(np.random.default_rng(0), lambda own: shifts[own["b"]])
    assert iga.factors(runs).loc["b", "outcome"].tolist() == ["worse", "worse", "better"]
    shifts = {"x": 0, "y": 0.01, "z": 3}
    runs = simulated(np.random.default_rng(0), lambda own: shifts[own["b"]])
    assert sorted(iga.factors(runs).loc["b", "outcome"]) == [
        "not told apart",
        "not told apart",
        "worse",
    ]
    assert "x and y are level, and z is 3.0" in opening(runs)[0]


AB = [{"a": a, "b": b, "c": False} for a in (0, 1) for b in (0, 1, 2)]


def test_a_value_that_is_added_later_leaves_the_others_their_whole_grid():
    def shift(own):
        return {0: 3, 1: 3.5 if own["b"] == 0 else 0, 2: 9}[own["a"]]

    grid = [*AB, {"a": 2, "b": 0, "c": False}]
    runs = simulated(np.random.default_rng(0), shift, instances=20, grid=grid)
    assert re.fullmatch(
        r"a mattered on average \(p < 0.001\): 1 is best, 1.8. points below 0, and 2 is [56]\... "
        r"above 0 \(2 is compared only where b=0\)\.",
        next(sentence for sentence in opening(runs) if sentence.startswith("a ")),
    )


def test_an_erratic_value_hides_no_clear_difference_between_the_others():
    rng = np.random.default_rng(0)
    grid = [{"a": a, "b": b, "c": False} for a in (1, 0, 2) for b in (0, 1)]
    runs = simulated(rng, lambda own: 3 * (own["a"] == 2), instances=12, grid=grid)
    is_erratic = runs["settings"].map(lambda settings: settings["a"] == 1)
    runs.loc[is_erratic, "deviation_pct"] += np.resize([-9, 12], is_erratic.sum())
    runs["cost"] = 100 + runs["deviation_pct"]
    assert re.match(
        r"a mattered \(p = 0.00.\): 0 and 1 are level, and 2 is worse", opening(runs)[0]
    )


def test_a_value_that_crashes_once_is_still_judged():
    runs = simulated(np.random.default_rng(0), lambda own: 3 * own["a"], instances=12, grid=AB)
    runs = without_solution(runs, (runs["instance"] == "i5") & runs["label"].str.contains("'a': 1"))
    assert opening(runs)[0].endswith(
        "0 is best, and 1 is worse than 0 (no size, as a mean is missing)."
    )
