"""Which settings of a sweep mattered."""

import pandas as pd
import pytest

from iga.report.scoring.effects import factor_effects, heat_grid
from iga.report.scoring.names import Names
from iga.report.tables.factors import factors_table
from tests.report.made_up import made_up_runs, without_solution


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
    table = factor_effects(runs)
    assert list(zip(table.index, table["value"], table["effect"].round(9), strict=True)) == [
        ("b", "false", -1.5), ("b", "true", 1.5),
        ("a", "50", -0.7), ("a", "110", -0.1), ("a", "200", 0.8),
    ]  # fmt: skip
    assert heat_grid(runs, table).loc["true", "50"] == pytest.approx(28.5 + 3.5)

    # Averaged over all that is left, 200 would look better than the values that have a b=true.
    cell = runs["label"] == "iga 200 True"
    for gappy in (without_solution(runs, cell), runs[~cell]):
        effects = factor_effects(gappy)
        assert effects["effect"].round(9).tolist() == [-1.5, 1.5, -0.7, -0.1, 0.8]
        assert effects["configurations"].tolist() == [2, 2, 1, 1, 1]
        assert heat_grid(gappy, effects).isna().to_numpy().sum() == 1
    effects = factor_effects(without_solution(runs, runs["label"].str.endswith("True")))
    notes = factors_table(effects, Names(runs)).notes
    assert notes[-1] == "There is no such combination for b."
