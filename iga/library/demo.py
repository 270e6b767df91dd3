"""The instances that are made on the spot: the demo ones and the Steiner problems."""

from iga.library.catalogue import DEMO_DENSITIES, Entry
from iga.problem.generator import random_covering, steiner_triples
from iga.problem.problem import Problem


def generate(entry: Entry) -> Problem:
    if entry.set == "steiner":
        return steiner_triples(entry.columns)
    seed = int(entry.label.removeprefix("demo").replace(".", ""))
    return random_covering(entry.rows, entry.columns, DEMO_DENSITIES[entry.set], seed)
