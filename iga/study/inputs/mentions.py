"""The files that a command names, and those that its scripts and binaries name in turn."""

import os
import re
import shutil
import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache
from itertools import pairwise
from pathlib import Path

from iga.common.imports import module_files, reachable
from iga.common.source import is_code
from iga.study.inputs.files import is_input, stamp_of

_IS_WINDOWS = sys.platform == "win32"
_WORD = re.compile(r"(?:\b\w:)?[\w.+@~/\\-]+" if _IS_WINDOWS else r"[\w.+@~/-]+")
_QUOTED = re.compile(r"""(["'])([^"'\n]{1,200})\1""")
_PROGRAM_SUFFIXES = (".exe", ".bat", ".cmd") if _IS_WINDOWS else ()  # A command may leave them out.
_COMMENT = re.compile(r"(?m)(?:^|\s)#(?!!).*")
_NAME_IN_BINARY = re.compile(rb"(?<![\w.+/-])[\w.+/-]{2,200}[./][\w+-]{1,40}(?=\0)")
_COMPILED_FROM = (".c", ".cc", ".cpp", ".f90", ".go", ".h", ".hpp", ".o", ".rs")
_MOST_BYTES, _MOST_FILES = 1 << 26, 500


def mentioned(words: Sequence[str], folders: list[Path]) -> set[Path]:
    """Find the existing files that these words name, and those that such files name in turn.

    Relative names are looked for in `folders`. The paths that it gives are resolved.
    """
    files: set[Path] = set()
    waiting = [([*words, *_split(" ".join(words))], folders, 0)]
    while waiting and len(files) < _MOST_FILES:
        words, places, depth = waiting.pop()
        named = {file.resolve() for file in _named(words, places)}
        for file in filter(is_input, reachable(filter(is_input, named)) - files):
            files.add(file)
            # An installed tool's own scripts would lead on and on.
            is_near = depth < 1 or any(map(file.is_relative_to, folders))
            if is_near and (stamp := stamp_of(file)) and is_code(file):
                waiting.append((_words_in(file, stamp), [*places, file.parent], depth + 1))
    return files


def _named(words: Sequence[str], folders: list[Path]) -> Iterator[Path]:
    # A script may change to a folder that it names, or put it on a search path.
    folders = [*folders, *filter(os.path.isdir, _places(set(words), folders))]
    modules = [name for option, name in pairwise(words) if option in ("-m", "java")]
    names = {word + suffix for word in words for suffix in ("", *_PROGRAM_SUFFIXES)}
    for module in (name.replace(".", "/") for name in modules):
        names |= {module + end for end in (".py", "/__main__.py", "/__init__.py", ".class")}
    yield from filter(os.path.isfile, _places(names, folders))
    for module in filter(lambda name: name.partition(".")[0].isidentifier(), modules):
        yield from module_files(f"{module}.__main__")
    commands = {name for folder in os.get_exec_path() for name in _listing(Path(folder))}
    commands &= set(map(os.path.normcase, names))
    yield from (Path(file) for word in commands if (file := shutil.which(word)))


def _places(names: set[str], folders: list[Path]) -> Iterator[Path]:
    """Yield the paths that these names may stand for in the folders.

    Each ending of a path is tried, since its start may be a variable, as in $DIR/solver.
    """
    listings = {folder: {*_listing(folder), ".."} for folder in folders}
    for name in map(os.path.expanduser, names):
        if os.path.isabs(name) and name.strip("/."):
            yield Path(name)
        parts = os.path.normcase(name).split(os.sep)
        for start, first in enumerate(parts):
            yield from (
                folder.joinpath(*parts[start:]) for folder in listings if first in listings[folder]
            )


def _listing(folder: Path) -> list[str]:
    with suppress(OSError, ValueError):
        return list(map(os.path.normcase, os.listdir(folder)))
    return []


@cache
def _words_in(file: Path, _stamp: tuple[int, ...]) -> list[str]:
    with file.open("rb") as opened:
        content = opened.read(_MOST_BYTES)
    if b"\0" not in content[:1000]:
        return _split(_COMMENT.sub("", content.decode(errors="replace")))
    names = {name.decode() for name in _NAME_IN_BINARY.findall(content)}
    return [name for name in names if not name.endswith(_COMPILED_FROM)]


def _split(text: str) -> list[str]:
    text = text.replace("%~dp0", " ")  # In a batch file, its own folder.
    return [*_WORD.findall(text), *(quoted for _, quoted in _QUOTED.findall(text))]
