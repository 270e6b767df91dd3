"""python -m experiments.bench NAME: what a study cannot measure, and what ships of the results."""

import argparse
from importlib import import_module
from pathlib import Path

from iga.common.errors import IgaError
from iga.report.tables.formats import markdown
from iga.study.machine.description import describe_machine

_TASKS = {
    "large": "measure start-up and peak memory, up to two million columns",
    "calls": "time the whole call of iga.solve beside that of pycft",
    "graphs": "solve generated graphs of several kinds, with and without costs",
    "parts": "solve problems that suit a part of iga_plus, with and without that part",
    "store": "time everyday commands in a sweep of 5,400 and of 26,400 runs",
    "recording": "time the recording of a run beside MLflow's client, on Linux",
    "docs": "write the store's and those figures into the docs",
    "costs": "write the costs that `iga reproduce` checks a user's runs against",
}


def main() -> None:
    parser = argparse.ArgumentParser("python -m experiments.bench", description=__doc__)
    parser.add_argument("--out", type=Path, default=Path("outputs/bench"), metavar="DIR")
    names = parser.add_subparsers(dest="name", required=True)
    for name, text in _TASKS.items():
        names.add_parser(name, help=text)
    options = parser.parse_args()
    try:
        _carry_out(options.name, options.out)
    except IgaError as error:
        parser.exit(2, f"{error}\n")


def _carry_out(name: str, out: Path) -> None:
    module = import_module(f"experiments.bench.{name}")
    if name == "docs":
        module.update(out)
    elif name == "costs":
        module.update()
    else:
        out.mkdir(parents=True, exist_ok=True)
        measured = module.measure()
        measured.assign(machine=describe_machine()).to_csv(out / f"{name}.csv", index=False)
        for table in module.tables(measured).values():
            print(markdown(table))


if __name__ == "__main__":
    main()
