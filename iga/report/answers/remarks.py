"""What qualifies a report's answer: the runs that it rests on, and what it cannot show."""

import shlex
from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from iga.common.wording import counted
from iga.report.analysis.analysis import Analysis
from iga.report.analysis.comparisons import LEVEL, UNTESTED, near_misses
from iga.report.data.kinds import Kind
from iga.report.data.results import Results
from iga.report.data.shared import holding_back
from iga.report.naming.names import Names
from iga.report.naming.settings import WITHOUT
from iga.report.tables.methods import NEAR_MISS_NOTE, over_seeds_note

_MOST_FLAGS = 4
_TIE_BREAKERS = {"C3": "decoder.weights.size", "C4a": "decoder.weights.already_covered"}
_NEGLIGIBLE = 1 / 1000  # Of the range of C2's weight.


def remarks(analysis: Analysis) -> list[str]:
    """List what a reader must know to take the answer rightly."""
    results = analysis.results
    if not results.is_comparison:
        return []
    return [
        *_shrinking_notes(results),
        *_seed_notes(analysis),
        *_near_miss_notes(analysis),
        *_tie_breaker_notes(analysis),
    ]


def _shrinking_notes(results: Results) -> Iterator[str]:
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


def _seed_notes(analysis: Analysis) -> Iterator[str]:
    """Say so if the answer's tests are over seeds, for lack of instances."""
    results = analysis.results
    if results.kind is Kind.GRID:
        is_over_seeds = analysis.effects.can_test and analysis.effects.is_over_seeds
    else:
        tests = analysis.comparisons[analysis.comparisons["outcome"] != UNTESTED]
        is_over_seeds = (tests["over"] == "seeds").any()
    if is_over_seeds:
        where = counted(results.groups[0]["instance"].nunique(), "instance")
        yield over_seeds_note(where)


def _near_miss_notes(analysis: Analysis) -> Iterator[str]:
    """Name an ablation's changes that are not significant, although their interval excludes 0."""
    if analysis.results.kind is Kind.ABLATION and len(near := near_misses(analysis.comparisons)):
        names = analysis.results.names.listed(near["configuration"])
        yield f"Not ruled out: {names}. {NEAR_MISS_NOTE} More instances may settle it."


def _tie_breaker_notes(analysis: Analysis) -> Iterator[str]:
    """Say so if criteria without an effect had weights that could hardly have given them one."""
    results, criteria = analysis.results, []
    for label, labelled in results.configurations.items():
        if left_out := _tie_breakers_left_out(labelled.configuration.settings):
            tests = analysis.comparisons
            if (tests.loc[tests["configuration"] == label, "outcome"] == LEVEL).any():
                criteria += left_out
    settings = results.configurations[results.baseline].configuration.settings
    if not criteria or any(name.startswith("decoder.rule.") for name in settings):
        return
    of_cover = _top(settings.get("decoder.weights.newly_covered", 0))
    tops = {it: _top(settings.get(_TIE_BREAKERS[it], 0)) for it in sorted(set(criteria))}
    if small := [it for it, top in tops.items() if 0 < top <= _NEGLIGIBLE * of_cover]:
        yield (
            f"Our reading of the paper gives {' and '.join(small)} a weight of at most "
            f"{max(tops[it] for it in small):g}, against {of_cover:g} for C2, so that "
            f"{'they only break' if small[1:] else 'it only breaks'} ties. To give more weight, "
            "add variant=iga_plain to the study's command, or widen variant.decoder.weights."
        )


def _tie_breakers_left_out(settings: Mapping[str, Any]) -> list[str]:
    """Name those of C3 and C4a that these settings leave out, or give no weight."""
    left_out = settings.get(WITHOUT) or []
    left_out = left_out if isinstance(left_out, list) else [left_out]
    return [
        criterion
        for criterion, weight in _TIE_BREAKERS.items()
        if criterion in left_out or _top(settings.get(weight, 1)) == 0
    ]


def _top(weight: object) -> float:
    """Give the greatest size that a weight can have, which is a range or one number."""
    ends = weight if isinstance(weight, list) else [weight]
    return max((abs(end) for end in ends if isinstance(end, int | float)), default=0)
