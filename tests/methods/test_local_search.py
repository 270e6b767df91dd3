import numpy as np

from iga.covering import RowWeighting
from iga.methods.plus.core import Core
from iga.methods.plus.prices import price
from iga.methods.plus.weighted_cover import CHOSEN, STEP, UNCOVERED, gain
from tests.support import dense, random_problem


def test_running_totals_equal_totals_worked_out_afresh():
    for seed in range(100):
        problem, rng = random_problem(seed), np.random.default_rng(seed)
        core = Core(
            problem, np.arange(problem.n_columns), price(problem, rng.random(problem.n_rows))
        )
        walk = RowWeighting(10, 3)(core, np.empty(0, np.int64), rng)
        walk.advance(rng.random() * problem.costs.sum() / 4, 3000)

        cover, matrix = walk._cover, dense(problem)
        chosen = cover.chosen[: cover.counts[CHOSEN]]
        times = matrix[:, chosen].sum(axis=1)
        assert cover.times_covered.tolist() == times.tolist()
        assert sorted(cover.uncovered[: cover.counts[UNCOVERED]]) == list(
            np.flatnonzero(times == 0)
        )
        weights = cover.row_weights + (times == 0) * cover.counts[STEP]
        for column in range(problem.n_columns):
            at_stake = times == (column in chosen)
            assert gain.py_func(cover, column) == matrix[at_stake, column] @ weights[at_stake]
