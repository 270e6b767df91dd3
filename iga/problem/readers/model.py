"""LP and MPS files of covering or partitioning models, read by HiGHS."""

import re
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from iga.common.arrays import Flags
from iga.common.errors import InputError
from iga.problem.convert import Incidence
from iga.problem.limits import check_size
from iga.problem.problem import Problem
from iga.problem.sparse import lists_from

_ANY_LINE = re.IGNORECASE | re.MULTILINE
_LP_SENSE = re.compile(r"^[ \t]*(min|max)(imi[sz]e|imum)?(?=\s)", _ANY_LINE)
_LP_CONSTRAINTS = re.compile(r"^[ \t]*(subject\s+to|such\s+that|s\.?t\.?)(?=[\s:])", _ANY_LINE)
_MPS_ROWS = re.compile(r"^[ \t]*rows[ \t]*\n(?:\s|\*.*\n)*+[nelg][ \t]", _ANY_LINE)
_MPS_START = re.compile(r"^[ \t]*(objsense\b|rows[ \t]*$)", _ANY_LINE)
_MPS_KEYWORDS = re.compile(
    r"^[ \t]*(rows|columns|rhs|ranges|bounds|endata)[ \t]*$|'(marker|intorg|intend)'"
    r"|^[ \t]+[nelg](?=[ \t]+\S+[ \t]*$)",
    _ANY_LINE,
)
_MPS_BOUNDS = re.compile(r"^[ \t]+(up|lo|fx|fr|mi|pl|bv|li|ui|sc)(?=[ \t])", _ANY_LINE)
_HEAD = 100_000


def format_of(text: str) -> str | None:
    if _MPS_ROWS.search(text, 0, _HEAD):
        return "mps"
    return "lp" if _LP_SENSE.search(text, 0, _HEAD) and _LP_CONSTRAINTS.search(text) else None


def parse(text: str, format: str, partition: bool) -> Problem:
    model = _read_with_highs(_tidy_lp(text) if format == "lp" else _tidy_mps(text), format)
    lp = model.lp_
    check_size(lp.num_row_, lp.num_col_)
    if lp.sense_.name != "kMinimize":
        raise InputError("the objective is maximised, but a covering model minimises cost")
    if lp.offset_ or model.hessian_.dim_:
        raise InputError("the objective must be a sum of costs, with no constant or product")
    if not lp.num_row_ or not lp.num_col_:
        raise InputError("the model has no constraints or no variables")
    row_names, column_names = tuple(lp.row_names_), tuple(lp.col_names_)
    matrix = lp.a_matrix_
    rows_of = lists_from(np.diff(matrix.start_), matrix.index_)
    equal = _check_constraints(lp, rows_of.items, np.array(matrix.value_), row_names)
    _check_variables(lp, column_names)
    if equal.any() and not equal.all():
        names = [row_names[np.argmax(kind)] for kind in (equal, ~equal)]
        raise InputError(
            f"constraint {names[0]} is an equality and {names[1]} is not; all must be alike"
        )
    incidence = Incidence(lp.num_row_, rows_of, column_names, row_names)
    return Problem(incidence, lp.col_cost_, partition or bool(equal.all()))


def _tidy_lp(text: str) -> str:
    """Drop a title, which may itself begin with a word such as Minimum."""
    constraints = _LP_CONSTRAINTS.search(text)
    senses = list(_LP_SENSE.finditer(text, 0, constraints.start())) if constraints else []
    if not senses:
        raise InputError("an LP file needs the sections Minimize and Subject To")
    sense = senses[-1]
    return sense[1].lower() + text[sense.end() :]


def _tidy_mps(text: str) -> str:
    """Drop a title, and put keywords in capitals. Names keep their case."""
    start = _MPS_START.search(text)
    if start is None:
        raise InputError("an MPS file needs a ROWS section")
    if re.search(r"^\*\s*sense:\s*max", text[: start.start()], _ANY_LINE):  # As PuLP writes it.
        return "NAME\nOBJSENSE\n MAX\n" + _tidy_mps(text[start.start() :]).removeprefix("NAME\n")
    text = _MPS_KEYWORDS.sub(lambda word: word[0].upper(), text[start.start() :])
    body, section, bounds = text.partition("\nBOUNDS")
    return "NAME\n" + body + section + _MPS_BOUNDS.sub(lambda word: word[0].upper(), bounds)


def _read_with_highs(text: str, format: str) -> Any:
    import highspy  # Only models need it.

    with tempfile.TemporaryDirectory() as folder:
        file, log = Path(folder, f"model.{format}"), Path(folder, "log")
        file.write_text(text.replace("\t", " ") + "\n", encoding="utf-8")
        highs = highspy.Highs()
        highs.setOptionValue("log_to_console", False)
        highs.setOptionValue("log_file", str(log))
        status = highs.readModel(str(file))
        highs.setOptionValue("log_file", "")
        said = log.read_text(errors="replace").replace(str(file), "it")
    # HiGHS goes on after ignoring an entry, but the model would then not be the user's.
    complaints = re.findall(r"^(?:ERROR|WARNING): *(.*)", said, re.MULTILINE)
    ignored = [line for line in complaints if "ignored" in line]
    if status == highspy.HighsStatus.kError or ignored:
        cause = "; ".join((ignored or complaints)[:3]) or "its syntax is wrong"
        raise InputError(f"HiGHS cannot read this as an {format.upper()} file: {cause}")
    return highs.getModel()


def _check_constraints(lp: Any, rows: Any, values: Any, names: tuple[str, ...]) -> Flags:
    """Each must be a multiple of `sum >= 1` or of `sum = 1`. Gives which are equalities."""
    lower, upper = np.array(lp.row_lower_), np.array(lp.row_upper_)
    demand, other_side = np.where(lower > 0, [lower, upper], [upper, lower])
    equal = lower == upper
    wrong = ~((lower > 0) | (upper < 0)) | ~(equal | np.isinf(other_side))
    wrong[rows[values != demand[rows]]] = True
    if wrong.any():
        raise InputError(
            f"constraint {names[wrong.argmax()]} is not a covering constraint: "
            "it must be a plain sum of variables that is >= 1, or = 1"
        )
    return np.asarray(equal)


def _check_variables(lp: Any, names: tuple[str, ...]) -> None:
    whole = np.array([kind.name == "kInteger" for kind in lp.integrality_] or [False])
    wrong = ~whole | (np.array(lp.col_lower_) != 0) | (np.array(lp.col_upper_) < 1)
    if wrong.any():
        raise InputError(f"variable {names[wrong.argmax()]} is not declared binary")
