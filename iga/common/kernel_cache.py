"""Where machine code is kept.

Numba's own cache misses an edit to a file that a kernel calls into, and falls back to
`__pycache__`. This one is named after the source of all those files, wherever it lies.
"""

import hashlib
import inspect
import os
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core import caching
from numba.core.runtime import rtsys

from iga.common.folders import PACKAGE, writable_cache
from iga.common.imports import reachable


def keep_on_disk(compiled: Any) -> None:
    """Raises an error of any kind if Numba's private classes are no longer as expected."""
    if _home() is not None:
        own = _Cache(compiled.py_func)
        inspect.signature(own._load_overload).bind("signature", "context")
        inspect.signature(rtsys.initialize).bind("context")
        assert isinstance(compiled._cache, caching.NullCache)
        compiled._cache = own


@cache
def _home() -> Path | None:
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    return writable_cache("kernels", Path(chosen) if chosen else None)


@cache
def _digest(file: Path) -> bytes:
    # Cached code imports its modules by name, so a file that has moved needs a new version.
    return hashlib.sha256(
        os.fsencode(str(file).removeprefix(str(PACKAGE))) + file.read_bytes()
    ).digest()


@cache
def _version(file: str) -> str:
    config: Any = numba.config
    compiler = f"{numba.__version__} {bool(config.BOUNDSCHECK)} {config.OPT}".encode()
    own = Path(file).resolve()
    digests = [_digest(own), *sorted(map(_digest, reachable([own], with_helpers=True)))]
    return hashlib.sha256(b"".join([compiler, *digests])).hexdigest()[:16]


class _Locator:
    def __init__(self, function: Any) -> None:
        self._version = _version(function.__code__.co_filename)

    def get_cache_path(self) -> str:
        return os.path.join(str(_home()), self._version)

    def ensure_cache_path(self) -> None:
        os.makedirs(self.get_cache_path(), exist_ok=True)

    def get_source_stamp(self) -> str:
        return self._version

    def get_disambiguator(self) -> str:
        return "0"


class _Files(caching.CompileResultCacheImpl):
    def __init__(self, function: Any) -> None:
        self._lineno, self._locator = function.__code__.co_firstlineno, _Locator(function)
        self._filename_base = self.get_filename_base(function.__qualname__, "")


class _Cache(caching.FunctionCache):
    _impl_class = _Files

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        # Numba would first import all that it can compile, and SciPy: half of a short command.
        # Finished code needs only the allocator.
        rtsys.initialize(target_context)
        with suppress(OSError):
            return self._load_overload(sig, target_context)

    def save_overload(self, sig: Any, data: Any) -> None:
        from filelock import FileLock  # Needed only after compiling.

        # Without the lock, two processes can save different signatures under one name.
        with suppress(OSError), FileLock(Path(str(_home()), "lock")):
            super().save_overload(sig, data)
