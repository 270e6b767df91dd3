"""The machine and the versions, as recorded with each run."""

import os
import platform
import re
from functools import cache
from importlib.metadata import version
from pathlib import Path

import iga

_LIBRARIES = ("numpy", "numba", "mlflow", "hydra-core")


def processor() -> str:
    """Give the name of this machine's processor."""
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    return model[1] if model else platform.processor() or platform.machine()


@cache
def describe_machine() -> str:
    """Describe in one line the processor, the system, and the versions of the main libraries."""
    versions = ", ".join(f"{name} {version(name)}" for name in _LIBRARIES)
    return (
        f"{processor()}, {os.cpu_count()} cores, {platform.system()}; "
        f"Python {platform.python_version()}, iga {iga.__version__}, {versions}"
    )
