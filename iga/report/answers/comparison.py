"""Who won, and over whom."""

import pandas as pd

from iga.common.wording import counted
from iga.report.analysis.analysis import Analysis
from iga.report.analysis.comparisons import BETTER, LEVEL, UNTESTED, WORSE
from iga.report.analysis.ranking import is_by_rank

MOST_SENTENCES = 5
_MOST_NAMED, _MOST_LEVEL = 3, 10


def sentences(analysis: Analysis) -> list[str]:
    """Say who leads each group, and which of the others it is told apart from."""
    results = analysis.results
    first, *others = results.groups
    said = [f"{leader(analysis, first)}.", *_standing(analysis, first)]
    if results.chosen_baseline not in (None, analysis.ranking.index[0]):
        said += _against_baseline(analysis)
    for group in others:
        if group["label"].nunique() > 1 and group["cost"].notna().any():
            more = [f"In another group, {leader(analysis, group)}.", *_standing(analysis, group)]
            if len(said) + len(more) <= MOST_SENTENCES:
                said += more
    return said


def leader(analysis: Analysis, group: pd.DataFrame) -> str:
    """Say who is first in a group's ranking and by what figure, without a full stop."""
    table, names = analysis.ranking_of(group), analysis.results.names
    where = counted(group["instance"].nunique(), "instance")
    if len(table) == 1:
        mean = table["mean %"].iloc[0]
        figure = "no mean deviation" if pd.isna(mean) else f"a mean deviation of {mean:.2f}%"
        return f"{names.listed(table.index)} has {figure} on {where}"
    figures = table["mean rank" if is_by_rank(table) else "mean %"]
    tied = list(table.index[(figures - figures.iloc[0]).abs() < 1e-9])
    subject = f"{names.listed(tied)} {'has' if len(tied) == 1 else 'share'}"
    if not is_by_rank(table):
        return f"{subject} the lowest mean deviation, {figures.iloc[0]:.2f}% on {where}"
    without = names.listed(table.index[table["mean %"].isna()])
    return (
        f"{subject} the lowest mean rank, {figures.iloc[0]:.2f} on {where} (the ranking is by mean "
        f"rank, since there is no mean deviation for {without})"
    )


def _standing(analysis: Analysis, group: pd.DataFrame) -> list[str]:
    """Say whom a group's leader beats, and who is level with it."""
    order, names = analysis.ranking_of(group).index, analysis.results.names
    if len(order) == 1:
        return []
    outcomes = analysis.against_leader(group).set_index("configuration")["outcome"][order[1:]]
    ahead, level, beaten = (list(outcomes.index[outcomes == it]) for it in (BETTER, LEVEL, WORSE))
    if (outcomes == UNTESTED).all():
        return ["There are too few instances and seeds for a test: add either."]
    clauses = []
    if len(beaten) > _MOST_NAMED and not ahead and not level:
        clauses.append(f"is better than all {len(beaten)} others")
    elif 0 < len(beaten) <= _MOST_NAMED:
        clauses.append(f"is better than {names.listed(beaten)}")
    if ahead:
        clauses.append(f"is worse in a direct test than {names.listed(ahead)}")
    if level:
        clauses.append(f"is not told apart from {names.listed(level, _MOST_LEVEL)}")
    if len(beaten) > _MOST_NAMED and (ahead or level):
        clauses.append(f"is better than the other {len(beaten)}")
    return [f"{names.in_sentence(order[0])} {', and '.join(clauses)}."]


def _against_baseline(analysis: Analysis) -> list[str]:
    """Say who else than the leader beats the baseline that the user has chosen."""
    results, tests = analysis.results, analysis.comparisons
    better = set(tests.loc[tests["outcome"] == BETTER, "configuration"])
    if labels := [label for label in analysis.ranking.index[1:] if label in better]:
        baseline = results.names.of[results.baseline]
        return [f"The baseline, {baseline}, is also beaten by {results.names.listed(labels)}."]
    return []
