"""Multipliers from the linear relaxation, by HiGHS."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf
from typing import Any

import numpy as np

from iga.methods.bounds.multipliers import Multipliers, least_multiplier, multipliers_for
from iga.methods.bounds.volume import VolumeAlgorithm
from iga.methods.engine.deadline import TimeShare
from iga.methods.exact.mip import LEAST_UNIT, limit_time, model_of, run_model
from iga.problem.problem import Problem

_ITERATIONS_BETWEEN_CHECKS = 2_000_000  # Divided by the entries.


@dataclass(frozen=True)
class LinearRelaxation(VolumeAlgorithm):
    """The duals of the linear relaxation, from HiGHS, as Lagrangian multipliers.

    On partitioning problems the volume algorithm stalls far below them. The bound is worked out
    here, so no proof rests on HiGHS's tolerances.

    Parameters
    ----------
    columns_per_row, steps_per_round, rounds, tolerance, stall_rounds, deflection
        Those of `VolumeAlgorithm`, which takes over where HiGHS finds no optimum.
    first_step, longest_step, growth, shrinkage, failures
        Also those of `VolumeAlgorithm`.
    """

    def __call__(
        self, problem: Problem, cut_short: Callable[[], bool] = lambda: False
    ) -> Multipliers:
        """The best multipliers that are found before the end, or before `cut_short` says so."""
        highs, unit = relaxation(problem)
        chunk = 20 + _ITERATIONS_BETWEEN_CHECKS // len(problem.rows_of.items) * 5
        highs.setOptionValue("simplex_iteration_limit", chunk)
        while True:
            # On a large problem, even these few iterations can take seconds.
            limit_time(highs, cut_short.seconds_left if isinstance(cut_short, TimeShare) else inf)
            if (status := run_model(highs)) not in ("kIterationLimit", "kTimeLimit") or cut_short():
                break
        duals = np.nan_to_num(np.array(highs.getSolution().row_dual)) * unit
        if len(duals) != problem.n_rows:
            return super().__call__(problem, cut_short)
        multipliers = multipliers_for(problem, np.maximum(duals, least_multiplier(problem)))
        if status == "kOptimal":
            return multipliers
        return max(multipliers, super().__call__(problem, cut_short), key=lambda each: each.bound)


def relaxation(problem: Problem) -> tuple[Any, float]:
    """The model, and the cost that is 1 in it."""
    unit = max(float(np.median(problem.costs)) or float(problem.costs.max()) or 1.0, LEAST_UNIT)
    # Without presolve, the simplex method goes on from where it was stopped.
    options = {"presolve": "off", "solver": "simplex"}
    return model_of(problem, np.minimum(problem.costs / unit, 1e9), False, options), unit
