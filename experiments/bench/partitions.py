"""The variant `partition` on the airline instances, and on planted partitions beside HiGHS."""

import math
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import pandas as pd

import iga
from experiments.bench.processes import solver_process
from iga.problem.generator import planted_partitioning
from iga.report.formats import Table
from iga.study.machine import cores

_SEEDS, _HIGHS_SECONDS = 10, 60
# The most rows that a column has. With longer columns, fewer partitions exist.
_PLANTED = {f"planted, columns of 2 to {largest} rows": largest for largest in (5, 10, 15, 20)}


def measure() -> pd.DataFrame:
    with ProcessPoolExecutor(cores()) as pool:
        parts = pool.map(_run, ["sppnw41", "sppnw42", *_PLANTED])
        return pd.DataFrame([line for lines in parts for line in lines])


def _run(name: str) -> list[dict[str, Any]]:
    problem = (
        planted_partitioning(100, 10_000, 0, _PLANTED[name]) if name in _PLANTED else iga.read(name)
    )
    with solver_process("HiGHS") as (solve, _):
        highs = solve(problem, 0, _HIGHS_SECONDS)
    facts = {"instance": name, "highs_cost": highs.cost, "highs_seconds": highs.wall_seconds}
    results = [iga.solve(problem, seed=seed, progress=False) for seed in range(_SEEDS)]
    return [
        facts
        | {"cost": result.cost if result.feasible else math.nan, "seconds": result.cpu_seconds}
        for result in results
    ]


def tables(runs: pd.DataFrame) -> dict[str, Table]:
    runs = runs.assign(
        deviation=100 * (runs["cost"] / runs["highs_cost"] - 1),
        matched=runs["cost"] <= runs["highs_cost"].fillna(math.inf),
    )
    columns = {
        "runs": ("cost", "size"),
        "feasible": ("cost", "count"),
        "at or below HiGHS": ("matched", "sum"),
        "best cost": ("cost", "min"),
        "mean deviation from HiGHS %": ("deviation", "mean"),
        "longest run, CPU s": ("seconds", "max"),
        "HiGHS cost": ("highs_cost", "first"),
        "HiGHS s": ("highs_seconds", "first"),
    }
    return {
        "partitions": Table("Partitioning", runs.groupby("instance", sort=False).agg(**columns))
    }
