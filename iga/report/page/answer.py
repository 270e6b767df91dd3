"""Which configuration won, in words."""

import shlex
from collections.abc import Iterator, Sequence

import pandas as pd

from iga.common.wording import counted
from iga.report.analysis.analysis import Analysis
from iga.report.analysis.comparisons import BETTER, LEVEL, UNTESTED, WORSE, against_baseline
from iga.report.analysis.ranking import is_by_rank
from iga.report.data.results import Results
from iga.report.data.shared import holding_back
from iga.report.naming.names import Names

_MOST_FLAGS = 4


def answer(analysis: Analysis, findings: Sequence[str] = ()) -> list[str]:
    """Say who won, and over whom.

    The `findings` on a sweep's settings come first. Within one variant, they take the place of
    the comparisons.
    """
    results, table, tests = analysis.results, analysis.ranking, analysis.comparisons
    if not results.is_comparison:
        return ["No two configurations share a run, so there is no comparison."]
    groups, sentences = results.groups, list(findings)
    is_all_swept = groups[0]["variant"].nunique() == 1 if findings else False
    for group in groups:
        ranked = table[table.index.isin(group["label"].unique())]
        if len(ranked) > 1 or len(groups) == 1:
            within = _answer_within(results, group, ranked, tests)
            sentences += within[:1] if findings and group is groups[0] and is_all_swept else within
    if len(groups) > 1:
        sentences.insert(1, groups_note(groups, results.names))
    sentences[1:1] = shrinking_notes(results)
    return sentences


def shrinking_notes(results: Results) -> Iterator[str]:
    """Say which configurations make a comparison small, and how to leave them out."""
    for group in results.groups:
        members = results.narrowed(
            results.runs[results.runs["label"].isin(group["label"].unique())]
        )
        few, without = holding_back(members.runs, members.current)
        if few:
            labels = [results.configurations[label].renamed_from or label for label in few]
            flags = " ".join(f"--hide {shlex.quote(label)}" for label in labels)
            count = len(group) // len(members.configurations)
            yield (
                f"The comparison rests on {counted(count, 'run')} of each configuration, "
                f"since {results.names.listed(few, 3)} {'has' if len(few) == 1 else 'have'} "
                f"few. The rest have {without:,}. For those, use "
                f"{flags if len(few) <= _MOST_FLAGS else '--only, --hide or --last'}"
            )
        elif len(group) < len(members.runs):
            yield "Runs that not every configuration has are left out."


def groups_note(groups: list[pd.DataFrame], names: Names) -> str:
    """Say that the configurations fall into groups which cannot be compared."""
    note = (
        "No run was done by every configuration. Those that share runs are ranked among "
        "themselves, and the figures of different groups cannot be compared."
    )
    if alone := [runs["label"].iloc[0] for runs in groups if runs["label"].nunique() == 1]:
        note += f" Alone in a group, and so not ranked: {names.listed(alone)}."
    return note


def _answer_within(
    results: Results, group: pd.DataFrame, table: pd.DataFrame, tests: pd.DataFrame
) -> list[str]:
    """Say who leads one group, and how the leader and the baseline fare in their tests."""
    names, baseline = results.names, results.baseline
    leader, where = str(table.index[0]), counted(group["instance"].nunique(), "instance")
    if group["cost"].isna().all():
        return ["No run that is compared has a solution, so there is no winner."]
    if len(table) == 1 and not len(tests):
        mean = table["mean %"].iloc[0]
        figure = "no mean deviation" if pd.isna(mean) else f"a mean deviation of {mean:.2f}%"
        return [f"{names.of[leader]} has {figure} on {where}."]
    rounds = {}
    if leader != baseline:
        rounds[leader] = against_baseline(results.narrowed(group).with_baseline(leader))
    if baseline in table.index:
        rounds[baseline] = tests
    rounds = {label: own[own["instances"] > 0] for label, own in rounds.items()}
    sentences = [_against(it, own, table.index, names) for it, own in rounds.items() if len(own)]
    return [_opening(table, where, names), *sentences, *_caveats(pd.concat(rounds.values()), where)]


def _opening(table: pd.DataFrame, where: str, names: Names) -> str:
    figures = table["mean rank" if is_by_rank(table) else "mean %"]
    level = list(table.index[(figures - figures.iloc[0]).abs() < 1e-9])
    leaders = f"{names.listed(level)} {'has' if len(level) == 1 else 'share'}"
    if not is_by_rank(table):
        return f"{leaders} the lowest mean deviation, {figures.iloc[0]:.2f}% on {where}."
    without = names.listed(table.index[table["mean %"].isna()])
    return (
        f"{leaders} the best mean rank, {figures.iloc[0]:.2f} on {where}. The ranking is by mean "
        f"rank, since there is no mean deviation for {without}."
    )


def _against(label: str, tests: pd.DataFrame, order: pd.Index, names: Names) -> str:
    """Say which configurations are better than one, worse, or not told apart from it."""
    outcomes = tests.set_index("configuration")["outcome"]
    outcomes = outcomes.reindex(order.append(outcomes.index).unique()).dropna()
    most = max(2, 160 // max(len(names.of[it]) for it in order))
    words = {
        BETTER: "Better than",
        WORSE: "Worse than",
        LEVEL: "No significant difference from",
        UNTESTED: "Too few runs for a test against",
    }
    kinds = [(start, outcomes.index[outcomes == outcome]) for outcome, start in words.items()]
    return " ".join(
        f"{start} {'it' if place else names.of[label]}: {names.listed(labels, most)}."
        for place, (start, labels) in enumerate(each for each in kinds if len(each[1]))
    )


def _caveats(tests: pd.DataFrame, where: str) -> Iterator[str]:
    if (tests["outcome"] == UNTESTED).any():
        yield f"For a test there are too few instances ({where}) and too few seeds: add either."
    elif (tests["over"] == "seeds").any():
        yield (
            f"There are too few instances for a test over instances ({where}), so it is over "
            "seeds, and the result holds for these instances only."
        )
