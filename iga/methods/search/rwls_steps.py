"""The steps of row-weighting local search."""

from typing import NamedTuple

import numpy as np

from iga.common.arrays import Indices, Integers
from iga.common.compiled import inner, kernel
from iga.methods.search.rwls_state import (
    RwlsState,
    add_column,
    gain,
    least_loss,
    raise_weight,
    relief,
    remove_least_loss,
    save,
)
from iga.problem.sparse import members


class StepRule(NamedTuple):
    """`RowWeighting` explains these."""

    tabu_steps: int
    swaps: bool
    raises_all: bool = False  # Else a step raises only the weight of its own row,
    steps_per_rise: int = 1  # and only one step in so many does.


@kernel
def add_all(cover: RwlsState, columns: Integers) -> None:
    """Begin with these columns."""
    for column in columns:
        add_column(cover, column)
    cover.now.work = 0


@kernel
def search(
    cover: RwlsState, cutoff: float, work: int, step_down: float, rule: StepRule
) -> tuple[bool, int, int]:
    """For this much more work. Gives whether it saved a cover, and its work and steps in all."""
    now, is_found = cover.now, False
    until = now.work + work
    # Afresh, since a running sum loses the cheap columns beside a very dear one.
    now.cost = cover.costs[now.newest] if now.newest >= 0 else 0.0
    for column in cover.heap.columns[: now.in_heap]:
        now.cost += cover.costs[column]
    while now.work < until:
        while now.cost > cutoff and (now.in_heap or now.newest >= 0):
            remove_least_loss(cover)
        if now.uncovered == 0:
            save(cover)
            is_found, cutoff = True, min(now.cost - step_down, now.cost * (1 - 1e-15))
            continue
        now.steps += 1
        row = cover.uncovered[_random_below(cover, now.uncovered)]
        if rule.raises_all:
            now.ticks += 1
        elif rule.steps_per_rise == 1 or now.steps % rule.steps_per_rise == 0:
            raise_weight(cover, row)
        lately = now.steps - 1 - _random_below(cover, rule.tabu_steps)
        if rule.swaps:
            add_column(cover, _best_to_swap_in(cover, row, lately))
        else:
            add_column(cover, _best_to_add(cover, row, lately))
    return is_found, now.work, now.steps


@inner
def _best_to_add(cover: RwlsState, row: int, lately: int) -> int:
    """The row's column with the most gain for its cost, unless it was dropped just now."""
    columns: Indices = members(cover.columns_of, row)
    best, most_worth, oldest = columns[0], -1.0, 0
    for column in columns:
        worth = gain(cover, column) * cover.inverse_costs[column]
        if worth >= most_worth:
            moved_at = cover.moved_at[column]
            if moved_at < lately and (worth > most_worth or moved_at < oldest):
                best, most_worth, oldest = column, worth, moved_at
    cover.now.work += len(columns)
    return int(best)


@inner
def _best_to_swap_in(cover: RwlsState, row: int, lately: int) -> int:
    """The same, but counting how much cheaper it makes the removals that must follow."""
    columns: Indices = members(cover.columns_of, row)
    best, most_worth, oldest, rate = columns[0], -np.inf, 0, least_loss(cover)
    for column in columns:
        moved_at = cover.moved_at[column]
        if moved_at < lately:
            worth = gain(cover, column) + relief(cover, column, rate) - rate * cover.costs[column]
            if worth > most_worth or (worth == most_worth and moved_at < oldest):
                best, most_worth, oldest = column, worth, moved_at
    return int(best)


@inner
def _random_below(cover: RwlsState, limit: int) -> int:
    """Knuth's 64-bit linear congruential generator, of which only the high bits are used."""
    cover.now.random = cover.now.random * 6364136223846793005 + 1442695040888963407
    return (int(cover.now.random >> 33) & 0x7FFFFFFF) * limit >> 31
