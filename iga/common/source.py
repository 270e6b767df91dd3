"""Fingerprints of source code, which key both compiled kernels and recorded runs."""

import ast
import hashlib
import sys
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

# These check, compile or complain; none can change a result.
_NEUTRAL = {"iga", "iga.common", "iga.common.checks", "iga.common.compiled", "iga.common.errors"}


def fingerprint(modules: Iterable[str]) -> str:
    """Hash loaded modules and all that they import from their own folder tree.

    Comments, docstrings and layout do not count.
    """
    digests: dict[str, str] = {}
    waiting = list(modules)
    while waiting:
        module = waiting.pop()
        if module not in digests and module not in _NEUTRAL:
            digests[module], imported = _read(module)
            waiting += imported
    return hashlib.sha256("".join(sorted(digests.values())).encode()).hexdigest()[:12]


@cache
def _read(module: str) -> tuple[str, list[str]]:
    file = _file(module)
    if file is None:
        return module, []
    tree = ast.parse(file.read_bytes())
    imported = [name for name in _imports(tree, module) if _belongs_with(name, module, file)]
    for node in ast.walk(tree):
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef) and ast.get_docstring(
            node
        ):
            node.body = node.body[1:] or [ast.Pass()]
    return hashlib.sha256(ast.unparse(tree).encode()).hexdigest(), imported


def _file(module: str) -> Path | None:
    name = getattr(sys.modules.get(module), "__file__", None)
    return Path(name) if name and name.endswith(".py") else None


def _imports(tree: ast.AST, module: str) -> Iterator[str]:
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            package = (sys.modules[module].__package__ or "").split(".")
            parents = package[: len(package) - node.level + 1] if node.level else []
            base = ".".join(filter(None, [*parents, node.module]))
            for alias in node.names:
                submodule = f"{base}.{alias.name}"
                yield submodule if submodule in sys.modules else base


def _belongs_with(name: str, module: str, file: Path) -> bool:
    """Whether `name` is of this project, of the module's package, or a file beside it."""
    other = _file(name)
    if other is None:
        return False
    return name.split(".")[0] in ("iga", module.split(".")[0]) or other.parent == file.parent
