"""Which files count as a solver's inputs, what they are called, and whether they have changed."""

import os
import re
import sys
from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path

from iga.common.folders import CONF, PACKAGE, cache_folder
from iga.common.imports import is_library
from iga.common.source import digest_of
from iga.store.records import WRITTEN

_SYSTEM_FOLDERS = (
    "/System /bin /dev /etc /lib /lib32 /lib64 /proc /run /sbin /sys /usr/bin /usr/include "
    "/usr/lib /usr/lib32 /usr/lib64 /usr/libexec /usr/sbin /usr/share /var/cache /private/etc"
)
_PYTHON = re.compile(r"libpython.*|pythonw?\d*\.(exe|dll)")


@cache
def is_input(file: Path) -> bool:
    """Not the system's files, Python's, iga's or a cache's. `file` is resolved."""
    is_python = _PYTHON.fullmatch(file.name) or file == Path(sys.executable).resolve()
    is_ours = file.name.startswith("mlflow.db") or "__pycache__" in file.parts
    is_elsewhere = os.path.normcase(file).startswith(_other_folders())
    return not (is_elsewhere or is_python or is_ours or is_library(file))


def name_of(file: Path, homes: list[Path]) -> str:
    """From the nearest of these folders, so that a project can be moved."""
    names = [file.relative_to(home).as_posix() for home in homes if file.is_relative_to(home)]
    return min(names, key=len, default=str(file))


def state_of(name: str, homes: list[Path]) -> str:
    """A digest of whatever the name can stand for."""
    states = []
    for file in dict.fromkeys(home / name for home in homes):
        if stamp := stamp_of(file):
            states.append(_digest(file, stamp))
    return " ".join(states) or "missing"


def stamp_of(file: Path) -> tuple[int, ...] | None:
    """It changes whenever the file is written."""
    if not (os.path.isfile(file) and os.access(file, os.R_OK)):
        return None
    status = file.stat()
    return status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino


def changed_inputs(inputs: Iterable[Mapping[str, str]], homes: list[Path]) -> list[str]:
    """The files that some run read in another state than today's, and that no run wrote."""
    seen = {item for own in inputs for item in own.items()}
    read = {(name, state) for name, state in seen if (name, WRITTEN) not in seen}
    return sorted({name for name, state in read if state != state_of(name, homes)})


@cache
def _digest(file: Path, _stamp: tuple[int, ...]) -> str:
    return digest_of(file)[:12]


@cache
def _other_folders() -> tuple[str, ...]:
    inner = ("Lib", "DLLs", "Library") if sys.platform == "win32" else ("lib",)
    pythons = {Path(prefix, name) for prefix in (sys.prefix, sys.base_prefix) for name in inner}
    own = [PACKAGE, CONF, cache_folder(), Path.home() / ".cache"]
    own += pythons - {Path("/usr/local/lib")}
    system = [os.environ["SYSTEMROOT"]] if sys.platform == "win32" else _SYSTEM_FOLDERS.split()
    return tuple(os.path.normcase(f"{it}{os.sep}") for it in (*system, *map(Path.resolve, own)))
