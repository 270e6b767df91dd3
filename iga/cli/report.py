"""iga report"""

import argparse
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

from iga.cli import parser_for

if TYPE_CHECKING:
    from iga.report.page.build import Report

_EXAMPLES = """iga report
iga report --experiment paper --out paper-report
iga report --only 'mine*' --only iga --rename 'iga=Aickelin' --baseline iga
iga report --last --suite 4 --suite 5 --seeds 3
iga report --at 0.5 --published theirs.csv
iga report --files table2,figure1 --no-notes --bold --style grayscale --width 8cm"""


def add_out_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--out", type=Path, default=Path("report"), metavar="DIR", help="default: report"
    )


def report(experiment: Sequence[str], out: Path, **flags: Any) -> tuple["Report", dict[str, bytes]]:
    """Write a report and print its summary. Gives the report and its files."""
    from iga.report.data.choices import Choices
    from iga.report.page.build import build_report
    from iga.report.page.output import write_report
    from iga.report.page.presentation import Presentation
    from iga.report.page.terminal import print_summary

    looks = {
        field.name: flags.pop(field.name) for field in fields(Presentation) if field.name in flags
    }
    presentation = Presentation(**looks)
    built = build_report(experiment, Choices(**flags), wanted=presentation.wanted)
    files = write_report(built, out, presentation)
    print_summary(built, out, presentation.wanted)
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
        ("--files", "NAMES", "write only these tables and plots, as in table2,figure1"),
        ("--style", "NAME", "a matplotlib style, by name or file, to lay over ours"),
    ):
        add(flag, action="append", default=[], metavar=value, help=f"{text}. May be repeated")
    add("--seeds", type=int, metavar="N", help="only the first N seeds")
    add("--last", action="store_true", help="only the configurations of the last command")
    add("--baseline", metavar="LABEL", help="what the others are compared with; default: iga")
    add("--at", type=float, metavar="SECONDS", help="score every run as it stood at this CPU time")
    add("--published", type=Path, metavar="FILE", help="a table of method, instance and cost")
    add("--no-notes", action="store_true", help="tables have no notes")
    add("--bold", action="store_true", help="the best figures are bold")
    add("--math", action="store_true", help="in names from --rename, $...$ is maths")
    add("--width", metavar="LENGTH", help="of the plots, as in 8cm; default: one of two columns")
    add_out_argument(parser)
    report(**vars(parser.parse_args(arguments)))
    return 0
