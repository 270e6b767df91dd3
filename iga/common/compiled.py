"""How inner loops are compiled."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function, allocates: bool = True) -> Function:
    """Compile a function that Python calls, and keep it on disk. See `inner` on allocating."""
    options: dict[str, Any] = {"_nrt": allocates, "nogil": True}
    compiled = numba.njit(error_model="numpy", **options)(function)
    if hasattr(compiled, "py_func"):  # NUMBA_DISABLE_JIT leaves the function as it is.
        try:
            from iga.common.kernel_cache import keep_on_disk

            keep_on_disk(compiled)
        except Exception:  # That cache rests on private classes, which a new Numba may change.
            with suppress(RuntimeError):  # There is no folder that can be written.
                compiled.enable_caching()
    return cast(Function, compiled)


def inner(function: Function) -> Function:
    """Compile a function that only kernels call. It may not allocate or return arrays.

    That lets Numba leave out reference counting, which would cost more than the loop itself.
    """
    options: dict[str, Any] = {"_nrt": False, "forceinline": True, "no_cpython_wrapper": True}
    return cast(Function, numba.njit(error_model="numpy", **options)(function))


def inline(function: Function) -> Function:
    """Have Numba paste a short function into its callers. It may return a view of an array."""
    return cast(Function, numba.njit(inline="always")(function))
