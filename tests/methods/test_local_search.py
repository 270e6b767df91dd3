import numba
import numpy as np
import pytest

from iga.covering import RowWeighting
from iga.methods.bounds.core import Core
from iga.methods.bounds.multipliers import multipliers_for
from iga.methods.engine.component import Component
from iga.methods.search.crossover import best_child
from iga.methods.search.rwls_state import empty_state, gain, least_loss, relief
from iga.methods.search.rwls_steps import add_all
from tests.support import dense, random_problem


def test_running_totals_equal_totals_worked_out_afresh():
    for seed in range(100):
        problem, rng = random_problem(seed), np.random.default_rng(seed)
        core = Core(
            problem,
            np.arange(problem.n_columns),
            multipliers_for(problem, rng.random(problem.n_rows)),
        )
        component = Component(core, core.multipliers, has_cores=seed % 4 == 0)
        start = RowWeighting(10, 3, plateau_every=2).for_round(1 + seed % 3, component)
        search = start(core, np.empty(0, np.int64), rng)
        search.advance(rng.random() * problem.costs.sum() / 4, 3000)

        cover, matrix, chosen = search._cover, dense(problem), search.position()
        times = matrix[:, chosen].sum(axis=1)
        assert cover.times_covered.tolist() == times.tolist()
        assert sorted(cover.uncovered[: cover.now.uncovered]) == list(np.flatnonzero(times == 0))
        assert {*cover.heap.columns[: cover.now.in_heap], cover.now.newest} - {-1} == set(chosen)
        weights = cover.row_weights + (times == 0) * cover.now.ticks
        for column in range(problem.n_columns):
            scored = times == (column in chosen)
            assert gain.py_func(cover, column) == matrix[scored, column] @ weights[scored]
        assert not cover.shared.any()


@numba.njit
def relief_of(cover, column):
    rate = least_loss(cover)
    return rate, relief(cover, column, rate)


def test_the_relief_of_a_column_is_what_adding_it_takes_off_the_losses():
    positive = 0
    for seed in range(100):
        problem, rng = random_problem(seed), np.random.default_rng(seed)
        weights, matrix = rng.integers(1, 9, problem.n_rows), dense(problem) > 0
        cover, order = empty_state(problem, weights.copy(), 0), rng.permutation(problem.n_columns)
        column, chosen = order[0], order[1:4]
        if not len(chosen):
            continue
        add_all(cover, chosen)

        is_private = matrix[:, chosen].sum(axis=1) == 1
        losses = weights @ (matrix[:, chosen] & (is_private & ~matrix[:, column])[:, None])
        rate, found = relief_of(cover, column)
        before = weights @ (matrix[:, chosen] & is_private[:, None])
        assert rate == pytest.approx((before / problem.costs[chosen]).min())
        below = np.maximum(rate * problem.costs[chosen] - losses, 0).sum()
        assert found == pytest.approx(below, abs=1e-9)
        positive += below > 0
    assert positive > 10


def test_a_child_is_a_cover_and_no_dearer_than_a_parent_that_is_one():
    beats_both = 0
    for seed in range(300):
        problem, rng = random_problem(seed, most_columns=40), np.random.default_rng(seed)
        first, second = (
            np.unique([rng.choice(problem.columns(row)) for row in range(problem.n_rows)])
            for _ in range(2)
        )
        child, with_gaps = (
            best_child(problem, first, second),
            best_child(problem, first, second[1:]),
        )
        least = min(problem.costs[first].sum(), problem.costs[second].sum())
        assert dense(problem)[:, child].any(axis=1).all()
        assert dense(problem)[:, with_gaps].any(axis=1).all()
        assert problem.costs[child].sum() <= least * (1 + 1e-12)
        beats_both += problem.costs[child].sum() < 0.999 * least
    assert beats_both > 30
