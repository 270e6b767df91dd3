"""iga run"""

import argparse
from pathlib import Path

from iga.cli import parser_for
from iga.common.errors import InputError

_EXAMPLES = """iga run variant=iga suite=demo
iga run -m variant=basic,iga suite=A
iga run -m variant.genetic.population=50,100,200 suite=4 seeds=5
iga run experiment=crossovers
iga run variant=basic --cfg job"""


def add_study_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("overrides", nargs="*", metavar="OVERRIDE", help="NAME=VALUE, as in Hydra")
    parser.add_argument(
        "--config-dir", "-cd", type=Path, metavar="DIR", help="variants and studies of your own"
    )


def run(overrides: list[str], multirun: bool, config_dir: Path | None) -> list[str]:
    if config_dir is not None and not config_dir.is_dir():
        raise InputError(f"--config-dir {config_dir}: no such folder")
    from iga.common.progress import announce_compiling
    from iga.study.application import run_study

    announce_compiling()
    return run_study(overrides, multirun, config_dir and config_dir.resolve())


def main(arguments: list[str]) -> int:
    parser = parser_for("run", _EXAMPLES)
    add_study_arguments(parser)
    parser.add_argument("-m", "--multirun", action="store_true", help="sweep over listed values")
    parser.add_argument(
        "--cfg", "-c", choices=("job", "hydra", "all"), help="show the settings, and run nothing"
    )
    options = parser.parse_intermixed_args(arguments)
    if options.cfg:
        from iga.study.application import show_settings

        show_settings(options.overrides, options.cfg, options.config_dir)
    else:
        run(options.overrides, options.multirun, options.config_dir)
    return 0
