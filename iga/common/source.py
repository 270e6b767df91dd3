"""Fingerprints of code, by which a recorded run is known to be of today's solver."""

import ast
import hashlib
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from iga.common.imports import syntax_of

_DOCUMENTED = ast.Module | ast.ClassDef | ast.FunctionDef | ast.AsyncFunctionDef


def fingerprint(files: Iterable[Path], versions: Iterable[str] = ()) -> str:
    """In Python files, comments, docstrings and layout do not count. Nor does the folder."""
    digests = sorted(f"{file.name} {_digest(file)}" for file in files)
    return _hashed(" ".join([*digests, *versions]))[:12]


def _digest(file: Path) -> str:
    if file.suffix == ".py" and (tree := syntax_of(file)) is not None:
        return _tree_digest(tree)
    with file.open("rb") as content:
        return hashlib.file_digest(content, "sha256").hexdigest()


@cache
def _tree_digest(tree: ast.Module) -> str:
    return _hashed(_spelled(tree))


def _spelled(node: object) -> str:
    """The same under every Python, which neither `ast.dump` nor `ast.unparse` is."""
    if isinstance(node, list):
        return f"[{','.join(map(_spelled, node))}]"
    if isinstance(node, ast.Constant):
        return ascii(node.value)
    if not isinstance(node, ast.AST):
        return ascii(node)
    fields = dict(ast.iter_fields(node))
    if isinstance(node, _DOCUMENTED) and ast.get_docstring(node) is not None:
        fields["body"] = node.body[1:]
    if isinstance(node, ast.JoinedStr):
        fields["values"] = [part for part in node.values if getattr(part, "value", None) != ""]
    # A field that a later Python adds is empty in code that an earlier one can read.
    own = [f"{name}={_spelled(value)}" for name, value in fields.items() if value not in (None, [])]
    return f"{type(node).__name__}({','.join(own)})"


def _hashed(text: str) -> str:
    return hashlib.sha256(text.encode(errors="backslashreplace")).hexdigest()
