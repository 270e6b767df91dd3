"""iga export"""

import argparse
from pathlib import Path

from iga.cli import parser_for
from iga.common.errors import InputError
from iga.common.files import replace_files


def add_instances_argument(parser: argparse.ArgumentParser) -> None:
    text = "a folder with your own instances, if they have moved. May be repeated"
    parser.add_argument(
        "--instances", type=Path, action="append", default=[], metavar="DIR", help=text
    )


def main(arguments: list[str]) -> int:
    parser = parser_for("export", "iga export results.zip\niga export paper.zip --experiment paper")
    parser.add_argument("file", type=Path, metavar="FILE.zip")
    parser.add_argument(
        "--experiment", metavar="NAME", help="default: the experiment that ran last"
    )
    add_instances_argument(parser)
    options = parser.parse_args(arguments)
    from iga.exchange.archive import archive_of
    from iga.exchange.bundle import bundle_of
    from iga.exchange.reading import read_archive
    from iga.store.experiment import Experiment
    from iga.store.location import Location
    from iga.store.store import Store

    if options.file.exists():
        try:
            read_archive(options.file)
        except InputError:
            raise InputError(
                f"{options.file} exists and is not an export, so it is left alone"
            ) from None
    bundle = bundle_of(Experiment.open(Store(Location.of()), options.experiment), options.instances)
    replace_files(options.file.parent, {options.file.name: archive_of(bundle)})
    count = sum(len(entry.records) for entry in bundle.entries)
    print(f"{count:,} runs of {bundle.experiment} are in {options.file}")
    return 0
