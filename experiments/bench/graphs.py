"""iga_plus on generated graphs of several kinds, with equal costs and with costs of 20 to 70."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy import sparse, spatial

import iga
from experiments.bench.plain import plain_table
from iga.common.arrays import Integers
from iga.report.tables.table import Table

_VARIANTS, _SECONDS = ("iga_plus", "plus_no_propagation", "plus_no_swaps"), 5
_VERTICES = 40_000


def measure() -> pd.DataFrame:
    rng, lines = np.random.default_rng(0), []
    for kind, matrix in _matrices(rng):
        for name, costs in ("1", np.ones(_VERTICES)), ("20 to 70", rng.integers(20, 71, _VERTICES)):
            problem = iga.Problem.from_matrix(matrix > 0, costs)
            found = {it: iga.solve(problem, it, time_limit=_SECONDS).cost for it in _VARIANTS}
            lines.append({"graph": kind, "costs": name, **found})
    return pd.DataFrame(lines)


def tables(lines: pd.DataFrame) -> dict[str, Table]:
    found = lines[list(_VARIANTS)].map("{:,.0f}".format)
    table = lines[["graph", "costs"]].join(found).set_index("graph")
    return {"graphs": plain_table("Generated graphs", table)}


def _matrices(rng: np.random.Generator) -> Iterator[tuple[str, sparse.csr_array]]:
    def random_edges(degree: int) -> Integers:
        return rng.integers(_VERTICES, size=(_VERTICES * degree // 2, 2))

    ring = np.arange(_VERTICES).repeat(10)
    ahead = (ring + np.tile(np.arange(1, 11), _VERTICES)) % _VERTICES
    rewired = np.where(rng.random(len(ring)) < 0.3, rng.permutation(ring), ahead)
    points = rng.random((_VERTICES, 2))
    near = spatial.KDTree(points).query_pairs(
        (30 / _VERTICES / np.pi) ** 0.5, output_type="ndarray"
    )
    sides = spatial.Delaunay(points).simplices[:, [0, 1, 1, 2, 0, 2]].reshape(-1, 2)
    yield "random, degree 30", _dominating(random_edges(30))
    yield "small world, degree 20", _dominating(np.column_stack([ring, rewired]))
    yield "geometric, degree 30", _dominating(near)
    yield "triangulation", _dominating(sides)
    yield "vertex cover, random, degree 8", _hitting(random_edges(8))


def _dominating(edges: Integers) -> sparse.csr_array:
    incidence = _hitting(edges)
    return incidence.T @ incidence + sparse.identity(_VERTICES)


def _hitting(edges: Integers) -> sparse.csr_array:
    places = np.arange(len(edges)).repeat(2), edges.ravel()
    return sparse.csr_array((np.ones(edges.size), places), (len(edges), _VERTICES))
