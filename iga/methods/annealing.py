"""Ours: simulated annealing over the paper's decoder, to tell its limits from the search's."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from iga.common import checks
from iga.common.arrays import Floats, Indices
from iga.common.compiled import kernel
from iga.common.errors import InputError
from iga.methods.paper.greedy import Greedy, Switches, decode_all
from iga.methods.paper.partial import PartialCover
from iga.methods.paper.redundancy import Redundancy
from iga.methods.paper.tables import Tables
from iga.problem.problem import Problem
from iga.solver.run import Run

_ENTRIES_BETWEEN_CHECKS = 1_000_000  # Of the matrix, times decodings: some milliseconds.
_WEIGHT_STEP = 0.2  # The standard deviation of a change in a weight's logarithm.


class _Chain(NamedTuple):
    orders: Indices  # These two have one line, as the decoder takes them.
    weights: Floats
    highest_weights: Floats
    lowest_weights: Floats
    weight_share: float


@dataclass(frozen=True)
class Annealing:
    """A move swaps two rows or scales a weight. Under a limit, it cools again and again."""

    decoder: Greedy
    decodings: int  # In one cooling.
    first_temperature: float  # As a share of the mean cost of a column in the best cover.
    last_temperature: float
    weight_share: float  # Of the moves.

    solves = "covering"

    def __post_init__(self) -> None:
        if not isinstance(self.decoder, Greedy) or self.decoder.rule is not None:
            raise InputError("decoder must be iga.covering.Greedy, with the paper's score")
        checks.whole("decodings", self.decodings, most=10**15)
        checks.positive("first_temperature", self.first_temperature)
        checks.positive("last_temperature", self.last_temperature)
        checks.between("weight_share", self.weight_share, 0, 1)

    def __call__(self, problem: Problem, run: Run) -> None:
        """Offer solutions of `problem` to `run`."""
        decoder = self.decoder(problem)
        lowest, highest = decoder.placed(np.transpose(list(decoder.weight_ranges.values())))
        order = run.rng.permutation(problem.n_rows).astype(np.uint32)
        weights = run.rng.uniform(lowest, highest)
        chain = _Chain(order[None], weights[None], highest, lowest, float(self.weight_share))
        cost, best, mean_cost = np.inf, np.inf, 1.0
        while run.columns is None or not (run.expired() or self._has_cooled(run)):
            done = run.evaluations % self.decodings
            fall = (self.last_temperature / self.first_temperature) ** (done / self.decodings)
            most = 1 + _ENTRIES_BETWEEN_CHECKS // len(problem.rows_of.items)
            steps = int(min(most, self.decodings - done, run.evaluations_left))
            temperature = self.first_temperature * fall * mean_cost
            cost, steps, size = _anneal(
                chain, cost, best, temperature, steps, run.rng, *decoder.arguments
            )
            run.count(steps)
            if cost < best:
                best, mean_cost = cost, cost / size
                run.offer(decoder.cover.chosen[:size], evaluations=0)

    def _has_cooled(self, run: Run) -> bool:
        return not run.is_limited and run.evaluations >= self.decodings


@kernel
def _anneal(
    chain: _Chain,
    cost: float,
    best: float,
    temperature: float,
    steps: int,
    rng: np.random.Generator,
    switches: Switches,
    tables: Tables,
    cover: PartialCover,
    redundancy: Redundancy | None,
) -> tuple[float, int, int]:
    """Stops early at a new best. Gives the cost, the steps taken and the last cover's size."""
    order, weights, size = chain.orders[0], chain.weights[0], 0
    for step in range(1, steps + 1):
        one, other = int(rng.random() * len(order)), int(rng.random() * len(order))
        gene = int(rng.random() * len(weights))
        before = weights[gene]
        if rng.random() < chain.weight_share:
            scaled = before * np.exp(_WEIGHT_STEP * rng.standard_normal())
            weights[gene] = min(
                max(scaled, chain.lowest_weights[gene]), chain.highest_weights[gene]
            )
            other = one
        order[one], order[other] = order[other], order[one]
        costs, size = decode_all(
            chain.orders, chain.weights, switches, tables, cover, redundancy, None, None, None
        )
        if costs[0] <= cost - temperature * np.log(1 - rng.random()):
            cost = costs[0]
            if cost < best:
                return cost, step, size
        else:
            order[one], order[other], weights[gene] = order[other], order[one], before
    return cost, steps, size
