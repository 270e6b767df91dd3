"""A round on a smaller problem, whose covers are passed on to the whole problem."""

from collections.abc import Callable, Iterable
from itertools import chain

from iga.common.arrays import Integers
from iga.methods.engine.context import Context, Steps


def offering_covers(
    steps: Iterable[int],
    inner: Context,
    outer: Context,
    offer: Callable[[Integers], object],
    fixed_cost: float = 0.0,
) -> Steps:
    """Take the steps of a round on `inner`, and call `offer` with its best cover.

    A cover that would improve `outer` is offered at once, and the round's last cover in any case.
    `fixed_cost` is what a cover of `outer` costs beyond its part in `inner`.
    """
    for work in chain(steps, [0]):
        is_due = not work or fixed_cost + inner.incumbent.cost <= outer.incumbent.target
        if is_due and (columns := inner.incumbent.columns) is not None:
            offer(columns)
        yield work
