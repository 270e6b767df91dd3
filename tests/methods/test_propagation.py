from itertools import product

import numpy as np
import pytest

import iga
from iga.methods.engine.deadline import SearchDeadline
from iga.methods.search.propagation import BeliefPropagation, _exp2, _stages, _sweep
from iga.solver.build import build
from iga.solver.run import Run
from iga.solver.variants import load_variant
from tests.support import dense, random_problem, solved


def random_tree(rng):
    """Each further row has one earlier column and some new ones, so there is no cycle."""
    rows, n_columns = [], 1
    while n_columns < 9:
        new = rng.integers(1, 4)
        rows.append([rng.integers(n_columns), *range(n_columns, n_columns + new)])
        n_columns += new
    return np.array([np.isin(range(n_columns), row) for row in rows])


def test_the_odds_are_exact_on_a_tree():
    for seed in range(20):
        rng = np.random.default_rng(seed)
        matrix = random_tree(rng)
        priors, lists = np.exp(-20 * rng.random(matrix.shape[1])), iga.Problem.from_matrix(matrix)
        odds, messages = priors.copy(), np.ones(matrix.sum())
        for _ in range(20):
            _sweep(lists.columns_of, messages, odds, 0.0, np.empty((4, 3)))

        choices = np.array(list(product([0, 1], repeat=len(priors))))
        covers = choices[(choices @ matrix.T).all(axis=1)]
        weights = (priors**covers).prod(axis=1)
        assert odds == pytest.approx((weights @ covers) / (weights @ (1 - covers)), rel=1e-9)


@pytest.mark.filterwarnings("error")
def test_it_gives_a_cover_whatever_the_costs():
    for seed in range(100):
        problem, rng = random_problem(seed), np.random.default_rng(seed)
        problem.costs = rng.choice([0, 5e-324, 1, 7, 1e12], problem.n_columns)
        unit, stages = rng.choice([0, 1, 1e12]), np.linspace(0, 1, seed)
        columns = BeliefPropagation().cover(problem, unit, stages, rng)
        assert dense(problem)[:, columns].any(axis=1).all()


def test_powers_of_two_are_close():
    for power in np.linspace(-400, 40, 1001):
        assert _exp2.py_func(power) == pytest.approx(2**power, rel=0.004, abs=0)


def test_a_run_hurries_to_end_within_its_share_of_the_time(monkeypatch):
    deadline = SearchDeadline(Run(iga.read("demo11"), 0, time_limit=1000))
    stages = []
    monkeypatch.setattr(Run, "seconds_left", property(lambda _: 100 - 10 * len(stages)))
    for stage in _stages(1000, deadline, time_share=0.45):
        stages.append(stage)
    assert stages == pytest.approx(np.arange(5) / 4.5)


def test_it_is_ahead_of_the_local_search_on_a_random_graph():
    rng = np.random.default_rng(0)
    edges = rng.random((4000, 4000), np.float32) < 0.002
    problem = iga.Problem.from_matrix(edges | edges.T | np.eye(4000, dtype=bool))
    with_it, without = (
        solved(build(load_variant(name)), problem, evaluations=30_000).cost
        for name in ("iga_plus", "plus_no_propagation")
    )
    assert with_it < 0.99 * without
