"""This machine's speed by the LINPACK n=100 benchmark: unblocked, on one thread, with no BLAS."""

import time

import numpy as np

from iga.common.arrays import Floats
from iga.common.compiled import inner, kernel

ORDER = 100
_ALIGNMENTS = 8
_OPERATIONS = 2 / 3 * ORDER**3 + 2 * ORDER**2


def trial_mflops(seconds: float) -> list[float]:
    """Solve the benchmark's equations repeatedly for this long, and give each trial's MFLOPS."""
    columns = np.random.default_rng(0).uniform(-2, 2, (ORDER, ORDER))
    solve_in_place(columns.copy(), columns.sum(axis=0))  # Loads the kernel.
    # How the matrix lies on the cache lines changes the speed, so each way gets its turn.
    room, speeds = np.empty(columns.size + _ALIGNMENTS), list[float]()
    deadline = time.perf_counter() + seconds
    while time.perf_counter() < deadline:
        matrix = room[len(speeds) % _ALIGNMENTS :][: columns.size].reshape(columns.shape)
        matrix[:], right_side = columns, columns.sum(axis=0)
        began = time.perf_counter()
        solve_in_place(matrix, right_side)
        speeds.append(_OPERATIONS / (time.perf_counter() - began) / 1e6)
    return speeds


@kernel
def solve_in_place(columns: Floats, right_side: Floats) -> None:
    """Solve linear equations, and leave the solution in `right_side`.

    This is Gaussian elimination with partial pivoting, column by column, as in dgefa and dgesl.
    """
    order = len(columns)
    for step in range(order - 1):
        pivots, pivot = columns[step], step
        for row in range(step + 1, order):
            if abs(pivots[row]) > abs(pivots[pivot]):
                pivot = row
        pivots[step], pivots[pivot] = pivots[pivot], pivots[step]
        scale = -1 / pivots[step]
        for row in range(step + 1, order):
            pivots[row] *= scale
        for later in range(step + 1, order):
            _eliminate(columns[later], pivots, step, pivot)
        _eliminate(right_side, pivots, step, pivot)
    for step in range(order - 1, -1, -1):
        right_side[step] /= columns[step, step]
        _add_multiple(right_side[:step], -right_side[step], columns[step, :step])


@inner
def _eliminate(column: Floats, multipliers: Floats, step: int, pivot: int) -> None:
    column[step], column[pivot] = column[pivot], column[step]
    _add_multiple(column[step + 1 :], column[step], multipliers[step + 1 :])


@inner
def _add_multiple(target: Floats, factor: float, source: Floats) -> None:
    for index in range(len(target)):
        target[index] += factor * source[index]
