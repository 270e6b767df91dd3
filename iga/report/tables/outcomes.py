"""How each configuration's runs ended, and why some have no solution."""

import pandas as pd

from iga.report.tables import cells, methods
from iga.report.tables.layout import Layout
from iga.report.tables.table import Table
from iga.store.records import FAILED, SOLVED, UNSOLVED

_NOTES = ("The number of runs with each outcome. The file runs.csv has every cause.",)
_MOST_CAUSES, _LONGEST_CAUSE = 3, 200


def outcomes_table(runs: pd.DataFrame, layout: Layout) -> Table:
    """Tabulate how runs ended, for the configurations that lack a solution or else for all."""
    table = _outcomes(runs)
    shown = table[table["causes"] != ""] if any(table["causes"]) else table
    columns = [cells.exact(name.capitalize(), shown[name]) for name in (SOLVED, UNSOLVED, FAILED)]
    if any(table["causes"]):
        columns.append(cells.texts("Causes", shown["causes"]))
    keys = layout.keys(shown.index)
    title = "Runs without a solution"
    return Table(title, keys, columns, table.reset_index(), _NOTES, methods=[methods.OUTCOMES])


def _outcomes(runs: pd.DataFrame) -> pd.DataFrame:
    labels = pd.Index(runs["label"].unique(), name="configuration")
    table = pd.DataFrame(
        {
            outcome: (runs["outcome"] == outcome).groupby(runs["label"]).sum()
            for outcome in (SOLVED, UNSOLVED, FAILED)
        },
        labels,
    )
    errors = runs["error"].astype(object).fillna("no solution in time")[runs["outcome"] != SOLVED]
    causes = {label: _causes(own) for label, own in errors.groupby(runs["label"])}
    return table.assign(causes=[causes.get(label, "") for label in labels])


def _causes(errors: pd.Series) -> str:
    """List the commonest errors, each with its count."""
    counts = errors.str[:_LONGEST_CAUSE].value_counts().sort_index()
    counts = counts.sort_values(ascending=False, kind="stable")
    shown = [f"{cause} ({count})" for cause, count in counts.iloc[:_MOST_CAUSES].items()]
    others = counts.iloc[_MOST_CAUSES:].sum()
    if others:
        shown.append(f"other causes ({others})")
    return "; ".join(shown)
