"""Matrix Market files, read by SciPy. A row is an element."""

import io
import re

from iga.common.errors import InputError
from iga.problem.convert import matrix_incidence
from iga.problem.limits import check_size
from iga.problem.problem import Problem
from iga.problem.readers.source import Source
from iga.problem.readers.text import line_of
from iga.problem.readers.tokens import Tokens

BANNER = re.compile(r"(?i)%%?MatrixMarket[ \t]+(\w+[ \t]+\w+[ \t]+\w+[ \t]+[\w-]+)")


def read(source: Source) -> Problem:
    from scipy.io import mmread  # Slow to import.

    if not (banner := BANNER.search(source.text)):
        raise InputError("no line begins with %%MatrixMarket")
    source.skip_title(source.text[: banner.start()])
    kind = " ".join(banner[1].lower().replace("integer", "real").split())
    body = re.sub(r"[%#].*", "", source.text[banner.end() :])
    tokens, is_sparse = Tokens(body, line_of(source.text, banner.start())), "coordinate" in kind
    if not re.fullmatch(
        "matrix (coordinate pattern|(coordinate|array) real) (general|symmetric)", kind
    ):
        raise InputError(f"a {kind} is not a matrix of 0 and 1")
    # SciPy passes over spare numbers, and writes out of bounds if the sizes are wrong.
    lengths, width = tokens.line_lengths, 1 + 2 * is_sparse - ("pattern" in kind)
    if not len(lengths) or lengths[0] != 2 + is_sparse or (lengths[1:] != width).any():
        raise InputError(f"a {kind} needs its sizes, and then {width} numbers to a line")
    n_rows, n_columns, *entries = tokens.values[: lengths[0]].tolist()
    cells = n_rows * n_columns if "general" in kind else n_rows * (n_rows + 1) / 2
    check_size(n_rows, n_columns, announced := entries[0] if is_sparse else cells)
    is_shaped = min(n_rows, n_columns) >= 1 and ("general" in kind or n_rows == n_columns)
    if announced != len(lengths) - 1 or not is_shaped:
        raise InputError(f"the sizes do not suit a {kind} of {len(lengths) - 1} entries")
    try:
        matrix = mmread(io.BytesIO(f"%%MatrixMarket {kind}\n{body.strip()}\n".encode()))
    except (ValueError, OverflowError, IndexError) as error:
        raise InputError(f"SciPy cannot read this as a Matrix Market file: {error}") from None
    incidence = matrix_incidence(matrix.tocsc().sign() if "pattern" in kind else matrix)
    return Problem(incidence, None, skip_uncoverable=True)
