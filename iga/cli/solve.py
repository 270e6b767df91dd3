"""iga solve"""

import argparse
import json
import math
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import iga
from iga.cli import parser_for
from iga.common.errors import IgaError, InputError
from iga.common.files import replace_files, spreadsheet_text

if TYPE_CHECKING:
    from iga.problem.problem import Problem
    from iga.solver.result import Result

_EXAMPLES = """iga solve scp41.txt
iga solve shifts.csv --time-limit 10 --out chosen.csv
iga solve shifts.csv --require Early --forbid Ends --skip-uncoverable
iga solve scpa1 --variant iga --seed 3 --json"""
_MOST_ELEMENTS = 10


def main(arguments: list[str]) -> int:
    options = _parser().parse_args(arguments)
    if options.out is not None:
        _check_out(options.out, options.problem)
    from iga.common.progress import announce_compiling, say
    from iga.problem.constraints import typed_columns
    from iga.solver.global_generators import seed_globals
    from iga.solver.variants import Variant, default_variant

    announce_compiling()
    problem = iga.read(
        options.problem,
        format=options.format,
        headings=options.headings,
        partition=options.partition,
        transpose=options.transpose,
        skip_uncoverable=options.skip_uncoverable,
    )
    variant, status = options.variant or default_variant(problem.partition), 0
    if options.config_dir is not None:  # Our own solvers draw from run.rng alone.
        seed_globals(options.seed)
    try:
        with solver_errors(variant):
            result = iga.solve(
                problem,
                variant,
                options.seed,
                time_limit=options.time_limit,
                config_dir=options.config_dir,
                workers=options.workers,
                require=typed_columns(problem, options.require),
                forbid=typed_columns(problem, options.forbid),
                skip_uncoverable=options.skip_uncoverable,
            )
    except iga.Interrupted as interruption:
        say("Interrupted. This is the best so far.")
        result, status = interruption.result, 130
    scope = " as constrained" * bool(options.require or options.forbid or result.skipped)
    if not result.feasible:
        raise IgaError(_why_nothing(result, problem, options.problem + scope))
    as_json = _as_json(result, variant, options.seed, problem)
    if options.json:
        print(as_json)
    else:
        author = Variant(variant, {}, options.config_dir).author
        print(_as_text(result, variant + _credit(author), problem, scope))
    if options.out is not None:
        saved = _saved(result, problem, options.out.suffix.lower(), as_json)
        replace_files(options.out.parent, {options.out.name: saved.encode()})
    return status


@contextmanager
def solver_errors(variant: str) -> Iterator[None]:
    """A user's own solver can raise anything. Its own frames are shown, and none of ours."""
    from iga.common.progress import say
    from iga.solver.result import cause_of, traceback_of

    try:
        yield
    except Exception as error:
        if not isinstance(error, InputError) and (frames := traceback_of(error)):
            say(frames.rstrip())
        if isinstance(error, IgaError | OSError | MemoryError):
            raise
        raise IgaError(f"{variant} failed: {cause_of(error)}") from None


def _parser() -> argparse.ArgumentParser:
    parser = parser_for("solve", _EXAMPLES)
    add = parser.add_argument
    add("problem", metavar="FILE|NAME", help="a file, or an instance of the catalogue")
    add("--variant", help="iga_plus (the default), basic, new_cost, four_criteria, iga, ...")
    add("--seed", type=int, default=0, metavar="N", help="default: 0")
    add("--time-limit", type=float, metavar="S", help="seconds to search; default: stop by itself")
    add("--workers", type=int, default=1, metavar="N", help="cores to search on; default: 1")
    add("--partition", action="store_true", help="cover each row exactly once")
    for flag, verb in (("--require", "must"), ("--forbid", "must not")):
        said = f"a set that {verb} be chosen, by name or number. May be repeated"
        add(flag, action="append", default=[], metavar="NAME", help=said)
    add("--skip-uncoverable", action="store_true", help="leave out what no allowed set covers")
    add(
        "--format",
        help="the layout, such as rows, lines, pairs or lp; default: tell from the content",
    )
    add("--transpose", action="store_true", help="each line is a thing to cover: a hitting set")
    add("--headings", metavar="ROLES", help="a table's columns: name=site,covers=zones,cost=price")
    add("--json", action="store_true", help="print one JSON object")
    add("--out", type=Path, metavar="FILE", help="save the cover: .csv, .txt, or else JSON")
    add("--config-dir", type=Path, metavar="DIR", help="a folder with variants of your own")
    return parser


def _check_out(out: Path, source: str) -> None:
    if out.exists() and os.path.exists(source) and out.samefile(source):
        raise InputError(f"--out {out} would overwrite the problem")
    if (out.exists() and not out.is_file()) or not os.access(out.parent, os.W_OK):
        raise InputError(f"--out {out} must name a file in a folder that exists and is writable")


def _why_nothing(result: "Result", problem: "Problem", source: str) -> str:
    kind = "partition" if problem.partition else "cover"
    if result.lower_bound == math.inf:
        return f"no {kind} was found for {source}, and none exists: it is proved impossible."
    return (
        f"no {kind} was found for {source} yet. There may be none, but that is not proved; "
        "--time-limit searches for longer."
    )


def _as_json(result: "Result", variant: str, seed: int, problem: "Problem") -> str:
    figures = ("lower_bound", "gap_pct", "proven_optimal", "cpu_seconds", "wall_seconds")
    return json.dumps(
        {
            "cost": result.cost,
            "columns": [column + 1 for column in result.columns],
            **({"names": result.names} if result.names else {}),
            **({"skipped": result.skipped} if result.skipped else {}),
            **{name: getattr(result, name) for name in (*figures, "generations", "evaluations")},
            "variant": variant,
            "seed": seed,
            "format": problem.layout,
            **({"first_elements": labels[:_MOST_ELEMENTS]} if (labels := _labels(problem)) else {}),
        }
    )


def _credit(author: str) -> str:
    return " (ours, not the paper's)" if author == "ours" else f", by {author}" * bool(author)


def _as_text(result: "Result", variant: str, problem: "Problem", scope: str) -> str:
    lines = {"cost": f"{result.cost:.15g}"}
    if result.lower_bound is not None:
        proof = "proven optimal" if result.proven_optimal else "not proven optimal"
        lines["lower bound"] = (
            f"{result.lower_bound:.10g} (gap {result.gap_pct:.2f}%, {proof}{scope})"
        )
    size = f"{problem.n_rows:,} rows, {problem.n_columns:,} columns"
    lines["read as"] = f"{problem.layout or 'generated'}: {size}"
    if labels := _labels(problem):
        # A column that was added by hand usually stands first or last.
        is_cut = len(labels) > _MOST_ELEMENTS + 3
        lines["elements"] = _joined(
            [*labels[:_MOST_ELEMENTS], "...", *labels[-2:]] if is_cut else labels
        )
    lines["variant"] = variant
    lines["CPU seconds"] = f"{result.cpu_seconds:.3f}"
    lines["columns"] = " ".join(str(column + 1) for column in result.columns)
    for line, names in (("names", result.names), ("skipped rows", result.skipped)):
        if names:
            lines[line] = _joined(names)
    return "\n".join(f"{name:<13}{value}" for name, value in lines.items())


def _labels(problem: "Problem") -> Sequence[str]:
    """Of a matrix's elements, so that a column such as `existing` is seen to have become one."""
    return problem.row_names or () if problem.layout in ("matrix", "set-matrix") else ()


def _joined(names: Sequence[str]) -> str:
    return ", ".join(name if name.isprintable() else repr(name) for name in names)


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
