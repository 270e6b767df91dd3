"""iga run"""

import argparse
import shlex
import sys
import textwrap
from pathlib import Path
from typing import TYPE_CHECKING

from iga.cli import parser_for

if TYPE_CHECKING:
    from iga.study.planning.primary import OwnFiles

_EXAMPLES = """iga run variant=iga suite=demo
iga run -m variant=iga,iga_plus,highs suite=A budget.seconds=1
iga run -m variant.genetic.population=50,100,200 suite=4 seeds=5
iga run -m design=one_at_a_time variant.genetic.crossover=pux,pmx suite=4
iga run experiment=crossovers
iga run variant=basic --cfg job
eval "$(iga run -sc install=bash)"     Tab then completes names and settings"""
_PAPERS_VARIANTS = ("basic", "new_cost", "four_criteria", "iga")
_INFOS = ("all", "config", "defaults", "defaults-tree", "plugins", "searchpath")
_SETTINGS = """\
  suite=NAME             paper, demo, small, tuning, held_out, or a set such as 4 or rail
  instances=PATH         a file, a folder, a glob or a list, instead of a suite
  best_known=FILE        a CSV file of names and costs
  seeds=10               a count, or a list such as [3,7]; seed=3 for one
  budget.seconds=S       CPU seconds for each run
  budget.evaluations=N   evaluated solutions for each run
  design=one_at_a_time   the variant as it stands, then each swept value alone; or paired
  workers=N              processes; all cores by default
  variant.NAME=VALUE     a setting of the solver; --cfg job shows them all"""


def add_study_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("overrides", nargs="*", metavar="OVERRIDE", help="NAME=VALUE, as in Hydra")
    parser.add_argument(
        "--config-dir", "-cd", type=_folder, metavar="DIR", help="variants and studies of your own"
    )
    add = parser.add_argument
    add("--config-name", "-cn", metavar="NAME", help="a primary config of your own")
    add(
        "--config-path",
        "-cp",
        type=_folder,
        metavar="DIR",
        help="the folder of that config",
    )


def own_files(options: argparse.Namespace) -> "OwnFiles":
    from iga.study.planning.primary import own_files_of

    return own_files_of(options.config_dir, options.config_path, options.config_name)


def run(overrides: list[str], multirun: bool, files: "OwnFiles") -> list[str]:
    from iga.common.progress import announce_compiling
    from iga.store.location import Location
    from iga.study.planning.plan import plan

    announce_compiling()
    planned = plan(
        overrides, multirun, files.folder, shlex.join(["iga", *sys.argv[1:]]), primary=files.primary
    )
    # A mistyped setting does not wait for pandas.
    from iga.browsing.studying import carry_out_and_rank

    study = carry_out_and_rank(planned, Location.of())
    study.check()
    return study.experiments


def main(arguments: list[str]) -> int:
    parser = parser_for("run", _EXAMPLES, add_help=False)
    add_study_arguments(parser)
    add = parser.add_argument
    add("-h", "--help", action="store_true", help="show this help, with the variants and studies")
    add("-m", "--multirun", action="store_true", help="sweep over listed values")
    add("--cfg", "-c", choices=("job", "hydra", "all"), help="show the settings, and run nothing")
    add("--package", "-p", metavar="BLOCK", help="with --cfg: show only this block")
    add("--resolve", action="store_true", help="with --cfg: fill in values such as ${seeds}")
    add(
        "--info",
        "-i",
        nargs="?",
        const="all",
        choices=_INFOS,
        metavar="PART",
        help=f"Hydra's own view: {', '.join(_INFOS)}",
    )
    add("--hydra-help", action="store_true", help="show Hydra's help")
    add("-sc", "--shell-completion", choices=("install=bash", "query=bash"), help="see below")
    options = parser.parse_intermixed_args(arguments)
    if (options.package or options.resolve) and not options.cfg:
        parser.error("--package and --resolve go with --cfg, as in --cfg job --resolve")
    if options.cfg and options.info:
        parser.error("give either --cfg or --info")
    if options.help:
        parser.epilog = f"{_choices(options.config_dir or options.config_path)}\n\n{parser.epilog}"
        parser.print_help()
    elif options.shell_completion:
        from iga.cli.completion import SCRIPT, candidates

        print(SCRIPT if "install" in options.shell_completion else "\n".join(candidates()))
    elif options.cfg:
        from iga.study.planning.showing import settings_as_text

        shown = options.cfg, options.package, options.resolve
        print(settings_as_text(options.overrides, own_files(options), *shown), end="")
    elif options.info or options.hydra_help:
        from iga.study.planning.showing import hydras_text

        print(hydras_text(options.overrides, own_files(options), options.info, parser), end="")
    else:
        run(options.overrides, options.multirun, own_files(options))
    return 0


def _folder(given: str) -> Path:
    if not Path(given).is_dir():
        raise argparse.ArgumentTypeError(f"{given}: no such folder")
    return Path(given).resolve()


def _choices(folder: Path | None) -> str:
    from iga.solver.variants import variant_names
    from iga.study.planning.composer import study_files

    def listed(names: list[str]) -> str:
        return textwrap.fill(", ".join(names), 90, initial_indent="  ", subsequent_indent="  ")

    names = variant_names(folder)
    # design=one_at_a_time has replaced these.
    parts = [name for name in variant_names() if name.startswith("plus_")]
    first = [
        *_PAPERS_VARIANTS,
        *(name for name in names if name not in (*_PAPERS_VARIANTS, *parts)),
    ]
    return (
        f"variants, for variant=NAME:\n{listed(first)}\n\n"
        f"studies, for experiment=NAME:\n{listed(sorted(study_files(folder)))}\n\n"
        f"main settings:\n{_SETTINGS}\n\n"
        f"further variants, which are iga_plus without a part:\n{listed(parts)}"
    )
