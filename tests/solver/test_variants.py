import hashlib
import json

import pytest
from hydra import compose, initialize_config_dir
from omegaconf import OmegaConf

import iga
from iga.common.folders import CONF, EXTRA_CONF
from iga.problem.generator import planted_partitioning
from iga.solver.variants import flattened, load_variant, variant_names, variant_of
from iga.study.planning.plan import plan
from tests.support import DATA, write_files

GOLDEN = json.loads((DATA / "golden.json").read_text())


def pinned(variant, seed):
    problem = planted_partitioning(30, 300, 0) if variant == "partition" else iga.read("demo21")
    result = iga.solve(problem, variant, seed)
    path = hashlib.sha256(json.dumps(result.history["best_cost"]).encode()).hexdigest()[:8]
    return {"columns": result.columns, "evaluations": result.evaluations, "path": path}


@pytest.mark.parametrize("variant", GOLDEN)
def test_seeds_give_the_pinned_covers(variant):
    assert [pinned(variant, seed) for seed in range(3)] == GOLDEN[variant]


@pytest.mark.parametrize("variant", variant_names())
def test_solve_and_hydra_read_a_variant_alike(variant):
    with initialize_config_dir(str(CONF), version_base="1.3"):
        overrides = [f"variant={variant}", f"hydra.searchpath=['file://{EXTRA_CONF}']"]
        composed = OmegaConf.to_container(compose("config", overrides), resolve=True)["variant"]
    assert composed.pop("author") == load_variant(variant).author
    assert json.dumps(load_variant(variant).settings) == json.dumps(
        variant_of(variant, composed, None).settings
    )


def test_the_papers_variants_differ_as_the_paper_says():
    basic, new_cost, four, full = (
        dict(flattened(load_variant(name).settings))
        for name in ("basic", "new_cost", "four_criteria", "iga")
    )
    assert new_cost == basic | {"decoder.cost_term": "ranks"} != basic
    assert set(four) - set(new_cost) == {"decoder.weights.already_covered"}
    assert full == four | {"genetic.crossover": "gene"} != four
    printed = {
        "population": 200,
        "replacement.elite_share": 0.2,
        "crossover": "pux",
        "crossovers.pux.keep": 0.66,
        "mutation.rate": 0.015,
        "redraw_rate": 0.015,
        "stop.generations": 50,
    }
    assert {name: basic[f"genetic.{name}"] for name in printed} == printed


@pytest.mark.parametrize("name", ["four_criteria", "iga"])
def test_the_exact_variants_differ_in_the_fourth_criterion_alone(name):
    usual, exact = (dict(flattened(load_variant(it).settings)) for it in (name, f"{name}_exact"))
    del usual["decoder.weights.already_covered"], exact["decoder.weights.redundant_cost"]
    assert exact == usual | {"decoder.exact_c4": True} != usual


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"genetic.population": 0}, "variant.genetic: population must be a whole number"),
        ({"genetic.population": 2.5}, "population must be a whole number"),
        ({"genetic.mutation.rate": 2}, "rate must be a number from 0 to 1, not 2"),
        ({"genetic.crossovers.pux.keep": float("nan")}, "keep must be a number"),
        ({"genetic.crossover": "pmz"}, "Did you mean pmx"),
        ({"genetic.stop": 50}, "stop must be a block"),
        ({"genetic.replacement": "steady_state"}, "replacement must be a block"),
        ({"decoder.weights.cost": [60, 0]}, "weights.cost is reversed"),
        ({"decoder.weights.cost": [1, 2, 3]}, "must be a range"),
        ({"decoder.weights": {"redundant_cost": [0, 1]}}, "redundant_cost needs exact_c4"),
        ({"decoder.hill_climber": "no"}, "true or false"),
        ({"decoder._target_": "nowhere.Decoder"}, "nowhere"),
        ({"populaton": 5}, "Did you mean genetic.population"),
    ],
)
def test_nonsense_is_refused(settings, message):
    with pytest.raises(iga.InputError, match=message):
        iga.solve(iga.Problem.from_sets([{0}]), "iga", settings=settings)


def test_solve_and_a_study_read_a_users_file_alike(tmp_path):
    files = {
        "variant/small.yaml": "population: 7",
        "variant/size/large.yaml": "# @package variant.decoder\nscale: fixed",
        "variant/mine.yaml": "defaults: [iga, small@genetic, {size: large}, _self_]",
    }
    write_files(tmp_path, files)
    (job,) = plan(["variant=mine", "instances=demo11"], False, tmp_path).jobs
    settings = load_variant("mine", None, tmp_path).settings
    assert settings == job.settings.variant.settings
    assert (settings["genetic"]["population"], settings["decoder"]["scale"]) == (7, "fixed")
    assert job.configuration.changed == []


def test_a_mutation_without_a_rate_leaves_the_weights_at_the_papers(tmp_path):
    own = "{_target_: own_mutation.keep, _partial_: true, rate: null, per: null, partner: null}"
    write_files(
        tmp_path,
        {
            "own_mutation.py": "def keep(orders, rng): ...",
            "variant/kept.yaml": f"defaults: [iga, _self_]\ngenetic: {{mutation: {own}}}",
        },
    )

    def history(**settings):
        problem = iga.read("demo11")
        return iga.solve(problem, "kept", settings=settings, config_dir=tmp_path).history

    assert history() == history(**{"genetic.redraw_rate": 0.015})
    assert history() != history(**{"genetic.redraw_rate": 0.5})
