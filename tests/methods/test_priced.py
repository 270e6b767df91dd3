import numpy as np
import pytest

import iga
from iga.covering import Refinement
from iga.library.catalogue import catalogue
from iga.problem.generator import random_covering
from iga.solver.build import build
from iga.solver.clock import Clock
from iga.solver.result import perform
from iga.solver.run import Run
from iga.solver.variants import flattened, load_variant, variant_names
from tests.support import dense, needs_orlib, optimum, random_problem, solved

NO_TREE = {"branch_and_bound": None}
COVERING = [
    name for name in variant_names() if name not in ("partition", "cft", "highs", "ortools")
]
QUICKLY = {
    "genetic.population": 7,
    "genetic.stop.generations": 2,
    "patience": 1000,
    "decodings": 50,
    "children": 50,
}


class Ticking(Clock):
    """Time passes by a second with each look at the clock, so that no test depends on speed."""

    looks = 0

    @property
    def wall_seconds(self):
        self.looks += 1
        return self.looks


@pytest.mark.slow
@pytest.mark.parametrize("hurried", [False, True])
def test_bound_and_proof_agree_with_highs(hurried):
    """A hurried search ends at poor covers, which is where a false proof would show."""
    changes = (
        {"patience": 1e-9, "local_search": None, "genetic.population": 2, "reductions": False}
        | NO_TREE
        if hurried
        else {}
    )
    search, proofs, misses = build(load_variant("iga_plus", changes)), 0, 0
    for seed in range(150):
        problem = random_problem(seed, most_rows=30, most_columns=40)
        result, best = solved(search, problem, seed), optimum(problem)
        assert result.lower_bound <= best * (1 + 1e-9), seed
        assert best <= result.cost * (1 + 1e-9), seed
        is_optimal = result.cost == pytest.approx(best, rel=1e-9)
        assert is_optimal or not result.proven_optimal, seed
        proofs += result.proven_optimal
        misses += not is_optimal
    assert proofs > 50
    assert (misses > 0) == hurried


@pytest.mark.parametrize("variant", COVERING)
def test_every_variant_copes_with_tiny_problems_and_pays_for_nothing_useless(variant):
    own = dict(flattened(load_variant(variant).settings))
    search = build(load_variant(variant, {key: QUICKLY[key] for key in QUICKLY if key in own}))
    for seed in range(40):
        problem = random_problem(seed, most_rows=4, most_columns=6)
        chosen = dense(problem)[:, solved(search, problem, seed).columns]
        times_covered = chosen.sum(axis=1)
        assert times_covered.min() >= 1
        assert (chosen[times_covered == 1].sum(axis=0) >= 1).all()


@pytest.mark.parametrize(
    "costs", [[0, 0, 0], [1e-300] * 3, [1e100, 1e100, 1e-9], [2**60, 2**60, 3]]
)
@pytest.mark.parametrize("variant", ["iga_plus", "basic"])
def test_extreme_costs(costs, variant):
    problem = iga.Problem.from_sets([{0, 1}, {1, 2}, {0, 2}], costs)
    assert iga.solve(problem, variant).cost == pytest.approx(
        sum(sorted(costs)[:2]), rel=1e-9, abs=0
    )


def test_a_proof_ends_the_search_whatever_the_time_limit():
    result = iga.solve(iga.Problem.from_sets([{0}, {1}, {0, 1}], [2, 2, 3]), time_limit=1e6)
    assert (result.columns, result.proven_optimal, result.gap_pct) == ([2], True, 0)


@pytest.mark.parametrize("variant", ["iga_plus", "plus_no_genetic", "iga"])
@pytest.mark.parametrize("limit", [1, 30, 150])
def test_the_search_ends_within_a_few_looks_of_its_limit(variant, limit):
    clock, problem = Ticking(), iga.read("demo31")
    search = build(
        load_variant(variant, {"patience": 1, "closing": None} if "plus" in variant else {})
    )
    assert perform(search, Run(problem, 0, time_limit=limit, clock=clock)).feasible
    assert 0.85 * limit <= clock.looks <= limit + 25


@pytest.mark.parametrize("variant", ["iga", "iga_plus", "bech", "annealing"])
@pytest.mark.parametrize("budget", [1, 777, 20_000])
def test_a_budget_of_evaluations_is_spent_and_no_more(variant, budget):
    endless = random_covering(200, 2000, 0.1, 0) if variant == "iga_plus" else iga.read("demo21")
    result = solved(build(load_variant(variant)), endless, evaluations=budget)
    assert result.evaluations == budget
    assert result.trace[-1].cost == result.cost
    assert [step.evaluations for step in result.trace] == sorted(
        step.evaluations for step in result.trace
    )


def test_pruning_changes_no_cover():
    problem, quick = iga.read("demo11"), {"genetic.stop.generations": 3}
    for variant in ("basic", "iga"):
        usual = iga.solve(problem, variant, settings=quick)
        whole = iga.solve(problem, variant, settings=quick | {"decoder.pruning": False})
        assert (usual.columns, usual.history) == (whole.columns, whole.history)


def test_refinement_keeps_covers_and_bounds_valid(monkeypatch):
    calls, fix = [], Refinement.fix
    monkeypatch.setattr(Refinement, "fix", lambda *given: calls.append(1) or fix(*given))
    always = {"refinement.widest_gap": 1, "refinement.least_excess": 0, "presolve": None}
    for seed in range(10):
        problem = random_covering(40, 120, 0.15, seed)
        result = iga.solve(problem, settings={"patience": 2_000_000, **always, **NO_TREE})
        assert result.lower_bound <= optimum(problem) == result.cost
    assert calls


def test_fixed_weights_do_not_move():
    result = iga.solve(iga.read("demo11"), "iga", settings={"fixed_weights": True})
    assert np.ptp(result.history["weight.cost"]) == 0
    assert max(result.history["spread.cost"]) < 1e-9


@needs_orlib
@pytest.mark.parametrize(
    "name", ["scp41", "scp52", "scpb3", "scpd3", "scpnrf5", "scpe1", "scpcyc06"]
)
def test_best_known_costs_are_reached(name):
    assert iga.solve(iga.read(name)).cost == catalogue()[name].best_known


def test_the_searches_of_a_large_cover_repeat_from_the_seed():
    rng = np.random.default_rng(0)
    problem = iga.Problem.from_sets([set(rng.integers(1200, size=5)) for _ in range(4000)])
    search = build(load_variant("iga_plus", {"restarts.work_per_entry": 1}))
    first, again = (solved(search, problem, evaluations=300_000) for _ in range(2))
    assert (first.columns, first.evaluations) == (again.columns, 300_000)
