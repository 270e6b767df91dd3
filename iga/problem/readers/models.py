"""LP and MPS files, read by HiGHS."""

import re
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from iga.common.errors import InputError
from iga.problem.limits import check_size
from iga.problem.problem import Problem
from iga.problem.readers import lp, mps
from iga.problem.readers.covering_model import MAXIMISED, as_problem
from iga.problem.readers.source import Source

# Any other warning may mean that HiGHS has changed the model.
_HARMLESS = re.compile(r"switching to fixed format|occurs \d+ times.*values summed", re.IGNORECASE)


def read(source: Source) -> Problem:
    text, names = lp.for_highs(source) if source.layout == "lp" else (mps.for_highs(source), [])

    def restored(said: str) -> str:
        return re.sub(r"\bv(\d+)\b", lambda word: names[int(word[1])], said) if names else said

    model = _read_with_highs(text, str(source.layout), restored)
    linear = model.lp_
    check_size(linear.num_row_, linear.num_col_)
    if linear.sense_.name != "kMinimize":
        raise InputError(MAXIMISED)
    if model.hessian_.dim_:
        raise InputError("the objective must be a sum of costs, with no product")
    if not linear.num_row_ or not linear.num_col_:
        raise InputError("the model has no constraints or no variables")
    rows, columns = (list(map(restored, each)) for each in (linear.row_names_, linear.col_names_))
    if len(set(columns)) != linear.num_col_ or len(rows) != linear.num_row_:
        raise InputError("a name occurs twice; the entries of a column must be next to each other")
    return as_problem(linear, rows, columns)


def _read_with_highs(text: str, format: str, restored: Callable[[str], str]) -> Any:
    import highspy  # Only models need it.

    with tempfile.TemporaryDirectory() as folder:
        file, log = Path(folder, f"model.{format}"), Path(folder, "log")
        file.write_text(text.replace("\t", " ") + "\n", encoding="utf-8")
        highs = highspy.Highs()
        highs.setOptionValue("log_to_console", False)
        highs.setOptionValue("log_file", str(log))
        status = highs.readModel(str(file))
        highs.setOptionValue("log_file", "")
        said = log.read_text("utf-8", errors="replace").replace(str(file), "it")
    complaints = re.findall(r"^(?:ERROR|WARNING): *(.*)", said, re.MULTILINE)
    complaints = [line for line in complaints if not _HARMLESS.search(line)]
    if status == highspy.HighsStatus.kError or complaints:
        cause = restored("; ".join(complaints[:3])) or "its syntax is wrong"
        if format == "mps" and "Variables" in cause and "same name" in cause:
            cause += "; the entries of a column must be next to each other"
        raise InputError(f"HiGHS cannot read this as an {format.upper()} file: {cause}")
    return highs.getModel()
