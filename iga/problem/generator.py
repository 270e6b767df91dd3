"""Seeded random problems. They use RandomState, whose stream NumPy never changes."""

import numpy as np

from iga.problem.convert import Incidence
from iga.problem.problem import Problem
from iga.problem.sparse import lists_from


def random_covering(rows: int, columns: int, density: float, seed: int) -> Problem:
    """As in the paper's sets: costs of 1 to 100, no empty column, two columns a row or more."""
    random = np.random.RandomState(seed)
    lengths = np.maximum(1, random.binomial(rows, density, columns))
    items = random.randint(rows, size=lengths.sum())
    for row in range(rows):
        # Entry `row` of each half is given to this row.
        items[row * (len(items) // 2 // rows) + np.array([0, len(items) // 2])] = row
    costs = np.sort(random.randint(1, 101, columns))
    return Problem(Incidence(rows, lists_from(lengths, items)), costs)


def planted_partitioning(rows: int, columns: int, seed: int, largest: int = 10) -> Problem:
    """Random columns of 2 to `largest` rows, among which one partition is hidden.

    The planted columns are priced like the rest, at 50 to 150 for each row.
    """
    random = np.random.RandomState(seed)
    cuts = np.cumsum(random.randint(2, largest + 1, rows))
    sets = np.split(random.permutation(rows), cuts[cuts < rows])
    while len(sets) < columns:
        sets.append(random.choice(rows, random.randint(2, largest + 1), replace=False))
    sets = [sets[index] for index in random.permutation(len(sets))]
    lengths = np.array([len(column) for column in sets])
    costs = np.round(lengths * random.uniform(50, 150, len(sets)))
    return Problem(Incidence(rows, lists_from(lengths, np.concatenate(sets))), costs, True)
