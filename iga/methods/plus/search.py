"""Our search, not the paper's: price the rows, then evolve and hill-climb on a core."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from iga.common import checks
from iga.common.arrays import Integers
from iga.common.errors import InputError
from iga.genetic.algorithm import GeneticAlgorithm
from iga.methods.parts import KINDS, ColumnDecoder, Outcome, Walk, check_block
from iga.methods.plus.core import Core
from iga.methods.plus.prices import Prices
from iga.methods.plus.refinement import Refinement
from iga.methods.plus.rounds import Rounds
from iga.problem.problem import Problem
from iga.solver.clock import Clock


@dataclass(frozen=True)
class PricedSearch:
    """Each round evolves a new population, and walks on from its best individuals.

    Work is counted in matrix entries read, so that a seed fixes the result on any machine.
    """

    solves: str
    pricing: Callable[[Problem, Callable[[], bool]], Prices]
    core_per_row: int
    genetic: GeneticAlgorithm | None
    decoder: Callable[[Core], ColumnDecoder]
    local_search: Callable[[Core, Integers, np.random.Generator], Walk] | None
    refinement: Refinement | None
    walks: int  # In each round.
    walk_work: float  # Without improvement, for each entry of the core, in the shortest walks.
    patience: float  # Work without improvement that ends the search, for each rival column.

    def __post_init__(self) -> None:
        checks.one_of("solves", self.solves, KINDS)
        checks.whole("core_per_row", self.core_per_row)
        checks.whole("walks", self.walks)
        checks.positive("walk_work", self.walk_work)
        checks.positive("patience", self.patience)
        check_block("pricing", self.pricing)
        check_block("decoder", self.decoder)
        if self.genetic is None and self.local_search is None:
            raise InputError("genetic and local_search cannot both be null")
        if self.genetic is not None:
            check_block("genetic", self.genetic, "run")
        if self.local_search is not None:
            check_block("local_search", self.local_search)
        if self.refinement is not None:
            check_block("refinement", self.refinement)
            checks.one_of("solves, with a refinement,", self.solves, ["covering"])

    def run(self, problem: Problem, rng: np.random.Generator, clock: Clock) -> Outcome:
        return Rounds(self, problem, rng, clock, clock.progress).play()
