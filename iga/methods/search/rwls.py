"""Row-weighting local search (RWLS)."""

from dataclasses import dataclass
from functools import partial
from typing import Annotated

import numpy as np
from numpy.random import Generator

from iga.common.arrays import Integers
from iga.common.parameters import Count, Parameters, Share, up_to, within
from iga.methods.bounds.core import Core
from iga.methods.engine.component import Component
from iga.methods.search.rwls_state import empty_state
from iga.methods.search.rwls_steps import StepRule, add_all, search
from iga.methods.search.trajectory import LocalSearch, Start
from iga.solver.bound import least_gain


@dataclass(frozen=True)
class RowWeighting(Parameters):
    """Row-weighting local search (Gao, Yao, Weise and Li, 2015).

    The search keeps its cost within the cutoff, and tries to leave no row uncovered. A step removes
    the columns whose loss is least, adds the best column for a random uncovered row, and raises the
    weights of the rows that stay uncovered. Ties go to the column that moved longest ago.

    The published method is for equal costs. We divide scores by costs, start the weights from the
    Lagrangian multipliers, and use one tabu rule, with a random tenure.

    In a descent, or on a problem with no core, a step raises only the weight of its own row, and
    may pick the column by the best swap. Both ideas are from the solver Root of PACE 2025, which
    raises a weight only at a local optimum. The best settings differ widely among such problems, so
    each of these rounds draws its own.

    On a problem with no core, some rounds are plateau searches. These drift among equally good
    covers, and so keep the pattern that the greedy cover of a regular problem has.

    Parameters
    ----------
    multiplier_weight
        Rows start at weights in proportion to their multipliers. The mean weight is drawn for each
        start, log-uniformly up to this value. A high value trusts the multipliers for long.
    tabu_steps
        The most steps for which a removed column may not return.
    tabu_factor
        A round that draws its own settings multiplies `tabu_steps` by a factor, drawn log-uniformly
        up to this value.
    swap_share
        The share of those rounds that look for the best swap. The first round always does, unless
        this is 0.
    plateau_every
        One round in this many is a plateau search.
    regular_plateau_every
        The same for a regular problem, in which nine of ten columns have the same size.
    plateau_weight
        The weight at which all rows start in a plateau search, and in the first of the rounds that
        raise one weight at a time.
    unequal_weight
        The weight for that first round if costs differ, since there are then few ties to drift
        among.
    plateau_steps
        A plateau search raises a weight only once in some number of steps, which is drawn
        log-uniformly up to this value.
    plateau_tabu_steps
        `tabu_steps` for a plateau search.
    """

    multiplier_weight: Annotated[float, within(1, 1e6)] = 100
    tabu_steps: Annotated[int, up_to(1000)] = 3
    plateau_weight: Annotated[int, up_to(1_000_000)] = 30
    plateau_steps: Count = 100
    plateau_every: Count = 8
    regular_plateau_every: Count = 2
    plateau_tabu_steps: Annotated[int, up_to(1000)] = 25
    tabu_factor: Annotated[float, within(1, 1000)] = 4
    swap_share: Share = 0.8
    unequal_weight: Annotated[int, up_to(1_000_000)] = 5

    def for_round(self, number: int, component: Component) -> Start:
        """How the round of this number, from 1, begins."""
        return self.start if component.has_cores else self.for_descent(number, component)

    def for_descent(self, number: int, component: Component) -> Start:
        """The same for a round that starts from a large incumbent, with or without a core."""
        return partial(self._descend, number == 1, self.is_plateau(number, component))

    def is_plateau(self, number: int, component: Component) -> bool:
        """Whether the round of this number is a plateau search."""
        if component.has_cores or number == 1:
            return False
        every = self.regular_plateau_every if component.is_regular else self.plateau_every
        return number % every == 0

    def start(self, core: Core, columns: Integers, rng: Generator) -> LocalSearch:
        """Begin at these columns of the core."""
        rule = StepRule(self.tabu_steps, swaps=False, raises_all=True)
        return _Search(core, columns, self._weights(core, rng), rng, rule)

    def _descend(
        self, is_first: bool, is_plateau: bool, core: Core, columns: Integers, rng: Generator
    ) -> LocalSearch:
        if is_first:
            weight = self.unequal_weight if np.ptp(core.costs) else self.plateau_weight
            rule = StepRule(self.tabu_steps, swaps=self.swap_share > 0)
            return _Search(core, columns, np.full(core.n_rows, weight), rng, rule)
        tabu_steps = self.plateau_tabu_steps if is_plateau else self.tabu_steps
        rule = StepRule(
            round(tabu_steps * self.tabu_factor ** rng.random()),
            swaps=rng.random() < self.swap_share,
            steps_per_rise=round((self.plateau_steps if is_plateau else 1) ** rng.random()),
        )
        even = np.full(core.n_rows, self.plateau_weight)
        return _Search(core, columns, even if is_plateau else self._weights(core, rng), rng, rule)

    def _weights(self, core: Core, rng: Generator) -> Integers:
        relative = core.multipliers.of_rows / (core.multipliers.of_rows.mean() or 1.0)
        return np.asarray(1 + self.multiplier_weight ** rng.random() * relative, np.int64)


class _Search:
    def __init__(
        self, core: Core, start: Integers, weights: Integers, rng: Generator, rule: StepRule
    ) -> None:
        self._cover = empty_state(core, weights, int(rng.integers(2**62)))
        self._core, self._rule = core, rule
        self.work = self.steps = 0
        add_all(self._cover, start)

    def advance(self, cutoff: float, work: int) -> Integers | None:
        scale = cutoff if cutoff < np.inf else float(self._core.costs.max())
        limits = cutoff, work, least_gain(scale, self._core.granularity)
        is_found, self.work, self.steps = search(self._cover, *limits, self._rule)
        return np.flatnonzero(self._cover.is_saved) if is_found else None

    def position(self) -> Integers:
        return np.flatnonzero(self._cover.is_chosen)
