"""File readers. A file's format is told from its content, never from its name."""

import os
import re
from pathlib import Path

from iga.common import checks
from iga.common.errors import InputError
from iga.problem.problem import Problem
from iga.problem.readers import model, named_sets, orlib
from iga.problem.readers.text import decoded, read_bytes

FORMATS = ("rows", "columns", "csv", "lp", "mps")


def read_file(
    path: str | os.PathLike[str], format: str | None = None, partition: bool = False
) -> Problem:
    if format is not None:
        checks.one_of("format", format, FORMATS)
    try:
        return parse(decoded(read_bytes(Path(path))), format, partition)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except MemoryError:
        raise InputError(f"{path}: the problem does not fit into the memory available") from None


def parse(text: str, format: str | None = None, partition: bool = False) -> Problem:
    if not text or text.isspace():
        raise InputError("the file is empty")
    if re.match(r"\s*(<\?xml[^>]*>\s*)?<(!doctype html|html|head|body)", text, re.IGNORECASE):
        raise InputError("this is a web page, not a problem; a download may have failed")
    if format is None:
        format = "csv" if named_sets.find_header(text) else model.format_of(text)
    if format == "csv":
        return named_sets.parse(text, partition)
    if format in ("lp", "mps"):
        return model.parse(text, format, partition)
    return orlib.parse(text, format, partition)
