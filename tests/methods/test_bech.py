import math

import numpy as np
import pytest

import iga
from iga.problem.generator import random_covering

POPULATION, CHILDREN = 12, 260


class Literal:
    """BeCh, step by step with sets. It draws random numbers in the same order as the real one."""

    def __init__(self, problem, seed):
        order = sorted(
            range(problem.n_columns), key=lambda c: (problem.costs[c], -len(problem.rows(c)))
        )
        self.order, self.costs = order, [problem.costs[column] for column in order]
        self.rows = [set(problem.rows(column)) for column in order]
        self.all_rows, self.rng = set(range(problem.n_rows)), np.random.default_rng(seed)
        self.columns = [
            [column for column, rows in enumerate(self.rows) if row in rows]
            for row in range(problem.n_rows)
        ]
        self.elite = [column for columns in self.columns for column in columns[:5]]
        self.members = [self.founder() for _ in range(POPULATION)]

    def below(self, limit):
        return int(self.rng.random() * limit)

    def cost(self, cover):
        return sum(self.costs[column] for column in cover)

    def uncovered(self, cover):
        return self.all_rows.difference(*(self.rows[column] for column in cover))

    def without(self, cover, column):
        return cover if self.uncovered(cover - {column}) else cover - {column}

    def founder(self):
        cover = {columns[self.below(len(columns[:5]))] for columns in self.columns}
        waiting = sorted(cover)
        while waiting:
            place = self.below(len(waiting))
            cover = self.without(cover, waiting[place])
            waiting[place] = waiting[-1]
            waiting.pop()
        return cover

    def parent(self):
        return min((self.members[self.below(POPULATION)] for _ in range(2)), key=self.cost)

    def child(self, born):
        first, second = self.parent(), self.parent()
        share, child = self.cost(second) / (self.cost(first) + self.cost(second)), first & second
        for column in sorted(first ^ second):
            child |= {column} & (first if self.rng.random() < share else second)
        for done in range(math.ceil(10 / (1 + math.exp(-0.8 * (born - 200))))):
            place = done + self.below(len(self.elite) - done)
            self.elite[done], self.elite[place] = self.elite[place], self.elite[done]
            child ^= {self.elite[done]}
        while left := self.uncovered(child):
            prices = {c: self.costs[c] / len(self.rows[c] & left) for c in self.columns[min(left)]}
            child |= {min(prices, key=prices.get)}
        for column in sorted(child, reverse=True):
            child = self.without(child, column)
        return child

    def run(self):
        best, born, tried = min(self.members, key=self.cost), 0, POPULATION
        while born < CHILDREN:
            child, tried = self.child(born), tried + 1
            if child not in self.members:
                costs = list(map(self.cost, self.members))
                dearer = [slot for slot, cost in enumerate(costs) if cost > np.mean(costs)]
                dearer = dearer or range(POPULATION)
                self.members[dearer[self.below(len(dearer))]] = child
                best, born = min(best, child, key=self.cost), born + 1
        return sorted(self.order[column] for column in best), tried


@pytest.mark.parametrize("seed", range(6))
def test_it_equals_a_literal_version(seed):
    problem = random_covering(30, 90, 0.1, seed)
    settings = {"population": POPULATION, "children": CHILDREN}
    result = iga.solve(problem, "bech", seed, settings=settings)
    assert (result.columns, result.evaluations) == Literal(problem, seed).run()


@pytest.mark.parametrize("sets", [[{0}], [{0, 1}, {1, 2}, {0, 2}], [{0}, {0}, {1}]])
def test_it_ends_soon_where_there_are_few_covers(sets):
    result = iga.solve(iga.Problem.from_sets(sets), "bech")
    assert (result.cost, result.evaluations < 10_000) == (min(len(sets), 2), True)
