"""What a search is, and the parts that it is built from."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from iga.common.arrays import Floats, Indices, Integers
from iga.common.errors import InputError
from iga.genetic.decoder import Decoder
from iga.problem.problem import Problem
from iga.solver.clock import Clock

KINDS = ("covering", "partitioning")


@dataclass(frozen=True)
class Outcome:
    columns: Integers | None  # None if no solution was found.
    lower_bound: float | None
    proven_optimal: bool
    generations: int
    evaluations: int
    history: dict[str, list[float]]


class Search(Protocol):
    @property
    def solves(self) -> str:
        """One of `KINDS`."""

    def run(self, problem: Problem, rng: np.random.Generator, clock: Clock) -> Outcome: ...


class ColumnDecoder(Decoder, Protocol):
    def columns(self, order: Indices, weights: Floats) -> Integers:
        """The solution behind one individual's cost."""


class Walk(Protocol):
    """A hill-climber under way. Its work is counted in matrix entries read, roughly."""

    @property
    def work(self) -> int: ...

    def advance(self, target: float, work: int) -> Integers | None: ...


def check_block(name: str, part: object, method: str = "__call__") -> None:
    if not hasattr(part, method):
        raise InputError(f"{name} must be a block with a _target_, not {part!r}")
