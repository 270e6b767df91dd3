"""The answer to the question that a study asked."""

from iga.report.analysis.analysis import Analysis
from iga.report.answers import ablation, comparison, grid, reproduction
from iga.report.data.kinds import Kind


def answer(analysis: Analysis, seeds_on_record: int = 0) -> list[str]:
    """Answer a study's question, in at most five sentences.

    `seeds_on_record` counts the seeds before any filter of the user's.
    """
    results = analysis.results
    if not results.is_comparison:
        return ["No two configurations share a run, so there is no comparison."]
    if results.groups[0]["cost"].isna().all():
        return ["No run that is compared has a solution, so there is no winner."]
    if results.kind is Kind.REPRODUCTION:
        return reproduction.sentences(analysis, seeds_on_record)
    if results.kind is Kind.ABLATION:
        return ablation.sentences(analysis)
    if results.kind is Kind.GRID:
        return grid.sentences(analysis)
    return comparison.sentences(analysis)
