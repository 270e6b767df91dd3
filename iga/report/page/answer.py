"""Which configuration won, in words."""

import shlex
from collections.abc import Iterator, Sequence

import pandas as pd

from iga.common.wording import counted, listed_names
from iga.report.analysis.comparisons import BETTER, LEVEL, UNTESTED, WORSE, compare
from iga.report.analysis.ranking import is_by_rank
from iga.report.data.shared import groups, holding_back, is_comparison
from iga.report.naming.names import WHOLE_LABEL

_MOST_FLAGS = 4


def answer(
    runs: pd.DataFrame,
    table: pd.DataFrame,
    baseline: str,
    tests: pd.DataFrame,
    findings: Sequence[str] = (),
) -> list[str]:
    """`table` is the ranking, and `tests` the comparisons with the baseline.

    The `findings` on a sweep's settings come first. Within one variant, they take the place of
    the comparisons.
    """
    if not is_comparison(runs):
        return ["No two configurations share a run, so there is no comparison."]
    found, sentences = groups(runs), list(findings)
    is_all_swept = found[0]["variant"].nunique() == 1 if findings else False
    for own in found:
        ranked = table[table.index.isin(own["label"].unique())]
        if len(ranked) > 1 or len(found) == 1:
            within = _answer_within(own, ranked, baseline, tests)
            sentences += within[:1] if findings and own is found[0] and is_all_swept else within
    if len(found) > 1:
        sentences.insert(1, groups_note(found))
    sentences[1:1] = shrinking_notes(runs)
    return sentences


def shrinking_notes(runs: pd.DataFrame) -> Iterator[str]:
    """Says who makes a comparison smaller than it could be, and how to leave them out."""
    for group in groups(runs):
        own, count = runs[runs["label"].isin(group["label"].unique())], group["label"].nunique()
        few, without = holding_back(own)
        if few:
            whole = dict(zip(own["label"], own.get(WHOLE_LABEL, own["label"]), strict=True))
            flags = " ".join(f"--hide {shlex.quote(whole[label])}" for label in few)
            yield (
                f"The comparison rests on {counted(len(group) // count, 'run')} of each "
                f"configuration, since {listed_names(few, 3)} {'has' if len(few) == 1 else 'have'} "
                f"few. The rest have {without:,}. For those, use "
                f"{flags if len(few) <= _MOST_FLAGS else '--only, --hide or --last'}"
            )
        elif len(group) < len(own):
            yield "Runs that not every configuration has are left out."


def groups_note(found: list[pd.DataFrame]) -> str:
    alone = [own["label"].iloc[0] for own in found if own["label"].nunique() == 1]
    return (
        "No run was done by every configuration. Those that share runs are ranked among "
        "themselves, and the figures of different groups cannot be compared."
    ) + f" Alone in a group, and so not ranked: {listed_names(alone)}." * bool(alone)


def _answer_within(
    group: pd.DataFrame, table: pd.DataFrame, baseline: str, tests: pd.DataFrame
) -> list[str]:
    leader, where = str(table.index[0]), counted(group["instance"].nunique(), "instance")
    if group["cost"].isna().all():
        return ["No run that is compared has a solution, so there is no winner."]
    if len(table) == 1 and not len(tests):
        mean = table["mean %"].iloc[0]
        figure = "no mean deviation" if pd.isna(mean) else f"a mean deviation of {mean:.2f}%"
        return [f"{leader} has {figure} on {where}."]
    rounds = {leader: tests if leader == baseline else compare(group, leader)}
    rounds |= {baseline: tests} if baseline in table.index else {}
    rounds = {name: own[own["instances"] > 0] for name, own in rounds.items()}
    sentences = [_against(name, own, table.index) for name, own in rounds.items() if len(own)]
    return [_opening(table, where), *sentences, *_caveats(pd.concat(rounds.values()), where)]


def _opening(table: pd.DataFrame, where: str) -> str:
    figures = table["mean rank" if is_by_rank(table) else "mean %"]
    level = list(table.index[(figures - figures.iloc[0]).abs() < 1e-9])
    leaders = f"{listed_names(level)} {'has' if len(level) == 1 else 'share'}"
    if not is_by_rank(table):
        return f"{leaders} the lowest mean deviation, {figures.iloc[0]:.2f}% on {where}."
    without = listed_names(table.index[table["mean %"].isna()])
    return (
        f"{leaders} the best mean rank, {figures.iloc[0]:.2f} on {where}. The ranking is by mean "
        f"rank, since there is no mean deviation for {without}."
    )


def _against(name: str, tests: pd.DataFrame, order: pd.Index) -> str:
    outcomes = tests.set_index("configuration")["outcome"]
    outcomes = outcomes.reindex(order.append(outcomes.index).unique()).dropna()
    most = max(2, 160 // max(map(len, order)))
    words = {
        BETTER: "Better than",
        WORSE: "Worse than",
        LEVEL: "No significant difference from",
        UNTESTED: "Too few runs for a test against",
    }
    kinds = [(start, outcomes.index[outcomes == outcome]) for outcome, start in words.items()]
    return " ".join(
        f"{start} {'it' if place else name}: {listed_names(labels, most)}."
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
