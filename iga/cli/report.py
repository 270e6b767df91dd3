"""iga report"""

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from iga.cli import parser_for

if TYPE_CHECKING:
    from iga.report.page.build import Report

_EXAMPLES = """iga report
iga report --experiment paper --out paper-report
iga report --only 'mine*' --only iga --rename 'iga=Aickelin' --baseline iga
iga report --last --suite 4 --suite 5 --seeds 3
iga report --at 0.5 --published theirs.csv"""


def add_out_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--out", type=Path, default=Path("report"), metavar="DIR", help="default: report"
    )


def report(
    experiment: Sequence[str], out: Path, **choices: Any
) -> tuple["Report", dict[str, bytes]]:
    """Gives the report and its files."""
    from iga.report.data.choices import Choices
    from iga.report.page.build import build_report
    from iga.report.page.output import files_of, write_files
    from iga.report.page.terminal import print_summary

    built = build_report(experiment, Choices(**choices))
    write_files(files := files_of(built), out)
    print_summary(built, out)
    return built, files


def main(arguments: list[str]) -> int:
    parser = parser_for("report", _EXAMPLES)
    add = parser.add_argument
    for flag, value, text in (
        ("--experiment", "NAME", "default: the experiment that ran last"),
        ("--only", "LABEL", "show these, in this order; a glob matches several"),
        ("--hide", "LABEL", "leave these out"),
        ("--suite", "NAME", "only the runs on this suite or set"),
        ("--instances", "GLOB", "only the runs on these instances"),
        ("--rename", "LABEL=NAME", "show one under another name"),
    ):
        add(flag, action="append", default=[], metavar=value, help=f"{text}. May be repeated")
    add("--seeds", type=int, metavar="N", help="only the first N seeds")
    add("--last", action="store_true", help="only the configurations of the last command")
    add("--baseline", metavar="LABEL", help="what the others are compared with; default: iga")
    add("--at", type=float, metavar="SECONDS", help="score every run as it stood at this CPU time")
    add("--published", type=Path, metavar="FILE", help="a table of method, instance and cost")
    add_out_argument(parser)
    report(**vars(parser.parse_args(arguments)))
    return 0
