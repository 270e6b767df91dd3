"""What each change does to the baseline."""

import pandas as pd

from iga.common.wording import counted, listed
from iga.report.analysis.analysis import Analysis
from iga.report.analysis.comparisons import BETTER, LEVEL, UNTESTED, WORSE
from iga.report.naming.names import Names
from iga.report.tables.cells import signed_text

_MOST_NAMED = 8


def sentences(analysis: Analysis) -> list[str]:
    """Say which changes make the baseline better, which worse, and which do neither."""
    results, names = analysis.results, analysis.results.names
    tests = analysis.comparisons.set_index("configuration").loc[list(results.changes)]
    tests = tests.sort_values("difference", key=lambda sizes: -sizes.abs(), kind="stable")
    better, worse, untested = (tests[tests["outcome"] == it] for it in (BETTER, WORSE, UNTESTED))
    doubtful = tests[tests["doubt"] != ""]
    level = tests[(tests["outcome"] == LEVEL) & (tests["doubt"] == "")]
    said = [_baseline(analysis)]
    if len(better):
        said.append(f"Better: {_sizes(better, names)}{_best(analysis, better)}.")
    if len(worse):
        said.append(f"Worse: {_sizes(worse, names)}.")
    if len(level):
        said.append(f"No significant difference: {_sizes(level, names)}.")
    if len(doubtful):
        said.append(f"Inconclusive despite a small p: {_sizes(doubtful, names)}.")
    if len(untested):
        said.append(f"Too few instances and seeds for a test: {_sizes(untested, names)}.")
    return said


def _baseline(analysis: Analysis) -> str:
    results = analysis.results
    mean = analysis.figures.loc[results.baseline, "mean %"]
    figure = "no mean deviation" if pd.isna(mean) else f"a mean deviation of {mean:.2f}%"
    where = counted(results.groups[0]["instance"].nunique(), "instance")
    changes = "The change is" if len(results.changes) == 1 else "Each change is"
    baseline = results.names.of[results.baseline]
    if baseline == "baseline":
        baseline = "the baseline"
    return f"{changes} set against {baseline}, which has {figure} on {where}."


def _sizes(tests: pd.DataFrame, names: Names) -> str:
    """List changes, each with its difference, and with the reason if it is inconclusive."""
    items, unit = [], " points"
    for label, size, doubt in zip(tests.index, tests["difference"], tests["doubt"], strict=True):
        if pd.isna(size):
            detail = "no size, as a mean is missing"
        else:
            detail, unit = signed_text(size) + unit, ""
        items.append(
            f"{names.of[label]} ({detail}; {doubt})" if doubt else f"{names.of[label]} ({detail})"
        )
    return listed(items, _MOST_NAMED)


def _best(analysis: Analysis, better: pd.DataFrame) -> str:
    """Add which of several improvements is best, or which are level with the leader."""
    first, names = analysis.ranking.index[0], analysis.results.names
    if len(better) == 1 or first not in better.index:
        return ""
    tests = analysis.against_leader(analysis.results.groups[0])
    level = tests.loc[tests["outcome"] != WORSE, "configuration"]
    if level.empty:
        return f"; {names.of[first]} is best"
    return f"; {names.of[first]} leads, but is not told apart from {names.listed(level)}"
