"""Parts of iga_plus that `experiment=plus_parts` cannot show, each on problems that suit it."""

from collections.abc import Iterator
from itertools import combinations, product
from typing import NamedTuple

import numpy as np
import pandas as pd

import iga
from experiments.bench.plain import plain_table
from iga.library.catalogue import suites
from iga.problem.generator import random_covering
from iga.report.tables.table import Table


class _Trial(NamedTuple):
    part: str  # The setting that leaves the part out when it is null.
    description: str
    problems: list[iga.Problem]
    seeds: int
    seconds: float | None


def measure() -> pd.DataFrame:
    """Solve each trial's problems with and without its part, and return a line for each run."""
    lines = []
    for trial in _trials():
        sides = {"with": {}, "without": {trial.part: None}}
        for problem, seed, side in product(trial.problems, range(trial.seeds), sides):
            result = iga.solve(problem, seed=seed, time_limit=trial.seconds, settings=sides[side])
            lines.append(
                {
                    "part": trial.part,
                    "problems": trial.description,
                    "seconds": trial.seconds,
                    "side": side,
                    "cost": result.cost,
                    "proven": result.proven_optimal,
                }
            )
    return pd.DataFrame(lines)


def tables(runs: pd.DataFrame) -> dict[str, Table]:
    """Tabulate each trial's mean cost and number of proofs, with and without its part."""
    lines = []
    for (part, problems), trial in runs.groupby(["part", "problems"], sort=False):
        sides = trial.groupby("side")
        costs, proofs = sides["cost"].mean(), sides["proven"].sum()
        lines.append(
            {
                "part": part,
                "problems": problems,
                "limit s": trial["seconds"].iloc[0],
                "runs": sides.size()["with"],
                "mean cost": f"{costs['with']:,.1f} / {costs['without']:,.1f}",
                "proofs": f"{proofs['with']} / {proofs['without']}",
            }
        )
    return {"parts": plain_table("Parts", pd.DataFrame(lines).set_index("part"))}


def _trials() -> Iterator[_Trial]:
    yield _Trial("symmetry", "the football pool problem for 7 matches", [_football_pool(7)], 3, 3)
    yield _Trial("symmetry", "the covering design C(13, 6, 4)", [_covering_design(13, 6, 4)], 3, 3)
    yield _Trial("refinement", "rail507", [iga.read("rail507")], 24, 4)
    small = [iga.read(name) for suite in "56A" for name in suites()[suite]]
    yield _Trial("branch_and_bound", "sets 5, 6 and A", small, 1, None)
    sparse = [random_covering(5_000, 20_000, 11 / 20_000, seed) for seed in range(4)]
    yield _Trial("sub_mip", "random, 5,000 rows of about 11 among 20,000 columns", sparse, 1, 10)


def _football_pool(matches: int) -> iga.Problem:
    """Return the problem of the fewest bets of which one has at most one match wrong."""
    bets = np.array(list(product(range(3), repeat=matches)))
    wrong_matches = (bets[:, None] != bets).sum(axis=2)
    return iga.Problem.from_matrix(wrong_matches <= 1)


def _covering_design(points: int, block_size: int, subset_size: int) -> iga.Problem:
    """Return the problem of the fewest blocks of points that hold every subset of a given size."""
    blocks = combinations(range(points), block_size)
    return iga.Problem.from_sets([set(combinations(block, subset_size)) for block in blocks])
