"""The paper's search: the genetic algorithm over a decoder."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from iga.common import checks
from iga.genetic.algorithm import GeneticAlgorithm
from iga.methods.paper.timed_decoder import TimedDecoder
from iga.methods.parts import KINDS, ColumnDecoder, Outcome, check_block
from iga.problem.cover import coverage
from iga.problem.problem import Problem
from iga.solver.clock import Clock


@dataclass(frozen=True)
class IndirectSearch:
    """With `fixed_weights`, it searches again with the weights of the best final individual."""

    solves: str
    genetic: GeneticAlgorithm
    decoder: Callable[[Problem], ColumnDecoder]
    fixed_weights: bool

    def __post_init__(self) -> None:
        checks.one_of("solves", self.solves, KINDS)
        check_block("genetic", self.genetic, "run")
        check_block("decoder", self.decoder)
        checks.flag("fixed_weights", self.fixed_weights)

    def run(self, problem: Problem, rng: np.random.Generator, clock: Clock) -> Outcome:
        decoder = self.decoder(problem)
        timed = TimedDecoder(decoder, clock, show_progress=True)
        evolution = self.genetic.run(timed, rng, clock.expired)
        if self.fixed_weights and not clock.expired():
            timed = TimedDecoder(decoder, clock, show_progress=True)
            found = zip(decoder.weight_ranges, evolution.final_weights[0], strict=True)
            timed.weight_ranges = {name: (weight, weight) for name, weight in found}
            evolution = self.genetic.run(timed, rng, clock.expired)

        columns = np.asarray(decoder.columns(evolution.order, evolution.weights), np.int64)
        failed = problem.partition and np.any(coverage(problem, columns) != 1)
        return Outcome(
            None if failed else columns,
            lower_bound=None,
            proven_optimal=False,
            generations=evolution.generations,
            evaluations=timed.evaluations,
            history=evolution.history,
        )
