"""iga import"""

import zipfile
from pathlib import Path

from iga.cli import parser_for
from iga.cli.export import add_instances_argument
from iga.cli.verify import refuse_faults


def main(arguments: list[str]) -> int:
    parser = parser_for("import", "iga import results.zip\niga import ../theirs/mlflow.db")
    parser.add_argument("file", metavar="FILE", help="an export, or another store")
    add_instances_argument(parser)
    options = parser.parse_args(arguments)
    from iga.browsing.renewal import renewing
    from iga.exchange.bundle import bundle_of
    from iga.exchange.importing import add_bundle
    from iga.exchange.reading import read_archive
    from iga.exchange.verification import faults
    from iga.store.experiment import Experiment
    from iga.store.location import Location
    from iga.store.store import Store

    if zipfile.is_zipfile(options.file) or options.file.lower().endswith(".zip"):
        found = [read_archive(Path(options.file))]
    else:
        source = Store(Location.of(options.file))
        source.experiment_named(None)
        folders = [*options.instances, source.location.located(".")]
        experiments = [Experiment.open(source, name) for name in reversed(source.experiments())]
        found = [(bundle_of(it, folders), []) for it in experiments if it.records(bool)]
    refuse_faults((fault for each in found for fault in faults(*each)), ", so nothing was added")
    store = Store(Location.of(), create=True)
    store.connect()
    for bundle, _ in found:
        with renewing(store.location, [bundle.experiment]):
            count = add_bundle(bundle, store)
        total = sum(len(entry.records) for entry in bundle.entries)
        print(f"{bundle.experiment}: {count:,} runs added, {total - count:,} already recorded")
    return 0
