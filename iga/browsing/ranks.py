"""Each configuration's place in the report's ranking, for the table in MLflow's UI."""

import math

import pandas as pd

from iga.browsing import view
from iga.browsing.view import Row
from iga.report.analysis.analysis import Analysis
from iga.report.analysis.ranking import is_by_rank, sorting_keys
from iga.report.tables.cells import verdicts
from iga.store.aggregate import by_instance, by_set, overall
from iga.store.summaries import RANK, rounded


def table_rows(analysis: Analysis) -> dict[str, Row]:
    """Give each label's row. In an ablation, it has the difference from the unchanged variant."""
    results, metrics = analysis.results, _ranks_and_means(analysis)
    rows = {label: Row(figures) for label, figures in metrics.items()}
    if results.changes:
        tests = analysis.comparisons
        words = verdicts(tests["outcome"], tests["doubt"]).cells
        lines = zip(tests["configuration"], tests["difference"], words, strict=True)
        for label, difference, verdict in [(results.baseline, 0.0, "baseline"), *lines]:
            if label == results.baseline or label in results.changes:
                figures = metrics[label] | {view.DIFFERENCE: round(difference, 2)}
                rows[label] = Row(figures, results.names.of[label], verdict)
    return rows


def _ranks_and_means(analysis: Analysis) -> dict[str, dict[str, float]]:
    """Give each label's rank and means for the UI's columns. Ties share a rank."""
    results, ranking = analysis.results, analysis.ranking
    metrics: dict[str, dict[str, float]] = {}
    groups = results.groups
    is_partial = sum(map(len, groups)) < len(results.runs)
    for number, group in enumerate(groups, 1):
        figures = overall(by_set(by_instance(group))).set_index("label")
        table = ranking[ranking.index.isin(figures.index)].join(figures)
        is_ranked = (len(table) > 1 or len(groups) == 1) and group["cost"].notna().any()
        is_tied, first = sorting_keys(table).duplicated(), len(metrics) + 1
        ranks = pd.Series(range(first, first + len(table)), table.index).mask(is_tied).ffill()
        for label, line in table.iterrows():
            metrics[str(label)] = {
                RANK: ranks[label] if is_ranked else math.nan,
                view.GROUP: number if len(groups) > 1 else math.nan,
                view.MEAN_RANK: line["mean rank"] if is_by_rank(table) else math.nan,
                view.MEAN_DEVIATION: line["mean %"],
                view.COMPARED_RUNS: line["runs"] if is_partial else math.nan,
                view.DECSTATION_SECONDS: line["decstation_seconds"],
                view.CPU_SECONDS: line["cpu_seconds"],
            }
    return {
        label: {name: rounded(value) for name, value in figures_of_label.items()}
        for label, figures_of_label in metrics.items()
    }
