"""The machine and the versions, as recorded with each run."""

import os
import platform
import re
from functools import cache
from importlib.metadata import version
from pathlib import Path

import iga

_LIBRARIES = ("numpy", "numba", "mlflow", "hydra-core")


def cores() -> int:
    """Those that this process may use, which on a cluster are fewer than the node has."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@cache
def describe_machine() -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    processor = model[1] if model else platform.processor() or platform.machine()
    versions = ", ".join(f"{name} {version(name)}" for name in _LIBRARIES)
    return (
        f"{processor}, {os.cpu_count()} cores, {platform.system()}; "
        f"Python {platform.python_version()}, iga {iga.__version__}, {versions}"
    )
