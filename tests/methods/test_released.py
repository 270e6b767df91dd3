"""The names and settings of our solvers in the releases mean what they did."""

import pytest

import iga
from iga.covering import Priced, Proof, Refinement, RowWeighting
from iga.pricing import Subgradient
from iga.solver import IgaPlus, PricedSearch
from iga.solver.build import build
from iga.solver.variants import load_variant
from tests.support import write_files


@pytest.mark.parametrize(
    ("variant", "old", "new", "value"),
    [
        ("iga_plus", "pricing.rounds", "bound.rounds", 7),
        ("iga_plus", "walk_work", "restarts.work_per_entry", 7),
        ("iga_plus", "local_search.price_weight", "local_search.multiplier_weight", 7),
        ("iga_plus", "decoder.weights.new_prices", "decoder.weights.new_rows", [1, 7]),
        ("iga_plus", "closing", "sub_mip", None),
        ("partition", "closing.pairs", "exact.pairs", 7),
        ("partition", "decoder.weights.surcharge", "decoder.weights.reduced_cost", [1, 7]),
    ],
)
def test_a_released_setting_is_todays(variant, old, new, value):
    changed = load_variant(variant, {old: value})
    assert changed == load_variant(variant, {new: value}) != load_variant(variant)


def test_released_classes_take_released_arguments():
    search = PricedSearch(
        "covering",
        Subgradient(5, 100, 60, 3e-4),
        10,
        None,
        Priced({"new_prices": [1, 2], "covered_prices": [0, 1]}, 12),
        RowWeighting(price_weight=7, tabu_steps=3),
        Refinement(0.3, 80),
        walks=1,
        walk_work=7,
        patience=9,
        closing=Proof(0.4, 50_000, 0.15),
    )
    assert (search.local_search.multiplier_weight, search.restarts.work_per_entry) == (7, 7)
    assert (search.presolve, search.crossover, search.sub_mip) == (None, None, IgaPlus().sub_mip)


def test_a_variant_that_was_built_from_the_released_files(tmp_path):
    parts = "part/genetic@_here_, part/priced_search@_here_, part/row_weighting@_here_"
    decoder = "{_target_: iga.covering.Priced, weights: {new_prices: [1, 3]}, candidates: 9}"
    write_files(tmp_path, {"variant/old.yaml": f"defaults: [{parts}, _self_]\ndecoder: {decoder}"})
    assert build(load_variant("old", None, tmp_path)).decoder.weights["new_rows"] == [1, 3]
    assert iga.solve(iga.read("demo11"), "old", config_dir=tmp_path).cost == 262


def test_a_sweep_over_a_released_setting_keeps_its_column(work, call):
    sweep = "variant=iga_plus", "variant.walk_work=1,2", "instances=demo11", "seeds=1", "workers=1"
    assert call("run", "-m", *sweep)[0] == 0
    runs = iga.load_runs()
    assert runs["walk_work"].tolist() == runs["restarts.work_per_entry"].tolist() == [1, 2]
    said = call("run", *sweep[:1], "variant.presolv=null", *sweep[2:])[2]
    assert "no setting variant.presolv. Did you mean presolve" in said


@pytest.mark.parametrize("part", [RowWeighting, Priced, Proof, IgaPlus])
def test_surplus_positional_arguments_are_refused(part):
    usual = list(vars(part()).values())
    assert part(*usual) == part()
    with pytest.raises(TypeError, match="positional"):
        part(*usual, 1)
