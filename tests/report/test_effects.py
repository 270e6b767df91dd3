"""Which settings of a sweep mattered."""

import re
from itertools import product

import numpy as np
import pandas as pd
import pytest

import iga
from iga.report.analysis.analysis import Analysis
from iga.report.data.results import Results
from iga.report.page.findings import findings
from iga.report.tables.factors import factors_table
from tests.report.made_up import made_up_runs, without_solution


def effects_of(runs):
    return Analysis(Results.of(runs)).effects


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
    assert effects_of(runs).heat_grid().loc["true", "50"] == pytest.approx(28.5 + 3.5)

    # Averaged over all that is left, 200 would look better than the values that have a b=true.
    cell = runs["label"] == "iga 200 True"
    for gappy in (without_solution(runs, cell), runs[~cell]):
        effects = iga.factors(gappy)
        assert effects["effect"].round(9).tolist() == [-1.5, 1.5, -0.7, -0.1, 0.8]
        assert effects["configurations"].tolist() == [2, 2, 1, 1, 1]
        assert effects_of(gappy).heat_grid().isna().to_numpy().sum() == 1
    effects = effects_of(without_solution(runs, runs["label"].str.endswith("True")))
    notes = factors_table(effects, Results.of(runs).names).notes
    assert "There is no such combination for b." in notes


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


@pytest.mark.parametrize(
    "size", [{}, {"instances": 3, "seeds": 5}, {"instances": 30, "is_skewed": True}], ids=str
)
def test_without_a_true_effect_few_sweeps_name_anything(size):
    rng = np.random.default_rng(0)
    assert sum(bool(named(effects_of(simulated(rng, **size)))) for _ in range(80)) <= 6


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
    first, second, third = findings(effects_of(runs), Results.of(runs).names)
    assert first == "a mattered (p = 0.012): 1 is best, 4.00 points of deviation below 2."
    assert re.match(
        r"The effect of a .* 1 to 2, .* \+(2.0|1.9). points with c=true, .* with false", second
    )
    assert re.fullmatch(r"No significant effect on average: (b, c|c, b)\.", third)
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
    assert sorted(iga.factors(runs).loc["b", "outcome"]) == ["better", "not told apart", "worse"]
