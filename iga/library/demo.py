"""The demo instances, made on the spot by the seeded generator."""

from iga.library.catalogue import Entry
from iga.problem.generator import random_covering
from iga.problem.problem import Problem

_DENSITY = {"demo1": 0.04, "demo2": 0.03, "demo3": 0.08}


def generate(entry: Entry) -> Problem:
    seed = int(entry.label.removeprefix("demo").replace(".", ""))
    return random_covering(entry.rows, entry.columns, _DENSITY[entry.set], seed)
