from itertools import product

import numpy as np
import pytest

import iga
from iga.methods.search.automorphisms import Automorphisms
from iga.methods.search.symmetry import orbits_of, quotient
from iga.solver.build import build
from iga.solver.variants import load_variant
from tests.methods.test_automorphisms import found_in, hamming, shuffled_circulant
from tests.support import dense, random_problem, solved


def test_orbits_are_the_cycles():
    assert orbits_of(np.array([3, 1, 4, 5, 2, 0])).tolist() == [0, 1, 2, 0, 2, 0]


def test_the_quotient_has_the_same_covers_and_costs_for_any_orbits():
    for seed in range(40):
        problem, rng = random_problem(seed), np.random.default_rng(seed)
        orbits = np.unique(rng.integers(6, size=problem.n_columns), return_inverse=True)[1]
        smaller = quotient(problem, orbits)
        choices = np.array(list(product([0, 1], repeat=smaller.n_columns)))
        is_cover = (choices @ dense(smaller).T).all(axis=1)
        assert (is_cover == (choices[:, orbits] @ dense(problem).T).all(axis=1)).all()
        assert np.allclose(choices @ smaller.costs, choices[:, orbits] @ problem.costs)


def test_the_quotient_keeps_one_row_of_each_orbit():
    smaller = quotient(hamming(2, 4), orbits_of(np.arange(16)[::-1].copy()))
    assert (smaller.n_rows, smaller.n_columns) == (8, 8)


@pytest.mark.slow
def test_it_finds_the_best_known_code_for_seven_football_matches():
    with_it, without = (
        solved(build(load_variant(name)), hamming(3, 7), evaluations=400_000).cost
        for name in ("iga_plus", "plus_no_symmetry")
    )
    assert with_it == 186 < without


def test_a_seed_fixes_the_cover_of_a_symmetric_problem():
    solver = build(load_variant("iga_plus"))
    one, other = (solved(solver, hamming(3, 5), evaluations=50_000) for _ in range(2))
    assert list(one.columns) == list(other.columns)


def test_the_bound_of_a_quotient_is_never_taken_for_the_problem():
    for seed in range(15):
        problem = shuffled_circulant(np.random.default_rng(seed))
        assert found_in(problem)
        early = {"restarts.head_start": 1, "branch_and_bound": None, "presolve": None}
        result = iga.solve(problem, seed=seed, settings=early)
        assert result.lower_bound <= iga.solve(problem, "highs").cost <= result.cost


def test_a_regular_problem_without_symmetry_gets_limited_work(monkeypatch):
    rng, spent, find = np.random.default_rng(0), [], Automorphisms.find

    def counted(*arguments):
        for work in find(*arguments):
            spent.append(work)
            yield work

    monkeypatch.setattr(Automorphisms, "find", counted)
    rows = [rng.permutation(600).reshape(-1, 4) for _ in range(4)]
    problem = iga.Problem.from_matrix([np.isin(range(600), row) for row in np.concatenate(rows)])
    solver = build(load_variant("iga_plus", {"symmetry.most_finding": 1_000_000}))
    solved(solver, problem, evaluations=200_000)
    assert sum(spent[:-1]) <= 1_000_000 < sum(spent)
