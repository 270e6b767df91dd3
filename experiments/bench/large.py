"""Start-up and peak memory of the whole `iga solve` command, on a small file and on large ones."""

import json
import tempfile
from pathlib import Path

import pandas as pd

from experiments.bench.plain import plain_table
from experiments.bench.processes import iga_command
from iga.problem.generator import random_covering
from iga.problem.writer import as_rows_layout
from iga.report.tables.table import Table

# Rows, columns and density; and the time limit.
_LARGE = {(5000, 1_000_000, 0.002): 10, (500_000, 2_000_000, 1e-5): 3}


def measure() -> pd.DataFrame:
    iga_command("solve", "scp41")  # Compiles what is needed.
    lines = [_line("scp41", "scp41")]
    with tempfile.TemporaryDirectory() as folder:
        for (rows, columns, density), limit in _LARGE.items():
            file = Path(folder, "problem.txt")
            file.write_text(as_rows_layout(random_covering(rows, columns, density, seed=0)))
            task = f"{rows:,} rows, {columns:,} columns, --time-limit {limit}"
            lines.append(_line(task, file, "--time-limit", limit))
    return pd.DataFrame(lines, columns=["problem", "cost", "search s", "command s", "peak MB"])


def tables(lines: pd.DataFrame) -> dict[str, Table]:
    table = lines.drop(columns="machine", errors="ignore").set_index("problem")
    return {"large": plain_table("Whole commands", table.round({"peak MB": 0}))}


def _line(task: str, *arguments: object) -> tuple[str, float, float, float, float]:
    usage = iga_command("solve", *arguments, "--json")
    answer = json.loads(usage.output)
    return task, answer["cost"], answer["wall_seconds"], usage.wall_seconds, usage.peak_mb
