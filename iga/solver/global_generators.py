"""The random generators that a user's solver may draw from instead of `run.rng`."""

import random

import numpy as np

from iga.common.compiled import kernel


def seed_globals(seed: int) -> None:
    """Seed the global generators of Python, NumPy and Numba, so that a run's seed repeats it."""
    random.seed(seed)
    np.random.seed(seed % 2**32)
    _seed_compiled_code(seed % 2**32)


@kernel
def _seed_compiled_code(seed: int) -> None:
    """Numba has its own copy of both generators, which only compiled code can seed."""
    random.seed(seed)
    np.random.seed(seed)
