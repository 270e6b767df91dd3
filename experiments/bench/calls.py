"""The whole call of `iga.solve` beside that of pycft, by turns in one process."""

import time
from collections.abc import Callable
from typing import TypeVar

import pandas as pd

import iga
from experiments.bench.plain import plain_table
from iga.library.catalogue import catalogue, suites
from iga.methods.peers.peer import imported
from iga.report.tables.table import Table

Answer = TypeVar("Answer")
_SEEDS = 3  # Of ours. pycft ignores its seed.


def measure() -> pd.DataFrame:
    iga.solve(iga.read("scpb1"), progress=False)  # Loads the compiled code.
    return pd.DataFrame(
        {"set": entry.set, "instance": entry.name, **_times(iga.read(entry.name), entry.best_known)}
        for entry in map(catalogue().__getitem__, suites()["paper"])
    )


def tables(lines: pd.DataFrame) -> dict[str, Table]:
    times = ["iga.solve s", "pycft solve s", "iga with building s", "pycft with building s"]
    table = lines.groupby(lines["set"].astype(str), sort=False)[times].mean()
    table.loc["all"] = lines[times].mean()
    table.insert(2, "ratio", table[times[1]] / table[times[0]])
    table["ratio with building"] = (table[times[3]] / table[times[2]]).round(1)
    hits = lines["hits"].groupby(lines["set"].astype(str)).sum()
    table.insert(0, "our runs at best known", pd.concat([hits, pd.Series({"all": hits.sum()})]))
    return {"calls": plain_table("Whole calls", table)}


def _times(problem: iga.Problem, best_known: float) -> dict[str, float]:
    sets, costs = list(map(problem.rows, range(problem.n_columns))), problem.costs.tolist()
    theirs = imported("pycft", "cft").SetCoverSolver()
    _, adding = _timed(lambda: [theirs.add_set(*each) for each in zip(sets, costs, strict=True)])
    _, solving = _timed(lambda: theirs.solve(verbose=0))
    _, building = _timed(lambda: iga.Problem.from_sets(sets, costs))
    results, ours = _timed(
        lambda: [iga.solve(problem, seed=seed, progress=False) for seed in range(_SEEDS)]
    )
    return {
        "hits": sum(result.cost == best_known for result in results),
        "iga.solve s": ours / _SEEDS,
        "pycft solve s": solving,
        "iga with building s": building + ours / _SEEDS,
        "pycft with building s": adding + solving,
    }


def _timed(call: Callable[[], Answer]) -> tuple[Answer, float]:
    began = time.perf_counter()
    return call(), time.perf_counter() - began
