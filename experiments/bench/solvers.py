"""One solver in a process of its own: reads requests as JSON lines, and answers likewise.

Each adapter first loads the problem into the solver, untimed, and returns the call to time.
"""

import json
import os
import sys
import time
from collections.abc import Callable
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np

Solve = Callable[[int, float | None], list[int]]
HIGHS_SECONDS = 5.0
_ORTOOLS_ROUNDS = 300


def iga_plus(data: Any) -> Solve:
    from iga.problem.convert import Incidence
    from iga.problem.problem import Problem
    from iga.problem.sparse import Lists
    from iga.solver.clock import Clock
    from iga.solver.result import run_search

    incidence = Incidence(int(data["n_rows"]), Lists(data["starts"], data["items"]))
    search = _iga_plus_search()
    # Making the Problem builds the view by rows, which the peers also do on the clock.
    return lambda seed, limit: (
        run_search(search, Problem(incidence, data["costs"]), seed, Clock(limit)).columns
    )


def pycft(data: Any) -> Solve:
    from pycft import SetCoverSolver

    solver = SetCoverSolver()
    for rows, cost in _columns(data):
        # add_set copies every cost on each call, which is far too slow for a million columns.
        solver._instance.add(rows, cost)

    def solve(seed: int, limit: float | None) -> list[int]:
        solver.solve(seed=seed, time_limit=limit or np.inf, verbose=0)
        return list(solver.get_solution())

    return solve


def ortools(data: Any) -> Solve:
    """Greedy and steepest descent, repeated after clearing a random tenth of the best cover.

    Its guided local search alone stalls within milliseconds, at worse covers.
    """
    from ortools.set_cover.python import set_cover

    model = set_cover.SetCoverModel()
    for rows, cost in _columns(data):
        model.add_empty_subset(cost)
        for row in rows:
            model.add_element_to_last_subset(row)

    def solve(seed: int, _limit: float | None) -> list[int]:
        rng = np.random.default_rng(seed)
        state, level = (
            set_cover.SetCoverInvariant(model),
            set_cover.consistency_level.COST_AND_COVERAGE,
        )
        best, least = [], np.inf
        for _ in range(_ORTOOLS_ROUNDS):
            set_cover.GreedySolutionGenerator(state).next_solution()
            set_cover.SteepestSearch(state).next_solution()
            if state.cost() <= least:
                best, least = list(state.export_solution_as_proto().subset), state.cost()
            state.clear()
            for column in rng.permutation(best)[1 + len(best) // 10 :].tolist():
                state.select(column, level)
        return best

    return solve


def highs(data: Any) -> Solve:
    from scipy import optimize, sparse

    indices = data["items"].astype(np.int32), data["starts"].astype(np.int32)
    matrix = sparse.csc_array((np.ones(len(data["items"])), *indices))
    rows = optimize.LinearConstraint(matrix, 1, 1 if data["partition"] else np.inf)

    def solve(_seed: int, limit: float | None) -> list[int]:
        options = {"time_limit": limit or HIGHS_SECONDS, "mip_rel_gap": 0}
        found = optimize.milp(
            data["costs"], integrality=1, bounds=(0, 1), constraints=rows, options=options
        )
        return [] if found.x is None else np.flatnonzero(found.x > 0.5).tolist()

    return solve


SOLVERS = {"iga_plus": iga_plus, "pycft": pycft, "OR-Tools": ortools, "HiGHS": highs}


@cache
def _iga_plus_search() -> Any:
    from iga.solver.build import build
    from iga.solver.variants import load_variant

    return build(load_variant("iga_plus"))


def _columns(data: Any) -> Any:
    rows = (data["items"][start:end].tolist() for start, end in pairwise(data["starts"].tolist()))
    return zip(rows, data["costs"].tolist(), strict=True)


def main(name: str) -> None:
    # Some solvers print, whatever they are told.
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    for line in sys.stdin:
        file, seed, limit = json.loads(line)
        solve = SOLVERS[name](dict(np.load(file)))
        wall, cpu = time.perf_counter(), time.process_time()
        columns = solve(seed, limit)
        times = time.process_time() - cpu, time.perf_counter() - wall
        print(json.dumps([columns, *times]), file=answers, flush=True)


if __name__ == "__main__":
    main(sys.argv[1])
