"""Reductions and proofs, against brute force."""

import math

import numpy as np
import pytest
from scipy.linalg import block_diag

import iga
from iga.methods import covering
from iga.methods.bounds.multipliers import multipliers_for
from iga.methods.bounds.volume import VolumeAlgorithm
from iga.methods.engine.component import Component
from iga.methods.engine.incumbent import Incumbent
from iga.methods.exact.mip import solve_exactly
from iga.methods.presolve.ordering import breadth_first
from iga.methods.presolve.reductions import Presolve, Presolved
from iga.problem.generator import random_covering
from iga.solver.build import build
from iga.solver.variants import load_variant
from tests.support import brute_force, dense, optimum, random_costs, solved


def tiny_problem(seed, partition=False):
    """Rows of two or three columns, which leave gaps to the bound, and chances to fold."""
    rng = np.random.default_rng(seed)
    rows, columns = rng.integers(2, 9 if partition else 24), rng.integers(4, 13)
    lengths = rng.integers(2, 3 + seed % 3, (rows, 1))
    matrix = rng.random((rows, columns)).argsort(axis=1) < lengths
    spread = rng.integers(1, 9, columns) * 10.0 ** rng.integers(-9, 9, columns)
    costs = spread if seed % 4 == 0 else random_costs(rng, columns)
    return iga.Problem.from_matrix(matrix, costs, partition=partition)


def test_a_shuffled_path_is_renumbered_so_that_neighbours_are_close():
    places = np.random.default_rng(0).permutation(200)
    problem = iga.Problem.from_sets([{places[at], places[at + 1]} for at in places if at < 199])
    ordered = breadth_first(problem)
    assert sorted(ordered.originals) == list(range(199))
    assert max(np.ptp(ordered.columns(row)) for row in range(200)) <= 2


def test_reductions_keep_the_optimum_and_every_cover_lifts():
    shrunk = folded = 0
    for seed in range(600):
        problem = tiny_problem(seed)
        reduction = Presolved(problem)
        params = Presolve(least_entries=1, renumbered_size=1 if seed % 3 == 0 else 100)
        reduction.reduce(params, lambda: False)
        rest = reduction.rest
        least = brute_force(rest) if rest.n_rows else 0
        assert least + reduction.fixed_cost == pytest.approx(brute_force(problem), rel=1e-12, abs=0)
        parts = reduction.components
        covers = [
            np.unique([each.columns(row)[-1] for row in range(each.n_rows)]) for each in parts
        ]
        postsolved = reduction.postsolve(covers)
        own = sum(each.costs[cover].sum() for each, cover in zip(parts, covers, strict=True))
        assert dense(problem)[:, postsolved].any(axis=1).all()
        assert problem.costs[postsolved].sum() == pytest.approx(own + reduction.fixed_cost)
        shrunk += rest.n_rows < problem.n_rows
        folded += any(len(each.centres) for each in reduction._passes)
    assert shrunk > 400
    assert folded > 5


def test_components_are_solved_apart_and_joined(monkeypatch):
    parts = [random_covering(40, 300, 0.1, seed) for seed in range(3)]
    sets = [
        {(number, row) for row in part.rows(column)}
        for number, part in enumerate(parts)
        for column in range(part.n_columns)
    ]
    whole = iga.Problem.from_sets(sets, np.concatenate([part.costs for part in parts]))
    searched = []
    monkeypatch.setattr(covering, "Component", lambda *it: searched.append(it[0]) or Component(*it))
    result = iga.solve(whole, settings={"presolve.longest_row": 1})
    assert [part.n_rows for part in searched] == [40] * 3
    assert result.lower_bound <= result.cost == sum(map(optimum, parts))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("variant", "changes"),
    [
        ("iga_plus", {}),
        ("iga_plus", {"reductions": False, "local_search": None, "genetic.population": 2}),
        ("partition", {}),
        ("partition", {"closing": None}),
    ],
)
def test_no_proof_is_false(variant, changes):
    search, proofs = build(load_variant(variant, {"patience": 1e-9, **changes})), 0
    for seed in range(250):
        problem = tiny_problem(seed, variant == "partition")
        # A budget in seconds lets HiGHS try; that in evaluations ends the search where it fails.
        result, least = (
            solved(search, problem, seed, seconds=60, evaluations=300),
            brute_force(problem),
        )
        assert result.lower_bound <= least, seed
        assert result.cost == least or not result.proven_optimal, seed
        proofs += result.lower_bound >= result.cost
    assert proofs > 80


EXTREME_COSTS = [
    [1e12, 11, 20],
    [1e15, 1e12, 1e12 + 7, 11],
    [1e12 + math.pi, 2e12, 3e12 + 3, 1e12],
    [1, 1 + 1e-12, 1 + 3e-12],
    [5e-324, 1e-323, 2e-323],
    [5e-324, 0, 1, 1e100],
]


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("costs", EXTREME_COSTS, ids=str)
def test_extreme_costs_give_true_bounds_and_proofs(costs):
    solvers = {name: build(load_variant(name)) for name in ("iga_plus", "partition", "highs")}
    for seed in range(24):
        shape, own = tiny_problem(seed, partition=True), "partition" if seed % 3 else "iga_plus"
        drawn = np.random.default_rng(seed).choice(costs, shape.n_columns)
        problem = iga.Problem.from_matrix(dense(shape), drawn, partition=own == "partition")
        least, ours = brute_force(problem), solved(solvers[own], problem, seed)
        assert ours.lower_bound == ours.cost == least, seed
        assert solved(solvers["highs"], problem).lower_bound <= least, seed


def test_small_problems_end_with_a_proof_that_the_seed_repeats():
    for seed in range(12):
        rng = np.random.default_rng(seed)
        matrix = dense(random_covering(25, 70, 0.15, seed))
        costs = [np.ones(70), rng.integers(20, 71, 70), matrix.sum(axis=0) + rng.random(70)]
        problem = iga.Problem.from_matrix(matrix, costs[seed % 3])
        # With no local search to speak of, the tree has to find the optimum as well.
        weak = {"local_search": None, "genetic.population": 2, "patience": 1e-9}
        first, again, alone = (iga.solve(problem, settings=own) for own in ({}, {}, weak))
        assert first.proven_optimal
        assert first.cost == alone.cost == pytest.approx(optimum(problem))
        assert (first.columns, first.evaluations) == (again.columns, again.evaluations)


@pytest.mark.parametrize("partition", [False, True])
def test_the_bound_of_highs_holds_with_and_without_a_cut_off(partition):
    for seed in range(120):
        problem = tiny_problem(seed, partition)
        least = brute_force(problem)
        for below in (math.inf, least * 1.01 + 1e-12):
            bound = solve_exactly(problem, lambda _: None, lambda: False, {}, below)
            assert bound <= least, seed
            assert bound >= 0.999 * least or seed % 4 == 0  # Widely spread costs weaken it.


def test_a_time_limit_ends_at_a_proof_that_the_prices_alone_do_not_give():
    problem, settings = iga.read("demo21"), {"branch_and_bound": None}
    assert not iga.solve(problem, settings=settings).proven_optimal
    result = iga.solve(problem, time_limit=300, settings=settings)
    assert (result.cost, result.proven_optimal) == (optimum(problem), True)


def test_workers_share_a_true_result():
    for seed in range(10):
        problem = random_covering(40, 120, 0.15, seed)
        result = iga.solve(problem, workers=3, settings={"patience": 100_000})
        assert result.lower_bound <= optimum(problem) == result.cost


def test_a_proof_needs_one_of_each_component_and_the_bound_adds_up_theirs():
    settings = {"presolve.least_entries": 1, "presolve.longest_row": 1, "patience": 1e-9}
    search, open_gaps = (
        build(
            load_variant("iga_plus", settings | {"local_search": None, "branch_and_bound": None})
        ),
        0,
    )
    for seed in range(1, 60, 2):
        parts = tiny_problem(seed), tiny_problem(seed + 1000)
        costs = np.concatenate([part.costs for part in parts])
        whole = iga.Problem.from_matrix(block_diag(*map(dense, parts)), costs)
        result, least = solved(search, whole, seed), sum(map(brute_force, parts))
        bounds = [solved(search, part, seed).lower_bound for part in parts]
        assert result.lower_bound == pytest.approx(sum(bounds), rel=0.02), seed
        assert result.lower_bound <= least * (1 + 1e-9), seed
        open_gaps += not result.proven_optimal
    assert open_gaps > 3


@pytest.mark.parametrize("partition", [False, True])
def test_fixing_keeps_each_column_of_each_solution_within_the_cutoff(partition):
    fixed = 0
    for seed in range(1, 200, 2):
        problem = tiny_problem(seed, partition)
        subsets = np.arange(2**problem.n_columns)[:, None] >> np.arange(problem.n_columns) & 1
        times = subsets @ dense(problem).T
        solutions = subsets[((times >= 1) & (times <= problem.row_limit)).all(axis=1)]
        totals = solutions @ problem.costs
        of_rows = VolumeAlgorithm()(problem).of_rows
        of_rows *= np.random.default_rng(seed).uniform(0.9, 1.2, problem.n_rows)
        best = Incumbent(problem, multipliers_for(problem, of_rows))
        for cutoff in np.unique(totals)[:3] * (1 + 1e-9):
            unfixed = best.unfixed(cutoff)
            assert set(solutions[totals <= cutoff].nonzero()[1]) <= set(unfixed), seed
            fixed += len(unfixed) < problem.n_columns
        for columns in solutions[totals.argsort()[:4][::-1]]:
            best.offer(np.flatnonzero(columns))
            assert best.lower_bound <= totals.min() * (1 + 1e-9), seed
    assert fixed > 20


def test_a_bound_below_a_cutoff_says_nothing_of_dearer_solutions():
    problem = iga.Problem.from_sets([{0}, {0}], [5, 9])
    best = Incumbent(problem, multipliers_for(problem, np.zeros(1)))
    best.offer(np.array([1]))
    best.raise_bound(math.inf, up_to=3)
    assert (best.lower_bound, best.proven) == (3, False)
