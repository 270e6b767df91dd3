"""Whether the paper's methods reach its figures."""

import shlex

import numpy as np
import pandas as pd

from iga.common.overrides import override_value
from iga.common.wording import counted
from iga.library.catalogue import suites
from iga.report.analysis.analysis import Analysis
from iga.report.analysis.statistics import MARGIN
from iga.report.answers import comparison
from iga.report.data.results import Results
from iga.report.paper.reproduction import PUBLISHED_SEEDS, Twin, agrees, seed_counts, twins
from iga.store.commands import instances_override


def sentences(analysis: Analysis, seeds_on_record: int) -> list[str]:
    """Set each method's measured deviation against the published one, if that is fair."""
    results = analysis.results
    pairs = twins(results)
    counts = seed_counts(results, [twin.label for twin in pairs])
    if (counts != PUBLISHED_SEEDS).any():
        unfair = _unfair(results, counts, seeds_on_record)
        return [*unfair, *comparison.sentences(analysis)][: comparison.MOST_SENTENCES]
    known = [twin for twin in pairs if np.isfinite([twin.published, twin.measured]).all()]
    papers = [twin for twin in known if not twin.is_exact]
    unknown = [twin.title for twin in pairs if twin not in known and not twin.is_exact]
    if not papers:
        lacking = f"There is no pair of published and measured figures for {', '.join(unknown)}"
        return [f"{lacking} on these instances.", *comparison.sentences(analysis)[:3]]
    agreeing = [twin for twin in papers if agrees(twin.published, twin.measured)]
    apart = [twin for twin in papers if twin not in agreeing]
    said = [_count(results, len(agreeing), len(papers), unknown)]
    for start, group in (
        ("In agreement", agreeing),
        ("Better than published", [it for it in apart if it.measured < it.published]),
        ("Worse than published", [it for it in apart if it.measured > it.published]),
    ):
        if group:
            said.append(f"{start}: {', '.join(map(_figures, group))}.")
    if exact := [twin for twin in known if twin.is_exact]:
        said.append(
            f"With the exact C4, which is another reading, {' and '.join(map(_exact, exact))}."
        )
    return said


def _count(results: Results, agreeing: int, total: int, unknown: list[str]) -> str:
    """Say how many methods reproduce, and on which instances."""
    count, of_paper = results.runs["instance"].nunique(), len(suites()["paper"])
    where = f"the paper's {count}" if count == of_paper else f"{count} of the paper's {of_paper}"
    sentence = (
        f"On {where} instances, {agreeing} of {counted(total, 'method')} "
        f"{'agrees' if agreeing == 1 else 'agree'} with the published deviation within {MARGIN} "
        "points, for the best of ten seeds"
    )
    if unknown:
        sentence += f" (there is no pair of figures for {', '.join(unknown)})"
    return f"{sentence}."


def _figures(twin: Twin) -> str:
    return f"{twin.title} (published {twin.published:.2f}%, measured {twin.measured:.2f}%)"


def _exact(twin: Twin) -> str:
    verb = "agrees" if agrees(twin.published, twin.measured) else "does not agree"
    return f"{twin.title} {verb} (measured {twin.measured:.2f}%)"


def _unfair(results: Results, counts: pd.Series, seeds_on_record: int) -> list[str]:
    """Say that these are not ten seeds, and how to get ten."""
    seeds = counted(counts.max(), "seed")
    if counts.nunique() > 1:
        seeds = f"{counts.min()} to {seeds}"
    refusal = (
        f"With {seeds}, these runs cannot be set against the published figures, which are the "
        "best of ten."
    )
    is_filtered = counts.nunique() == 1 and seeds_on_record > results.runs["seed"].nunique()
    if counts.min() >= PUBLISHED_SEEDS or (is_filtered and seeds_on_record >= PUBLISHED_SEEDS):
        return [refusal, f"For that, give `iga report` the flag `--seeds {PUBLISHED_SEEDS}`."]
    return [refusal, f"To complete them, run `{_completing_command(results)}`."]


def _completing_command(results: Results) -> str:
    variants = [results.configurations[label].variant for label in results.current]
    words = [
        f"variant={','.join(dict.fromkeys(variants))}",
        instances_override(list(results.runs["instance"].unique()), suites()),
        f"seeds={PUBLISHED_SEEDS}",
        f"tracking.experiment={override_value(results.runs['experiment'].iloc[-1])}",
    ]
    return shlex.join(["iga", "run", "-m", *words])
