"""BeCh's founders, and its steady-state loop: select, fuse, mutate, repair, replace."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from iga.common.compiled import inner, kernel
from iga.methods.bech.repair import repair
from iga.methods.bech.state import (
    State,
    admit,
    cost_of_child,
    count_coverage,
    drop_if_redundant,
    flip,
)
from iga.problem.sparse import members


class Schedule(NamedTuple):
    """The number of flips rises along a logistic curve."""

    final: int
    half_at: int
    gradient: float


@kernel
def found(state: State, slot: int, rng: Generator) -> None:
    """An elite column for each row, less those that are redundant in a random order."""
    is_chosen = np.zeros(len(state.costs), np.bool_)
    for row in range(len(state.times_covered)):
        columns = members(state.columns_of, row)
        is_chosen[columns[_below(min(len(columns), state.elite_per_row), rng)]] = True
    length = _list_in_child(state, is_chosen)
    count_coverage(state, length)
    for left in range(length, 0, -1):
        place = _below(left, rng)
        column, state.child[place] = state.child[place], state.child[left - 1]
        is_chosen[column] = not drop_if_redundant(state, column)
    admit(state, slot, _list_in_child(state, is_chosen))


@kernel
def breed(
    state: State, schedule: Schedule, born: int, attempts: int, rng: Generator
) -> tuple[int, int, int]:
    """Stops early at a new best. Gives children counted and discarded, and its slot or -1."""
    counted, least = 0, np.inf
    for total in state.totals:
        least = min(least, total)
    for attempt in range(1, attempts + 1):
        first, second = _tournament(state, rng), _tournament(state, rng)
        rise = np.exp(-schedule.gradient * (born + counted - schedule.half_at))
        flips = max(1, int(np.ceil(schedule.final / (1 + rise))))
        length = repair(state, _mutate(state, _fuse(state, first, second, rng), flips, rng))
        if not _is_duplicate(state, length):
            counted += 1
            slot = _dearer_than_mean(state, rng)
            admit(state, slot, length)
            if state.totals[slot] < least:
                return counted, attempt - counted, slot
    return counted, attempts - counted, -1


@inner
def _below(limit: int, rng: Generator) -> int:
    return int(rng.random() * limit)


@inner
def _list_in_child(state: State, is_chosen: np.ndarray) -> int:
    length = 0
    for column in range(len(is_chosen)):
        if is_chosen[column]:
            state.child[length] = column
            length += 1
    return length


@inner
def _tournament(state: State, rng: Generator) -> int:
    one, other = _below(len(state.totals), rng), _below(len(state.totals), rng)
    return one if state.totals[one] <= state.totals[other] else other


@inner
def _fuse(state: State, first: int, second: int, rng: Generator) -> int:
    """Where the parents differ, the cheaper is the more likely to be followed."""
    both = state.totals[first] + state.totals[second]
    first_share = state.totals[second] / both if both else 0.5
    length = at_first = at_second = 0
    end = len(state.costs)
    while at_first < state.lengths[first] or at_second < state.lengths[second]:
        one = state.members[first, at_first] if at_first < state.lengths[first] else end
        other = state.members[second, at_second] if at_second < state.lengths[second] else end
        if one == other or (rng.random() < first_share) == (one < other):
            state.child[length] = min(one, other)
            length += 1
        at_first += one <= other
        at_second += other <= one
    return length


@inner
def _mutate(state: State, length: int, flips: int, rng: Generator) -> int:
    elite = state.elite
    for done in range(min(flips, len(elite))):
        place = done + _below(len(elite) - done, rng)
        elite[done], elite[place] = elite[place], elite[done]
        length = flip(state, length, elite[done])
    return length


@inner
def _is_duplicate(state: State, length: int) -> bool:
    total = cost_of_child(state, length)
    for slot in range(len(state.totals)):
        if state.totals[slot] == total and state.lengths[slot] == length:
            place = length
            while place and state.members[slot, place - 1] == state.child[place - 1]:
                place -= 1
            if place == 0:
                return True
    return False


@inner
def _dearer_than_mean(state: State, rng: Generator) -> int:
    """A random such member; any member, if all cost the same."""
    totals, mean, dearer = state.totals, 0.0, 0
    for total in totals:
        mean += total
    mean /= len(totals)
    for total in totals:
        dearer += total > mean
    wanted = _below(dearer or len(totals), rng)
    for slot in range(len(totals)):
        wanted -= totals[slot] > mean or not dearer
        if wanted < 0:
            break
    return slot
