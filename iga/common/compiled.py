"""How inner loops are compiled and where the machine code is kept."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs

from iga.common.source import fingerprint

Function = TypeVar("Function", bound=Callable[..., Any])


def cache_folder() -> Path:
    return Path(os.environ.get("IGA_CACHE_DIR") or platformdirs.user_cache_dir("iga"))


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and keep it on disk.

    Numba notices an edit to a kernel's own file but not to the files that it calls into,
    so the cache folder is named after the source of them all.
    """
    config: Any = numba.config
    usual = config.CACHE_DIR
    version = fingerprint([function.__module__]) + ("-checked" if config.BOUNDSCHECK else "")
    config.CACHE_DIR = str(Path(usual or cache_folder() / "kernels") / version)
    try:
        return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))
    except RuntimeError:  # No folder is writable.
        return cast(Function, numba.njit(nogil=True, error_model="numpy")(function))
    finally:
        config.CACHE_DIR = usual


def inner(function: Function) -> Function:
    """Compile a function that only kernels call. It may not allocate or return arrays.

    That lets Numba leave out reference counting, which would cost more than the loop itself.
    """
    options: dict[str, Any] = {"_nrt": False, "forceinline": True, "no_cpython_wrapper": True}
    return cast(Function, numba.njit(error_model="numpy", **options)(function))


def inline(function: Function) -> Function:
    """Have Numba paste a short function into its callers. It may return a view of an array."""
    return cast(Function, numba.njit(inline="always")(function))
