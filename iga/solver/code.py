"""The code behind a variant: its files, and their fingerprint."""

import glob
import os
import sys
from collections.abc import Iterator
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

from hydra.utils import get_object

from iga.common.errors import InputError
from iga.common.folders import PACKAGE
from iga.common.imports import module_files, reachable
from iga.common.source import fingerprint, is_code
from iga.solver import result
from iga.solver.protocol import Solver, Traits
from iga.solver.variants import FILES, Variant


class Code(NamedTuple):
    files: list[Path]
    fingerprint: str
    is_foreign: bool  # Whether any of it is not iga's own.
    # What counts beside the files' contents, by name: versions, a function, what a glob matches.
    other_parts: dict[str, str]


def code_of(variant: Variant, solver: Solver) -> Code:
    traits, function = Traits.of(solver), variant.function
    own = function.files if function else _named_files(variant)
    files = reachable([Path(result.__file__), *traits.files, *own])
    versions = {package: version(package) for package in traits.packages}
    if function:
        versions["the function"] = function.digest
    listings = {
        pattern: " ".join(sorted(file.name for file in _listed(pattern, variant)))
        for key, pattern in variant.texts()
        if key == FILES
    }
    is_foreign = bool(function) or not all(file.is_relative_to(PACKAGE) for file in files)
    return Code(
        sorted(files), fingerprint(files, versions.values()), is_foreign, listings | versions
    )


def _named_files(variant: Variant) -> Iterator[Path]:
    for key, text in variant.texts():
        # `path` is how hydra.utils.get_object names a plain function.
        if key.endswith(("_target_", ".path")):
            yield from _homes_of(text)
        if key == FILES:
            yield from _listed(text, variant)
        elif "." in text or os.sep in text:
            places = [folder / text for folder in variant.homes]
            yield from filter(is_code, filter(os.path.isfile, places))


def _listed(pattern: str, variant: Variant) -> list[Path]:
    """The files of a path, a folder or a glob."""
    for folder in variant.homes:
        pattern = os.path.expanduser(pattern)
        is_plain = os.path.exists(folder / pattern)
        names = [pattern] if is_plain else glob.glob(pattern, root_dir=folder, recursive=True)
        places = [each for name in names for each in (folder / name, *(folder / name).rglob("*"))]
        if files := [each for each in places if each.is_file() and each.suffix != ".pyc"]:
            return files
    raise InputError(f"{variant.name}: {FILES}: no file is found at {pattern}")


def _homes_of(target: str) -> list[Path]:
    if target.startswith("hydra."):
        return []
    if target.startswith("iga."):  # Our packages only gather names.
        return [Path(str(sys.modules[get_object(target).__module__].__file__))]
    return module_files(target) if target.split(".")[0].isidentifier() else []
