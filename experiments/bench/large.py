"""The whole `iga solve` command on a generated file of a million columns, and on a small one."""

import json
import tempfile
import time
from pathlib import Path

import pandas as pd

import iga
from experiments.bench.processes import iga_command, solver_process
from iga.methods.plus.core import promising
from iga.problem.generator import random_covering
from iga.problem.problem import Problem
from iga.report.formats import Table
from iga.solver.build import build
from iga.solver.variants import load_variant

_ROWS, _COLUMNS, _DENSITY = 5000, 1_000_000, 0.002


def measure() -> pd.DataFrame:
    lines: list[tuple[str, float | None, float, float | None]] = []
    with tempfile.TemporaryDirectory() as folder:
        tenth, whole = Path(folder, "tenth.txt"), Path(folder, "whole.txt")
        _write(random_covering(_ROWS, _COLUMNS // 10, _DENSITY, seed=0), tenth)
        _write(problem := random_covering(_ROWS, _COLUMNS, _DENSITY, seed=0), whole)
        iga_command("solve", tenth)  # Compiles what is needed.
        for task, arguments in {
            "iga solve scp41": ["scp41"],
            "iga solve, 1,000,000 columns": [str(whole)],
            "the same with --time-limit 55": [str(whole), "--time-limit", "55"],
        }.items():
            usage = iga_command("solve", *arguments, "--json")
            lines.append(
                (task, json.loads(usage.output)["cost"], usage.wall_seconds, usage.peak_mb)
            )
        with solver_process("pycft") as (solve, _):
            cost, _, seconds = solve(problem, 0, 60)
        lines.append(("pycft with a limit of 60 s, reading not counted", cost, seconds, None))
        for task, file in (("100,000", tenth), ("1,000,000", whole)):
            seconds = min(_read_and_prepare(file) for _ in range(3))
            lines.append((f"reading, pricing and core, {task} columns", None, seconds, None))
    return pd.DataFrame(lines, columns=["task", "cost", "wall s", "peak MB"])


def tables(lines: pd.DataFrame) -> dict[str, Table]:
    table = lines.set_index("task")[["cost", "wall s", "peak MB"]].round({"peak MB": 0})
    tenth, whole = table["wall s"].iloc[-2:]
    note = f"At ten times the size, reading and preparing take {whole / tenth:.1f} times as long."
    return {"large": Table("A large instance", table, [note])}


def _read_and_prepare(file: Path) -> float:
    search = build(load_variant("iga_plus"))
    began = time.perf_counter()
    problem = iga.read(file)
    promising(problem, search.pricing(problem).reduced_costs, search.core_per_row)
    return time.perf_counter() - began


def _write(problem: Problem, file: Path) -> None:
    with file.open("w") as out:
        print(problem.n_rows, problem.n_columns, file=out)
        for column, cost in enumerate(problem.costs.tolist()):
            rows = problem.rows(column)
            out.write(f"{cost:g} {len(rows)} {' '.join(str(row + 1) for row in rows)}\n")
