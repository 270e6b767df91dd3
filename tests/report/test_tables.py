import numpy as np
import pytest

import iga
from iga.library.published import published_instances, published_sets
from iga.report.naming.labels import labels_of
from iga.report.naming.settings import varied_settings
from iga.store.records import Configuration


def published_as_runs(method, label="iga"):
    table = published_instances().query("label == @method")
    facts = {
        "problem": table["instance"],
        "n_rows": 1,
        "n_columns": 1,
        "reference_kind": "best known",
    }
    return table.assign(label=label, cpu_seconds=1.0, **facts)


@pytest.mark.parametrize("method", ["BeCh", "CFT", "IGA", "Basic"])
def test_table_3_aggregates_to_table_2(method):
    measured = iga.table2(published_as_runs(method))["IGA", "measured", "deviation %"]
    printed = published_sets().loc[method, "deviation_pct"].to_dict()
    if method == "Basic":
        printed["4"] = 0.21  # The paper prints 0.22.
    assert measured.round(2).to_dict() == printed


def test_published_figures_are_over_the_same_instances():
    runs = published_as_runs("IGA").query("instance in ('scp53', 'scp54') or set == 'H'")
    table = iga.table2(runs)
    bech, new_cost = (table[method, "published", "deviation %"] for method in ("BeCh", "New Cost"))
    assert bech.tolist() == pytest.approx([100 / 226, 0.63, (100 / 226 + 0.63) / 2])
    assert new_cost.tolist() == pytest.approx([np.nan, 4.55, np.nan], nan_ok=True)
    assert len(iga.table3(runs)) == 7


def test_a_changed_variant_does_not_stand_in_the_papers_column():
    table = iga.table2(published_as_runs("IGA", "iga population=50"))
    assert set(table["IGA"].columns.get_level_values(0)) == {"published"}


def test_a_method_that_lacks_an_instance_has_no_figure_for_that_set():
    basic = published_as_runs("Basic", "basic").query("instance != 'scpa3'")
    runs = basic.merge(published_as_runs("IGA"), how="outer")
    column = iga.table2(runs)["Basic", "measured", "deviation %"]
    assert list(column.index[column.isna()]) == ["A", "Overall"]


def test_different_settings_or_code_never_share_a_label():
    def configuration(population, changed=(), source="new"):
        return Configuration("iga", {"genetic.population": population}, list(changed), source)

    old, usual = configuration(200, source="old"), configuration(200)
    assert list(labels_of([old, usual, configuration(50, ["genetic.population"])]).values()) == [
        f"iga population=200 (older, {old.key[:6]})", "iga population=200", "iga population=50",
    ]  # fmt: skip
    rates = [
        Configuration(
            "iga", dict.fromkeys(["genetic.mutation.rate", "genetic.redraw_rate"], rate), [], ""
        )
        for rate in (0.1, 0.2)
    ]
    assert list(labels_of(rates).values()) == ["iga mutation.rate=0.1", "iga mutation.rate=0.2"]
    # The variant's own file was edited in between.
    assert list(labels_of([usual, configuration(99)]).values()) == [
        "iga population=200",
        "iga population=99",
    ]


def test_a_block_that_is_left_out_is_one_setting():
    usual = {"presolve.passes": 3, "presolve.share": 0.1, "rounds": 1}
    every = [
        Configuration("x", usual, [], ""),
        Configuration("x", {"presolve": None, "rounds": 1}, ["presolve"], ""),
    ]
    assert list(labels_of(every).values()) == ["x", "x presolve=null"]
    assert varied_settings(every) == ["presolve"]
