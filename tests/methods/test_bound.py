import numpy as np
import pytest
from scipy.optimize import linprog

import iga
from iga.methods.bounds.core import core_columns
from iga.pricing import Subgradient
from iga.problem.readers.source import Options
from iga.problem.writer import as_rows_layout
from iga.solver.bound import cutoff_below, granularity_of, rounded_up
from iga.study.planning.cases import load_case
from tests.support import dense, random_problem


@pytest.mark.parametrize(
    ("costs", "granularity"),
    [
        ([2, 4, 6], 2),
        ([7.5, 2.5], 2.5),
        ([0.1, 0.07], 0.01),
        ([1, 1 / 3], 0),
        ([0, 0], 0),
        ([1e30], 0),
    ],
)
def test_granularity(costs, granularity):
    assert granularity_of(np.array(costs, float)) == granularity


def test_bounds_and_targets_move_in_whole_grains():
    assert (rounded_up(11.01, 0.5), rounded_up(11.0, 0.5), rounded_up(11.01, 0)) == (
        11.5,
        11,
        11.01,
    )
    assert 12.5 <= cutoff_below(13, 0.5) < 12.501
    assert 12.999 < cutoff_below(13, 0) < 13


@pytest.mark.parametrize("name", ["demo11", "demo21", "demo31"])
def test_the_bound_comes_close_to_the_linear_relaxation(name):
    problem = iga.read(name)
    relaxed = linprog(problem.costs, -dense(problem), -np.ones(problem.n_rows)).fun
    assert 0.995 * relaxed < Subgradient()(problem).bound <= relaxed


def test_the_core_holds_each_rows_lowest_columns():
    for seed in range(50):
        problem = random_problem(seed)
        keys = np.random.default_rng(seed).random(problem.n_columns)
        rows = [sorted(problem.columns(row), key=keys.__getitem__) for row in range(problem.n_rows)]
        expected = {column for columns in rows for column in columns[:3]}
        assert set(np.flatnonzero(core_columns(problem, keys, 3))) == expected


def test_the_reference_bound_of_a_users_instance_never_moves(tmp_path):
    problem = iga.Problem.from_matrix(dense(demo := iga.read("demo21")), demo.costs + 1 / 3)
    (tmp_path / "own.txt").write_text(as_rows_layout(problem))
    instance = load_case(str(tmp_path / "own.txt"), Options(), None).instance
    assert instance.reference == pytest.approx(183.55459826, rel=1e-9)
