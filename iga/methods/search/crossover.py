"""Partition crossover: the child of two covers takes the cheaper parent wherever it is free to."""

from dataclasses import dataclass

import numpy as np

from iga.common.arrays import Flags, Floats, Integers
from iga.common.compiled import kernel
from iga.common.parameters import Amount, Count, Parameters, Share
from iga.methods.presolve.components import root
from iga.problem.cover import coverage
from iga.problem.problem import Problem
from iga.problem.sparse import Lists, members


@dataclass(frozen=True)
class PartitionCrossover(Parameters):
    """Partition crossover (Tinós, Whitley and Chicano, 2015) between a local search and a cover.

    The columns in which two parents differ fall into groups. No two groups share a row that the
    common columns leave uncovered, so each can follow the cheaper parent whatever the others do.
    The published method is for an objective without constraints. Here the second parent may leave
    rows uncovered, and the groups on those rows follow the first parent.

    Parameters
    ----------
    work_per_line
        The work between two crossovers, for each row and column of the core.
    least_work
        The least work between two crossovers.
    most_pressure
        A round that keeps its own best cover lowers its cutoff when it is stuck, by a random share
        up to this value. Crossover then collects its local gains.
    idle_crossovers
        Such a round is stuck once this many crossovers have gained nothing.
    """

    work_per_line: Count = 20
    least_work: Count = 1_000_000
    most_pressure: Share = 0.018
    idle_crossovers: Amount = 5


def best_child(problem: Problem, cover: Integers, other: Integers) -> Integers:
    """A cover that is no dearer than `cover`, nor than `other` if that is a cover."""
    sides = np.zeros(problem.n_columns, np.int8)
    sides[other] += 1
    sides[cover] -= 1
    common, differing = cover[sides[cover] == 0], np.flatnonzero(sides)
    is_open, is_missed = coverage(problem, common) == 0, coverage(problem, other) == 0
    changes = problem.costs[differing] * sides[differing]
    follows_other = _no_dearer(problem.rows_of, differing, changes, is_open, is_missed)
    return np.concatenate([common, differing[follows_other == (sides[differing] > 0)]])


@kernel
def _no_dearer(
    rows_of: Lists, columns: Integers, changes: Floats, is_open: Flags, is_missed: Flags
) -> Flags:
    """For each column, whether its group can change to the other parent at no cost."""
    parents, holders = np.arange(len(columns)), np.full(len(is_open), -1)
    for place in range(len(columns)):
        for row in members(rows_of, columns[place]):
            if is_missed[row]:
                changes[place] = np.inf
            if is_open[row] and holders[row] >= 0:
                parents[root(parents, holders[row])] = root(parents, place)
            holders[row] = place
    totals, answers = np.zeros(len(columns)), np.zeros(len(columns), np.bool_)
    for place in range(len(columns)):
        totals[root(parents, place)] += changes[place]
    for place in range(len(columns)):
        answers[place] = totals[root(parents, place)] <= 0
    return answers
