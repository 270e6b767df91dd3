"""Belief propagation, which estimates for each column the odds that a good cover holds it."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Annotated

import numpy as np

from iga.common.arrays import Floats, Integers
from iga.common.compiled import inner, kernel
from iga.common.parameters import Amount, Count, Parameters, Share, within
from iga.methods.bounds.core import core_columns
from iga.methods.engine.context import Context, Search, Steps
from iga.methods.engine.deadline import SearchDeadline
from iga.methods.engine.incumbent import without_redundant
from iga.methods.search.rounds import Rounds
from iga.problem.problem import Problem
from iga.problem.sparse import Lists, members, sizes

# These keep all odds and messages positive and finite.
_LEAST_MESSAGE, _MOST_ODDS, _LEAST_LOG_PRIOR = 1e-100, 1e250, -400.0
_MOST_REINFORCED = 40.0  # In bits. Beyond it a column could never change sides again.


@dataclass(frozen=True)
class BeliefPropagation(Parameters):
    """Belief propagation for hitting sets (Mézard and Tarzia, 2007).

    A cover is taken to be as likely as exp(-beta * cost). Each row tells each of its columns the
    chance that another column covers it, and a column's odds are its prior divided by these
    messages. That is exact on a tree, and close where short cycles are few, as in large random
    graphs.

    The authors fix the likeliest columns, a few at a time. We raise beta instead, and feed a
    growing power of each column's odds back into its prior. That is the reinforcement of Braunstein
    and Zecchina (2006).

    Parameters
    ----------
    first_beta, last_beta
        The inverse temperature at the start and at the end of a run. Costs are scaled so that the
        incumbent's columns cost 1 on average.
    first_reinforcement, last_reinforcement
        The power of the odds at the start and at the end. Both it and beta grow geometrically.
    damping
        The share of a message that an update keeps.
    noise
        Each cost is raised by a random share up to this value, which breaks ties.
    sweeps
        How many sweeps over all rows the first run makes.
    growth
        Each later run makes this many times as many sweeps.
    time_share
        The largest share of the remaining time that one run may use. A run that would take longer
        raises beta faster.
    most_lag
        Belief propagation leads while its last cover improved the incumbent, and lags behind it by
        at most this share of all gains so far.
    leading_ratio, trailing_ratio
        Its work for each unit of the rounds' work, while it leads and while it does not.
    delay
        For a cover that is not large, it begins only after this much work without improvement.
    """

    first_beta: Annotated[float, within(0.01, 100)] = 5
    last_beta: Annotated[float, within(0.01, 100)] = 40
    first_reinforcement: Annotated[float, within(1e-9, 1)] = 0.003
    last_reinforcement: Annotated[float, within(1e-9, 1)] = 0.6
    damping: Annotated[float, within(0, 0.99)] = 0.1
    noise: Share = 0.002
    sweeps: Count = 100
    growth: Annotated[float, within(1, 100)] = 3
    time_share: Share = 0.5
    most_lag: Share = 0.2
    leading_ratio: Amount = 2
    trailing_ratio: Amount = 0.1
    delay: Amount = 100_000_000

    def search(self, rounds: Rounds, context: Context) -> Search:
        """Ever longer runs on the core, while there is time for one. Each is one step."""
        best, is_large = context.incumbent, rounds.is_large(context)
        per_row = rounds.core_per_row * (rounds.large_core_factor if is_large else 1)
        first_cost, latest_cost = best.cost, 0.0

        def steps() -> Steps:
            nonlocal latest_cost
            sweeps, share = float(self.sweeps), self.time_share * context.component.share
            while context.deadline.affords(rounds.reserves.propagation):
                core = context.component.core(per_row)
                schedule = _stages(round(sweeps), context.deadline, share)
                columns = self.cover(core, best.cost / best.size, schedule, context.rng)
                has_gained = best.offer(core.originals[columns], rounds.crossover is not None)
                latest_cost = core.costs[columns].sum() if has_gained else math.inf
                yield round(sweeps) * (len(core.rows_of.items) + core.n_columns)
                sweeps *= self.growth

        def ratio() -> float:
            is_leading = latest_cost - best.cost <= self.most_lag * (first_cost - best.cost)
            return self.leading_ratio if is_leading else self.trailing_ratio

        return Search(steps(), ratio, 0 if is_large else self.delay * ratio())

    def cover(
        self, problem: Problem, unit: float, schedule: Iterable[float], rng: np.random.Generator
    ) -> Integers:
        """A cover, after a sweep at each stage from 0 to 1. Costs are counted in this unit."""
        with np.errstate(over="ignore"):
            costs = problem.costs / max(unit, 1e-300)
            costs *= 1 + self.noise * rng.random(problem.n_columns)
        odds, priors = np.ones(problem.n_columns), np.ones(problem.n_columns)
        messages = np.ones(len(problem.columns_of.items))
        scratch = np.empty((sizes(problem.columns_of).max(), 3))
        for stage in schedule:
            beta = _between(self.first_beta, self.last_beta, stage)
            power = _between(self.first_reinforcement, self.last_reinforcement, stage)
            _reinforce(odds, priors, costs, beta * 1.4427, power)
            _sweep(problem.columns_of, messages, odds, float(self.damping), scratch)
        likeliest = np.flatnonzero(core_columns(problem, -odds, per_row=1))
        return without_redundant(problem, likeliest[odds[likeliest].argsort(kind="stable")])


def _stages(sweeps: int, deadline: SearchDeadline, time_share: float) -> Iterator[float]:
    """From 0 to 1 in so many sweeps, or within this share of the time left if that is sooner."""
    left = deadline.seconds_left
    for sweep in range(sweeps):
        spent = 1 - deadline.seconds_left / left if deadline.is_timed and left > 0 else 0.0
        if spent >= time_share or deadline.expired():
            return
        yield max(sweep / sweeps, spent / time_share)


def _between(first: float, last: float, stage: float) -> float:
    return float(np.float32(first * (last / first) ** stage))  # Rounded, to be alike everywhere.


@partial(kernel, allocates=False)
def _sweep(
    columns_of: Lists, messages: Floats, odds: Floats, damping: float, scratch: Floats
) -> None:
    for row in range(len(columns_of.starts) - 1):
        columns = members(columns_of, row)
        own = messages[columns_of.starts[row] : columns_of.starts[row + 1]]
        if len(columns) == 2:  # The same sums, without loops. Graphs have little else.
            one, other = odds[columns[0]] * own[0], odds[columns[1]] * own[1]
            to_one, to_other = (
                other / (1 + other) + _LEAST_MESSAGE,
                one / (1 + one) + _LEAST_MESSAGE,
            )
            own[0] = to_one = to_one + damping * (own[0] - to_one)
            own[1] = to_other = to_other + damping * (own[1] - to_other)
            odds[columns[0]] = min(one / to_one, _MOST_ODDS)
            odds[columns[1]] = min(other / to_other, _MOST_ODDS)
            continue
        # The chance that an earlier, or a later, column is chosen. Sums keep tiny chances exact.
        earlier, later = _LEAST_MESSAGE, 0.0
        for place in range(len(columns)):
            cavity = odds[columns[place]] * own[place]  # Its odds without this row.
            chance = cavity / (1 + cavity)
            scratch[place, 0], scratch[place, 1], scratch[place, 2] = cavity, chance, earlier
            earlier = chance + earlier * (1 - chance)
        for back in range(len(columns)):
            at = np.uint64(len(columns) - 1 - back)
            cavity, chance, earlier = scratch[at, 0], scratch[at, 1], scratch[at, 2]
            message = earlier + later * (1 - earlier)
            own[at] = message + damping * (own[at] - message)
            odds[columns[at]] = min(cavity / own[at], _MOST_ODDS)
            later = chance + later * (1 - chance)


@kernel
def _reinforce(odds: Floats, priors: Floats, costs: Floats, beta: float, power: float) -> None:
    for column in range(len(odds)):
        bits = min(max(_log2(odds[column]), -_MOST_REINFORCED), _MOST_REINFORCED)
        prior = _exp2(max(power * bits - beta * costs[column], _LEAST_LOG_PRIOR))
        odds[column] = min(odds[column] * (prior / priors[column]), _MOST_ODDS)
        priors[column] = prior


@inner
def _log2(value: float) -> float:
    """Roughly, from the bits of the float. That is quick, and the same on every machine."""
    return float(np.float64(value).view(np.int64) * 2.0**-52 - 1023)


@inner
def _exp2(power: float) -> float:
    """Likewise, to 0.4%."""
    fraction = power - np.floor(power)
    bent = power - 0.3431 * fraction * (1 - fraction)
    return float(np.int64((bent + 1023) * 2.0**52).view(np.float64))
