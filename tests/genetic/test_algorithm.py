from dataclasses import replace

import numpy as np
import pytest

import iga
from iga.solver.build import build
from iga.solver.variants import load_variant


class Sorting:
    """A problem with nothing of set covering about it."""

    order_length = 12

    def __init__(self):
        self.weight_ranges = {}

    def costs(self, orders, weights):
        return np.abs(orders - np.arange(12)).sum(axis=1)


@pytest.mark.parametrize("scheme", ["generational", "steady_state"])
def test_it_solves_a_problem_that_it_knows_only_as_a_decoder(scheme):
    evolution = iga.evolve(Sorting(), settings={"genetic.replacement.scheme": scheme})
    assert evolution.order.tolist() == list(range(12))
    assert evolution.evaluations == 200 + 160 * evolution.generations
    best = evolution.history["best_cost"]
    assert best == sorted(best, reverse=True)
    assert best.index(0) == evolution.generations - 50


def test_a_crossover_that_breaks_the_order_never_reaches_the_decoder():
    genetic = build(load_variant("basic")).genetic
    broken = replace(genetic, crossovers={"pux": lambda first, second, rng: (first, second + 99)})
    with pytest.raises(iga.IgaError, match="not a permutation"):
        broken.run(Sorting(), np.random.default_rng(0))


def test_a_stopping_rule_with_state_starts_afresh_in_each_run():
    class Countdown:
        left = 3

        def __call__(self, best_costs):
            self.left -= 1
            return self.left < 0

    genetic = replace(build(load_variant("basic")).genetic, stop=Countdown())
    assert [genetic.run(Sorting(), np.random.default_rng(0)).generations for _ in "ab"] == [3, 3]
