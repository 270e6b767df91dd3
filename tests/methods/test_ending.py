"""Our solvers end: by themselves if there is no limit, and in time if there is one."""

import numpy as np
import pytest
from scipy import sparse

import iga
from iga.methods.search.search import Search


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
def test_a_search_for_a_large_cover_ends_once_it_has_stalled(kind, seed, monkeypatch):
    begin, late_rounds = Search.begin_round, []

    def watched(search, number):
        late_rounds.extend([number] * search.is_finished())
        assert len(late_rounds) < 20, "it begins round after round"
        return begin(search, number)

    monkeypatch.setattr(Search, "begin_round", watched)
    matrix = random_graph(kind, rng := np.random.default_rng(seed))
    costs = rng.integers(20, 31, matrix.shape[1]) if seed % 2 else None
    result = iga.solve(iga.Problem.from_matrix(matrix, costs), seed=seed)
    assert len(result.columns) > 200
