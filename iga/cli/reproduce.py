"""iga reproduce"""

from importlib.util import find_spec

from omegaconf import OmegaConf

from iga.cli import parser_for
from iga.cli.report import add_out_argument, report
from iga.cli.run import add_study_arguments, own_files, run
from iga.common.folders import EXPERIMENTS

_EXAMPLES = """iga reproduce suite=demo     generated instances: quick, and needs no files
iga reproduce                the paper's 65 instances
iga reproduce suite=4 seeds=3 workers=2"""


def main(arguments: list[str]) -> int:
    parser = parser_for("reproduce", _EXAMPLES)
    add_study_arguments(parser)
    add_out_argument(parser)
    options = parser.parse_intermixed_args(arguments)
    variants = OmegaConf.load(EXPERIMENTS / "paper.yaml").hydra.sweeper.params.variant
    has_cft = find_spec("pycft") is not None
    beside = f"four_criteria_exact,iga_exact,bech,{'cft,' * has_cft}iga_plus"
    study = ["experiment=paper", f"variant={variants},{beside}"]
    experiments = run([*study, *options.overrides], True, own_files(options))
    # Like the report, these wait for pandas.
    from iga.browsing.following import claims_state
    from iga.browsing.renewal import Renewal, noting_failure
    from iga.report.paper.agreement import agreement
    from iga.store.location import Location
    from iga.store.store import Store

    renewal = Renewal(store := Store(Location.of()), experiments[-1])
    built, files = report(experiments[-1:], options.out)
    with noting_failure("the report"):
        renewal.keep_report(files, claims_state(store, files))
    if not has_cft:
        print("CFT was not run, since pycft is not installed. It comes with the extra cft.")
    print("\n".join(agreement(built.results)))
    return 0
