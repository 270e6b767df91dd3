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
    """Tell whether a file can count as a solver's input.

    The system's files, Python's, iga's and a cache's do not. `file` must be resolved.
    """
    is_python = _PYTHON.fullmatch(file.name) or file == Path(sys.executable).resolve()
    is_ours = file.name.startswith("mlflow.db") or "__pycache__" in file.parts
    is_elsewhere = os.path.normcase(file).startswith(_other_folders())
    return not (is_elsewhere or is_python or is_ours or is_library(file))


def name_of(file: Path, homes: list[Path]) -> str:
    """Name a file by its path from the nearest of these folders, so that a project can be moved."""
    names = [file.relative_to(home).as_posix() for home in homes if file.is_relative_to(home)]
    return min(names, key=len, default=str(file))


def state_of(name: str, homes: list[Path]) -> str:
    """Give a checksum of the file with this name in each of the folders, or "missing" if none."""
    states = []
    for file in dict.fromkeys(home / name for home in homes):
        if stamp := stamp_of(file):
            states.append(_digest(file, stamp))
    return " ".join(states) or "missing"


def stamp_of(file: Path) -> tuple[int, ...] | None:
    """Give a file's times, size and inode, which change whenever it is written.

    A file that cannot be read gives None.
    """
    if not (os.path.isfile(file) and os.access(file, os.R_OK)):
        return None
    status = file.stat()
    return status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino


def changed_inputs(inputs: Iterable[Mapping[str, str]], homes: list[Path]) -> list[str]:
    """List the files that have changed since some run read them, and that no run wrote."""
    seen = {item for run_inputs in inputs for item in run_inputs.items()}
    read = {(name, state) for name, state in seen if (name, WRITTEN) not in seen}
    return sorted({name for name, state in read if state != state_of(name, homes)})


@cache
def _digest(file: Path, _stamp: tuple[int, ...]) -> str:
    return digest_of(file)[:12]


@cache
def _other_folders() -> tuple[str, ...]:
    inner = ("Lib", "DLLs", "Library") if sys.platform == "win32" else ("lib",)
    pythons = {Path(prefix, name) for prefix in (sys.prefix, sys.base_prefix) for name in inner}
    ours = [PACKAGE, CONF, cache_folder(), Path.home() / ".cache"]
    ours += pythons - {Path("/usr/local/lib")}
    system = [os.environ["SYSTEMROOT"]] if sys.platform == "win32" else _SYSTEM_FOLDERS.split()
    return tuple(
        os.path.normcase(f"{folder}{os.sep}") for folder in (*system, *map(Path.resolve, ours))
    )
