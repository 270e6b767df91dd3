"""iga solve"""

import argparse
import json
import os
from pathlib import Path
from typing import TYPE_CHECKING

import iga
from iga.cli import parser_for
from iga.common.errors import IgaError, InputError
from iga.common.files import replace_files, spreadsheet_text
from iga.naming import is_ours

if TYPE_CHECKING:
    from iga.problem.problem import Problem
    from iga.solver.result import Result

_EXAMPLES = """iga solve scp41.txt
iga solve shifts.csv --time-limit 10 --out chosen.csv
iga solve scpa1 --variant iga --seed 3 --json"""


def main(arguments: list[str]) -> int:
    options = _parser().parse_args(arguments)
    if options.out is not None:
        _check_out(options.out, options.problem)
    from iga.common.progress import announce_compiling, say
    from iga.solver.variants import default_variant

    announce_compiling()
    problem = iga.read(options.problem, format=options.format, partition=options.partition)
    variant, status = options.variant or default_variant(problem), 0
    try:
        result = iga.solve(
            problem,
            variant,
            options.seed,
            time_limit=options.time_limit,
            config_dir=options.config_dir,
        )
    except iga.Interrupted as interruption:
        say("Interrupted. This is the best so far.")
        result, status = interruption.result, 130
    if not result.feasible:
        raise IgaError(
            f"no partition was found for {options.problem}. There may be none; "
            "--time-limit searches for longer."
        )
    as_json = _as_json(result, variant, options.seed)
    print(as_json if options.json else _as_text(result, variant))
    if options.out is not None:
        saved = _saved(result, problem, options.out.suffix.lower(), as_json)
        replace_files(options.out.parent, {options.out.name: saved.encode()})
    return status


def _parser() -> argparse.ArgumentParser:
    parser = parser_for("solve", _EXAMPLES)
    add = parser.add_argument
    add("problem", metavar="FILE|NAME", help="a file, or an instance of the catalogue")
    add("--variant", help="iga_plus (the default), basic, new_cost, four_criteria, iga, ...")
    add("--seed", type=int, default=0, metavar="N", help="default: 0")
    add("--time-limit", type=float, metavar="S", help="seconds to search; default: stop by itself")
    add("--partition", action="store_true", help="cover each row exactly once")
    add("--format", help="rows, columns, csv, lp or mps; default: tell from the content")
    add("--json", action="store_true", help="print one JSON object")
    add("--out", type=Path, metavar="FILE", help="save the cover: .csv, .txt, or else JSON")
    add("--config-dir", type=Path, metavar="DIR", help="a folder with variants of your own")
    return parser


def _check_out(out: Path, source: str) -> None:
    if out.exists() and os.path.exists(source) and out.samefile(source):
        raise InputError(f"--out {out} would overwrite the problem")
    if (out.exists() and not out.is_file()) or not os.access(out.parent, os.W_OK):
        raise InputError(f"--out {out} must name a file in a folder that exists and is writable")


def _as_json(result: "Result", variant: str, seed: int) -> str:
    figures = ("lower_bound", "gap_pct", "proven_optimal", "cpu_seconds", "wall_seconds")
    return json.dumps(
        {
            "cost": result.cost,
            "columns": [column + 1 for column in result.columns],
            **({"names": result.names} if result.names else {}),
            **{name: getattr(result, name) for name in (*figures, "generations", "evaluations")},
            "variant": variant,
            "seed": seed,
        }
    )


def _as_text(result: "Result", variant: str) -> str:
    lines = {"cost": f"{result.cost:.15g}"}
    if result.lower_bound is not None:
        proof = "proven optimal" if result.proven_optimal else "not proven optimal"
        lines["lower bound"] = f"{result.lower_bound:.10g} (gap {result.gap_pct:.2f}%, {proof})"
    lines["variant"] = variant + " (ours, not the paper's)" * is_ours(variant)
    lines["CPU seconds"] = f"{result.cpu_seconds:.3f}"
    lines["columns"] = " ".join(str(column + 1) for column in result.columns)
    if result.names:
        lines["names"] = ", ".join(
            name if name.isprintable() else repr(name) for name in result.names
        )
    return "\n".join(f"{name:<13}{value}" for name, value in lines.items())


def _saved(result: "Result", problem: "Problem", suffix: str, as_json: str) -> str:
    names = result.names or [str(column + 1) for column in result.columns]
    if suffix == ".txt":
        return "".join(f"{name}\n" for name in names)
    if suffix != ".csv":
        return as_json + "\n"
    quoted = ['"{}"'.format(spreadsheet_text(name).replace('"', '""')) for name in names]
    return "column,name,cost\n" + "".join(
        f"{column + 1},{name},{problem.costs[column]:.15g}\n"
        for column, name in zip(result.columns, quoted, strict=True)
    )
