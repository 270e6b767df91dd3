"""Fingerprints of code, by which a recorded run is known to be of today's solver."""

import ast
import hashlib
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from iga.common.imports import syntax_of

_DOCUMENTED = ast.Module | ast.ClassDef | ast.FunctionDef | ast.AsyncFunctionDef
_CODE_SUFFIXES = {
    f".{name}"
    for name in [
        "awk",
        "bash",
        "bat",
        "class",
        "cmd",
        "dll",
        "dylib",
        "exe",
        "jar",
        "java",
        "jl",
        "js",
        "lua",
        "pl",
        "ps1",
        "py",
        "r",
        "rb",
        "sh",
    ]
}
_CODE_STARTS = (b"#!", b"\x7fELF", b"\xcf\xfa\xed\xfe")  # Scripts, Linux and macOS.


def fingerprint(files: Iterable[Path], versions: Iterable[str] = ()) -> str:
    """In Python files, comments, docstrings and layout do not count. Nor does the folder."""
    digests = sorted(f"{file.name} {digest_of(file)}" for file in files)
    return _hashed(" ".join([*digests, *versions]))[:12]


def is_code(file: Path) -> bool:
    """Whether it is a script or a binary. Any other file may as well be a program's output."""
    try:
        with file.open("rb") as content:
            return file.suffix.lower() in _CODE_SUFFIXES or content.read(4).startswith(_CODE_STARTS)
    except OSError:
        return False


def digest_of(file: Path) -> str:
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
