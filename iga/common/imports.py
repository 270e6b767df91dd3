"""The files that code depends on, found by reading it, so that late imports count too."""

import ast
import importlib.util
import os
import re
import site
import sysconfig
from collections.abc import Iterable, Iterator
from functools import cache
from importlib.machinery import all_suffixes
from pathlib import Path

from iga.common.folders import PACKAGE

# Code that uses one of these may load a file that no import statement names.
_LOADERS = {"import_module", "__import__", "spec_from_file_location", "run_path", "run_module"}
_IMPORT_STATEMENT = re.compile(rb"^ *((?:from [\w.]+ )?import (?:\([^)]*\)|(?:\\\r?\n|.)+))", re.M)
_OURS = f"{PACKAGE}{os.sep}"
# They check, find, cache or complain. Any other file counts, so a new one errs on the safe side.
_HELPERS = {
    PACKAGE / "common" / f"{name}.py"
    for name in (
        "__init__",
        "checks",
        "columns",
        "errors",
        "exports",
        "files",
        "folders",
        "imports",
        "kernel_cache",
        "markdown",
        "overrides",
        "progress",
        "source",
        "wording",
    )
}
_LIBRARIES = [
    Path(folder).resolve() for folder in (sysconfig.get_path("stdlib"), site.getusersitepackages())
]


def reachable(files: Iterable[Path], with_helpers: bool = False) -> set[Path]:
    """These files and all that they import, apart from installed libraries.

    Our helpers that cannot change a result are left out, unless `with_helpers` is set.
    """
    found: set[Path] = set()
    waiting = [file.resolve() for file in files]
    while waiting:
        if (file := waiting.pop()) not in found and (with_helpers or file not in _HELPERS):
            found.add(file)
            waiting += _own_imports(file) if str(file).startswith(_OURS) else _imports(file)
    return found


def _imports(file: Path) -> list[Path]:
    syntax = syntax_of(file) if file.suffix == ".py" else None
    return [other.resolve() for other in _imported_by(file, syntax)]


@cache
def _own_imports(file: Path) -> list[Path]:
    """Every command asks this as it starts, so only the import statements are parsed."""
    if file.suffix != ".py" or file == PACKAGE / "__init__.py":
        return []
    statements = b"\n".join(_IMPORT_STATEMENT.findall(file.read_bytes()))
    return list({*_imported_by(file, _parsed(statements) or syntax_of(file))})


def module_files(name: str) -> list[Path]:
    """The files that importing a dotted name runs. Nothing is imported."""
    top, *rest = name.split(".")
    try:
        spec = importlib.util.find_spec(top)
    except (ImportError, ValueError):
        return []
    if spec is None:
        return []
    files = [Path(spec.origin)] if spec.has_location and spec.origin else []
    for folder in spec.submodule_search_locations or []:
        files += _along(Path(folder), rest)
    return files


def syntax_of(file: Path) -> ast.Module | None:
    return _parsed(file.read_bytes())


@cache
def _parsed(source: bytes) -> ast.Module | None:
    try:
        return ast.parse(source)
    except (SyntaxError, ValueError):
        return None


def _imported_by(file: Path, syntax: ast.Module | None) -> Iterator[Path]:
    is_ours = str(file).startswith(_OURS)
    root = PACKAGE if is_ours else _root_of(file)
    for node in ast.walk(syntax or ast.Pass()):
        if not is_ours and _loads_unnamed_files(node):
            yield from _sources_under(root)
        for name in _names_imported(node):
            if isinstance(node, ast.ImportFrom) and node.level:
                above = file.parents[min(node.level, len(file.parents)) - 1]
                yield from _along(above.parent, [above.name, *name.split(".")])
            elif name.split(".")[0] == "iga":
                # Our packages only gather names, and one solver must not depend on them all.
                yield from _own_module(name)
            elif not is_ours:
                near = [
                    *_along(file.parent, name.split(".")),
                    *_along(root.parent, name.split(".")),
                ]
                yield from (each for each in near if each.is_relative_to(root))
                yield from (each for each in module_files(name) if not is_library(each))


@cache
def _own_module(name: str) -> list[Path]:
    """The file of the longest beginning of a dotted name that is a module of ours."""
    place = os.path.join(PACKAGE.parent, *name.split("."))
    files = filter(os.path.isfile, (os.path.join(place, "__init__.py"), f"{place}.py"))
    return [Path(file) for file in files][:1] or _own_module(name.rpartition(".")[0])


def _names_imported(node: ast.AST) -> list[str]:
    if isinstance(node, ast.Import):
        return [alias.name for alias in node.names]
    if isinstance(node, ast.ImportFrom):
        return [".".join(filter(None, [node.module, alias.name])) for alias in node.names]
    return []


def _loads_unnamed_files(node: ast.AST) -> bool:
    if isinstance(node, ast.Attribute):
        is_search_path = node.attr == "path" and getattr(node.value, "id", "") == "sys"
        return is_search_path or node.attr in _LOADERS
    return isinstance(node, ast.Name) and node.id in (*_LOADERS, "exec")


def _along(folder: Path, parts: list[str]) -> list[Path]:
    """The packages and the module on the way to a dotted name."""
    files = []
    for part in parts:
        options = [
            folder / part / "__init__.py",
            *(folder / (part + end) for end in all_suffixes()),
        ]
        files += [option for option in options if option.is_file()][:1]
        folder /= part
        if not folder.is_dir():
            break
    return files


def _root_of(file: Path) -> Path:
    """The outermost package that holds the file, or else its folder."""
    root = file.parent
    while (root / "__init__.py").is_file() and (root.parent / "__init__.py").is_file():
        root = root.parent
    return root


def _sources_under(folder: Path) -> Iterator[Path]:
    yield from folder.glob("*.py")
    for inner in folder.iterdir():
        is_plain = inner.is_dir() and not inner.is_symlink() and not inner.name.startswith(".")
        if is_plain and not (inner / "pyvenv.cfg").exists() and not is_library(inner):
            yield from _sources_under(inner)


def is_library(file: Path) -> bool:
    if {"site-packages", "dist-packages"} & set(file.parts):
        return True
    return any(map(file.resolve().is_relative_to, _LIBRARIES))
