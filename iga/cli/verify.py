"""iga verify"""

from collections.abc import Iterable
from pathlib import Path

from iga.cli import parser_for
from iga.common.errors import IgaError


def refuse_faults(faults: Iterable[str], consequence: str = "") -> None:
    if found := list(faults):
        print("\n".join(found))
        raise IgaError(f"{len(found):,} of the runs fail the checks{consequence}")


def main(arguments: list[str]) -> int:
    parser = parser_for("verify", "iga verify results.zip")
    parser.add_argument("file", type=Path, metavar="FILE.zip")
    file = parser.parse_args(arguments).file
    from iga.exchange.reading import read_archive
    from iga.exchange.verification import beyond_checking, faults

    bundle, lines = read_archive(file)
    refuse_faults(faults(bundle, lines))
    covers = sum(bool(line["cover"]) for line in lines)
    late = sum(bool(line["cost"]) for line in lines) - covers
    print(f"All {len(lines):,} runs of {bundle.experiment} hold: {covers:,} covers were checked.")
    if late:
        print(
            f"For {late:,} more, only a later and cheaper cover is kept, and that cover is valid."
        )
    print(beyond_checking(bundle))
    return 0
