"""python -m experiments.bench NAME. Each benchmark writes its measurements as NAME.csv."""

import argparse
import os
from importlib import import_module
from pathlib import Path

from iga.common.errors import IgaError
from iga.study.machine import describe_machine

_BENCHMARKS = {
    "peers": "iga_plus beside pycft, OR-Tools and HiGHS on a suite",
    "timed": "iga_plus with ten seconds on the railway and unicost instances",
    "large": "a million columns, beside pycft",
    "partitions": "set partitioning, beside HiGHS",
    "store": "reporting and resuming at 2,600 and 26,000 runs",
}


def main() -> None:
    parser = argparse.ArgumentParser("python -m experiments.bench", description=__doc__)
    parser.add_argument("--out", type=Path, default=Path("outputs/bench"), metavar="DIR")
    names = parser.add_subparsers(dest="name", required=True)
    parsers = {name: names.add_parser(name, help=text) for name, text in _BENCHMARKS.items()}
    names.add_parser("docs", help="write the store's and the benchmarks' figures into the docs")
    parsers["peers"].add_argument("--suite", default="paper")
    parsers["peers"].add_argument("--seeds", type=int, default=3)
    parsers["peers"].add_argument("--solvers", nargs="+", help="default: all")
    options = vars(parser.parse_args())
    name, out = options.pop("name"), options.pop("out")
    os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"
    module = import_module(f"experiments.bench.{name}")
    try:
        if name == "docs":
            module.update(out)
            return
        out.mkdir(parents=True, exist_ok=True)
        measured = module.measure(**options)
    except IgaError as error:
        parser.exit(2, f"{error}\n")
    measured.assign(machine=describe_machine()).to_csv(out / f"{name}.csv", index=False)
    for table in module.tables(measured).values():
        print(table.markdown())
    if name == "peers":
        (out / "profile.png").write_bytes(module.profile(measured))


if __name__ == "__main__":
    main()
