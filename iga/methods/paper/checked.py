"""Compiling a user's function of the weights, so that a wrong index is noticed."""

from functools import cache
from typing import Any, NamedTuple

import numba
import numpy as np

from iga.common.arrays import Floats
from iga.common.errors import InputError


class Compiled(NamedTuple):
    """A function whose last argument is the weights.

    Kernels call the `pointer`, so that one cached decoder serves every rule. No error can pass
    through a pointer, so the function overwrites the weights instead: see `has_failed`.
    """

    pointer: Any
    from_python: Any


def has_failed(weights: Floats) -> bool:
    """Tell whether a compiled function has raised an error when it was given these weights."""
    return bool(np.isnan(weights).any())


@cache
def compile_checked(function: Any, arguments: tuple[Any, ...]) -> Compiled:
    """Compile a score or a bound for these types of arguments, with bounds checks."""
    plain = getattr(function, "py_func", function)
    signature = numba.float64(*arguments)
    config: Any = numba.config
    # Unlike the option of that name, this reaches the functions that it calls, too.
    earlier, config.BOUNDSCHECK = config.BOUNDSCHECK, 1
    try:
        guarded = _guarded(numba.njit(signature, error_model="numpy")(plain), len(arguments))
        return Compiled(numba.cfunc(signature)(guarded), numba.njit(guarded))
    except (numba.core.errors.NumbaError, TypeError) as error:
        name = getattr(plain, "__name__", plain)
        raise InputError(f"Numba cannot compile the scoring rule {name}: {error}") from None
    finally:
        config.BOUNDSCHECK = earlier


def _guarded(checked: Any, argument_count: int) -> Any:
    def score(candidate: Any, weights: Floats) -> Any:
        try:
            return checked(candidate, weights)
        except Exception:
            weights[0] = np.nan
            return np.nan

    def bound(cost_term: float, size: int, weights: Floats) -> Any:
        try:
            return checked(cost_term, size, weights)
        except Exception:
            weights[0] = np.nan
            return np.nan

    return score if argument_count == 2 else bound
