"""Our solvers' covers, on problems that between them reach every part.

A change that is meant to alter them renews the file: python -m tests.methods.test_pinned
"""

import hashlib
import json

import numpy as np
import pytest

import iga
from iga.problem.generator import planted_partitioning, random_covering
from iga.solver.build import build
from iga.solver.variants import load_variant
from tests.methods.test_automorphisms import hamming
from tests.support import DATA, solved

FILE = DATA / "pinned.json"


def vertex_cover(*graphs):
    """Of random graphs, given by their vertices and edges. Sparse ones fold and split."""
    rng, edges_of = np.random.RandomState(0), {}
    for graph, (vertices, edges) in enumerate(graphs):
        for edge in range(edges):
            for vertex in rng.choice(vertices, 2, replace=False):
                edges_of.setdefault((graph, vertex), set()).add((graph, edge))
    return iga.Problem.from_sets(list(edges_of.values()))


def equal_costs(rows, columns, size):
    rng = np.random.RandomState(0)
    return iga.Problem.from_sets([set(rng.randint(rows, size=size)) for _ in range(columns)])


def near_costs():
    problem = equal_costs(200, 20_000, 3)
    problem.costs = 1000.0 + np.random.RandomState(0).randint(20, size=problem.n_columns)
    return problem


def demo():
    return iga.read("demo21")


_STALLS_AT_ONCE = {"branch_and_bound": None, "patience": 1000}
# The variant, its settings, the problem, and a budget of evaluations.
CASES = {
    "core": (
        "iga_plus",
        {"branch_and_bound": None},
        lambda: random_covering(200, 2000, 0.05, 0),
        None,
    ),
    "components": ("iga_plus", {}, lambda: vertex_cover((400, 1100), (700, 2000)), 150_000),
    "large cover": ("iga_plus", {"walk_work": 1}, lambda: vertex_cover((1500, 6000)), 500_000),
    "wide gap": ("iga_plus", {"walk_work": 1}, lambda: equal_costs(1200, 4000, 5), 200_000),
    "refinement": ("iga_plus", {}, near_costs, 150_000),
    "symmetric rounds": ("iga_plus", {}, lambda: hamming(3, 6), 60_000),
    "branch and bound": ("iga_plus", {}, lambda: random_covering(100, 1000, 0.05, 1), None),
    "sub-MIP": ("iga_plus", _STALLS_AT_ONCE, lambda: random_covering(100, 1000, 0.05, 1), None),
    "no genetic": ("plus_no_genetic", {}, demo, None),
    "no local search": ("plus_no_local_search", {}, demo, None),
    "paper's decoder": ("plus_paper_decoder", {}, demo, None),
    "enumeration": ("partition", {}, lambda: planted_partitioning(40, 500, 0), None),
    "diving": ("partition", {"closing.few_rows": 1}, lambda: planted_partitioning(60, 700, 1), 60),
    "partition's sub-MIP": (
        "partition",
        {"patience": 1, "stall.wait_factor": 0},
        lambda: planted_partitioning(40, 500, 0),
        None,
    ),
    "restarts": ("partition", {"closing": None}, lambda: planted_partitioning(30, 600, 2), 150),
}


def outcome(case):
    variant, settings, make, evaluations = CASES[case]
    solver, problem, lines = build(load_variant(variant, settings)), make(), []
    for seed in range(2):
        if "sub-MIP" in case:  # It needs a limit in seconds, and its path is HiGHS's.
            result = solved(solver, problem, seed, seconds=600)
            lines.append(f"cost {result.cost:g}, proven {result.proven_optimal}")
            continue
        result = solved(solver, problem, seed, evaluations=evaluations)
        path = [result.columns, [step[1:] for step in result.trace], result.lower_bound]
        digest = hashlib.sha256(json.dumps(path).encode()).hexdigest()[:12]
        lines.append(f"cost {result.cost:g}, {result.evaluations} evaluations, path {digest}")
    return lines


@pytest.mark.parametrize("case", CASES)
def test_seeds_give_the_pinned_covers(case):
    assert outcome(case) == json.loads(FILE.read_text())[case]


if __name__ == "__main__":
    FILE.write_text(json.dumps({case: outcome(case) for case in CASES}, indent=1) + "\n")
