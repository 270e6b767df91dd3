"""Enumeration over ever more columns, taken by rising reduced cost. It ends in a proof."""

import math

import numpy as np

from iga.methods.engine.context import Context, Steps
from iga.methods.exact.branching import Branching
from iga.methods.exact.enumeration import Enumeration
from iga.problem.sparse import take
from iga.solver.bound import rounded_up


def widening(context: Context, params: Branching) -> Steps:
    """A partition costs at least the bound plus its columns' positive reduced costs."""
    problem, best, multipliers = context.problem, context.incumbent, context.component.multipliers
    extras = np.maximum(multipliers.reduced_costs, 0)
    order, count = extras.argsort(kind="stable"), params.first_columns_per_row * problem.n_rows
    while True:
        columns, first_out = order[:count], extras[order[count:][:1]].min(initial=math.inf)
        below = min(first_out, (best.cost - multipliers.bound) * (1 + 1e-9))
        free = np.ones(problem.n_rows, np.bool_)
        search = Enumeration(take(problem.rows_of, columns), extras[columns], free, below)
        while not search.is_complete:
            before = search.work
            search.advance(params.slice_work)
            if len(search.best):
                best.offer(order[search.best])
            if search.is_complete:
                least = multipliers.bound + search.below * (1 - 1e-12)
                least = rounded_up(least, best.granularity) if least < math.inf else least
                best.raise_bound(least, math.inf)
            yield search.work - before
        if len(search.best) or count >= len(order):
            return
        count *= 2
