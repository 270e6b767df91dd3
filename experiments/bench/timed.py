"""iga_plus with a time limit, on instances unlike the paper's."""

from concurrent.futures import ThreadPoolExecutor
from typing import Any

import pandas as pd

import iga
from experiments.bench.processes import solver_process
from iga.library.catalogue import catalogue
from iga.report.formats import Table
from iga.study.machine import cores

_NAMES = ("rail507", "rail516", "scpe1", "scpe2", "scpclr10", "scpclr11", "scpcyc06", "scpcyc07")
_SECONDS, _SEEDS = 10, 3


def measure() -> pd.DataFrame:
    with ThreadPoolExecutor(cores()) as pool:
        return pd.DataFrame([line for lines in pool.map(_run, _NAMES) for line in lines])


def _run(name: str) -> list[dict[str, Any]]:
    facts, problem = {"instance": name, "best_known": catalogue()[name].best_known}, iga.read(name)
    with solver_process("iga_plus") as (solve, _):
        return [facts | solve(problem, seed, _SECONDS)._asdict() for seed in range(_SEEDS)]


def tables(runs: pd.DataFrame) -> dict[str, Table]:
    columns = {
        "best known": ("best_known", "first"),
        "cost of each seed": ("cost", lambda costs: ", ".join(f"{cost:g}" for cost in costs)),
        "longest run s": ("wall_seconds", "max"),
    }
    return {
        "timed": Table("With a time limit", runs.groupby("instance", sort=False).agg(**columns))
    }
