"""A problem as a model for HiGHS, and how far HiGHS's bound can be believed."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from iga.common.arrays import Floats, Integers
from iga.problem.cover import is_solution
from iga.problem.problem import Problem
from iga.problem.sparse import least_of_each
from iga.solver.bound import cutoff_below, granularity_of, rounded_up

# HiGHS's tolerances are absolute, about 1e-6. Costs are scaled so that a solution costs about
# this much, and its bound is then lowered by the margin.
_TOTAL, _MARGIN = 1e6, 1e-3
_WIDEST = 1e9  # With scaled costs above this, its sums lose the digits that the margin needs.
LEAST_UNIT = 1e-200  # Any cost can be divided by it.


def model_of(problem: Problem, costs: Floats, whole: bool, options: Mapping[str, Any]) -> Any:
    """A model with these costs and HiGHS's `options`: an integer one if `whole`, else linear."""
    import highspy  # Most runs never need it.

    highs = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, **options}.items():
        highs.setOptionValue(name, value)
    ones, rows_of = np.ones(problem.n_rows), problem.rows_of
    highs.passModel(
        *(problem.n_columns, problem.n_rows, len(rows_of.items)),
        *(highspy.MatrixFormat.kColwise, highspy.ObjSense.kMinimize, 0.0),
        *(costs, np.zeros(len(costs)), np.full(len(costs), 1.0 if whole else np.inf)),
        *(ones, ones * problem.row_limit),
        *(rows_of.starts.astype(np.int32), rows_of.items.astype(np.int32)),
        *(np.ones(len(rows_of.items)), np.full(len(costs), whole, np.int32)),
    )
    return highs


def limit_time(highs: Any, seconds: float) -> None:
    """Stop its next run after so many seconds on the wall. HiGHS counts all runs together."""
    highs.setOptionValue("time_limit", highs.getRunTime() + max(seconds, 0))


def run_model(highs: Any) -> str:
    """Solve it, and give the name of its status."""
    if highs.run().name == "kError" and highs.getModelStatus().name == "kNotset":
        # Someone in this process has started HiGHS's pool with another number of threads.
        highs.setOptionValue("threads", 0)
        highs.run()
    return str(highs.getModelStatus().name)


def solve_exactly(
    problem: Problem,
    offer: Callable[[Integers], object],
    cut_short: Callable[[], bool],
    options: Mapping[str, Any],
    below: float = math.inf,
) -> float:
    """Offer ever cheaper solutions that cost at most `below`.

    Gives a lower bound on those, which is infinite if there are none.
    """
    granularity = granularity_of(problem.costs)
    # No solution costs less than the dearest of the rows' cheapest columns.
    typical = below if below < math.inf else least_of_each(problem.columns_of, problem.costs).max()
    is_whole = granularity > 0 and max(typical, problem.costs.max()) <= _TOTAL * granularity
    scaled_unit = max((typical or problem.costs.max() or 1.0) / _TOTAL, LEAST_UNIT)
    unit = granularity if is_whole else scaled_unit
    costs = np.rint(problem.costs / unit) if is_whole else problem.costs / unit
    cutoff = math.floor(below / unit) + 0.5 if is_whole and below < math.inf else below / unit + 1
    settings = {"mip_rel_gap": 0.0, "mip_abs_gap": 0.0, "objective_bound": cutoff, **options}
    # Lowering a cost keeps every bound true.
    highs, cheapest = model_of(problem, np.minimum(costs, _WIDEST), True, settings), math.inf

    def take(values: Any) -> None:
        nonlocal cheapest
        columns = np.flatnonzero(np.asarray(values) > 0.5)
        if is_solution(problem, columns):
            cheapest = min(cheapest, math.fsum(problem.costs[columns]))
            offer(columns)

    highs.cbMipImprovingSolution.subscribe(lambda event: take(event.data_out.mip_solution))
    highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(cut_short()))
    status = run_model(highs)
    if highs.getSolution().value_valid:
        take(highs.getSolution().col_value)
    if status == "kInfeasible":
        return math.inf if cheapest > below or math.isinf(cheapest) else 0.0
    bound = float(highs.getInfo().mip_dual_bound)
    has_bound = status in ("kOptimal", "kTimeLimit", "kInterrupt", "kSolutionLimit")
    if not (has_bound and 0 < bound < math.inf):
        return 0.0
    bound = min(bound, cutoff) - _MARGIN * (1 if is_whole else max(1, bound / _TOTAL))
    bound = max(rounded_up(bound * unit, granularity), 0.0)
    return cheapest if bound > cutoff_below(cheapest, granularity) else bound
