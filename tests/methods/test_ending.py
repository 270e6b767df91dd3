"""Our solvers end: by themselves if there is no limit, and in time if there is one."""

import highspy
import numpy as np
import pytest
from scipy import sparse

import iga
from iga.problem.generator import planted_partitioning
from iga.solver.clock import Clock
from tests.support import optimum


def random_graph(kind, rng):
    """Problems whose covers have over 200 columns."""
    vertices, edges, size = {"vertex": (450, 1350, 2), "hitting": (900, 1500, 3)}.get(
        kind, (1200, 2400, 2)
    )
    ends = rng.integers(vertices, size=edges * size)
    matrix = sparse.csr_array((np.ones(len(ends)), (np.arange(edges).repeat(size), ends)))
    if kind == "dominating":
        matrix = matrix.T @ matrix + sparse.identity(matrix.shape[1])
    return matrix > 0


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("kind", ["vertex", "hitting", "dominating"])
def test_a_search_for_a_large_cover_ends_once_it_has_stalled(kind, seed):
    matrix = random_graph(kind, rng := np.random.default_rng(seed))
    costs = rng.integers(20, 31, matrix.shape[1]) if seed % 2 else None
    result = iga.solve(iga.Problem.from_matrix(matrix, costs), seed=seed)
    assert len(result.columns) > 200


@pytest.fixture
def highs_limits(monkeypatch):
    """The seconds that HiGHS is given for each of its runs."""
    run, limits = highspy.Highs.run, []

    def watched(highs):
        limits.append(highs.getOptions().time_limit - highs.getRunTime())
        return run(highs)

    monkeypatch.setattr(highspy.Highs, "run", watched)
    return limits


def test_partition_tells_highs_the_time_that_is_left(highs_limits):
    problem = planted_partitioning(30, 250, seed=1)
    iga.solve(problem, time_limit=600, settings={"exact.few_rows": 1, "exact.head_start": 0})
    assert len(highs_limits) > 1
    assert max(highs_limits) < 600


def test_partition_leaves_highs_out_if_there_is_no_time_to_set_it_up(highs_limits, monkeypatch):
    monkeypatch.setattr(Clock, "seconds_for", lambda *_: 3.0)
    problem = planted_partitioning(30, 250, seed=1)
    result = iga.solve(problem, time_limit=600, settings={"exact.few_rows": 1})
    assert (result.cost, highs_limits) == (optimum(problem), [])
