"""Weight ranges that follow the instance."""

import numpy as np

from iga.methods.paper.tables import Tables
from iga.problem.problem import Problem
from iga.problem.sparse import least_of_each, sizes


def cost_term_per_row(problem: Problem, tables: Tables) -> float:
    """What a row typically adds to the cost term, if covered at the best rate on offer.

    Dividing the cost weight's range by this puts cost and cover in the same unit.
    """
    rates = tables.least_cost_term / np.maximum(sizes(problem.rows_of), 1)
    typical = float(least_of_each(problem.columns_of, rates).mean())
    return typical if typical > 1e-100 else 1.0
