"""The tables of the paper's claims: verdicts, the checks behind them, and other readings."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from string import ascii_lowercase

import numpy as np
import pandas as pd

from iga.library.published import EXACT, TITLES
from iga.report.analysis.statistics import MARGIN, NOT_RUN, least_pairs
from iga.report.paper import readings
from iga.report.paper.claims import CLAIMS, EXACT_CLAIMS, Claim
from iga.report.paper.verdicts import CLAIM_COLUMNS
from iga.report.tables import cells
from iga.report.tables.formats import flat
from iga.report.tables.notes import NO_SIZE, TEST
from iga.report.tables.table import Column, Table

RULE = (
    "The pairs are instances, each as the mean of the seeds that both sides have, and the effect "
    f"is their mean difference. {TEST} {NO_SIZE} A check needs {least_pairs()} instances. "
    f"To differ little is to lie within {MARGIN} points."
)
CLAIM_RULE = "A claim is supported if all its checks are, and contradicted if any is."
_EXACT_NOTE = "Here 4 Criteria and IGA have the exact C4."
_VARIANT = re.compile(rf"\b({'|'.join(TITLES)})\b")


def verdict_tables(
    runs: pd.DataFrame, judged: Callable[[Sequence[Claim]], pd.DataFrame], only_of: str | None
) -> dict[str, Table]:
    """Make the tables of the paper's claims, also with the exact C4 if that was run.

    `judged` gives the verdicts on some claims. With `only_of`, the tables show only the claims that
    this experiment decides.
    """

    def tables_of(claims: Sequence[Claim]) -> dict[str, Table]:
        verdicts = judged(claims)
        is_own = (verdicts["verdict"] != NOT_RUN) & (verdicts["experiment"] == only_of)
        return dict(_tables(runs, claims, verdicts, is_own | (only_of is None)))

    tables = tables_of(CLAIMS)
    if (runs["shipped"] & runs["variant"].isin(EXACT.values())).any():
        for name, table in tables_of(EXACT_CLAIMS).items():
            title = f"{table.title}, with the exact C4"
            tables[f"{name}_exact"] = replace(table, title=title, notes=[*table.notes, _EXACT_NOTE])
    # Their evidence may come from other experiments, of which this one's caveats say nothing.
    return (
        {name: replace(table, labels=()) for name, table in tables.items()}
        if only_of is None
        else tables
    )


def _tables(
    runs: pd.DataFrame, claims: Sequence[Claim], verdicts: pd.DataFrame, is_shown: pd.Series
) -> Iterator[tuple[str, Table]]:
    """Make the tables of one set of verdicts. Their CSV files also have the lines not shown."""
    if len(drawn := readings.under_readings(runs)):
        yield "claim_shares", _shares_table(readings.claim_shares(drawn, verdicts, claims))
    yield "claims", _claims_table(verdicts, is_shown)
    yield "checks", _checks_table(verdicts, is_shown)


def _claims_table(verdicts: pd.DataFrame, is_shown: pd.Series) -> Table:
    frame = verdicts[CLAIM_COLUMNS].drop_duplicates().rename(columns={"claim verdict": "verdict"})
    shown = verdicts[is_shown].drop_duplicates(CLAIM_COLUMNS)
    columns = [
        cells.texts("Claim", shown["statement"]),
        cells.texts("Verdict", shown["claim verdict"]),
        cells.exact("Instances", shown["instances"]),
        cells.texts("Study", shown["study"].str.split().str[0]),
    ]
    notes = [CLAIM_RULE]
    if len(judged := shown.loc[shown["claim verdict"] != NOT_RUN, "experiment"].unique()):
        notes.append(f"The evidence is from these experiments: {', '.join(judged)}.")
    if len(missing := shown.loc[shown["claim verdict"] == NOT_RUN, "study"]):
        notes.append(f"To test a claim, run its study, as in: iga run experiment={missing.iloc[0]}")
    return Table("The paper's claims", [_numbers(shown["claim"])], columns, frame, notes)


def _checks_table(verdicts: pd.DataFrame, is_shown: pd.Series) -> Table:
    checks = verdicts[verdicts["verdict"] != NOT_RUN].drop(columns=CLAIM_COLUMNS[1:])
    checks = checks.astype({"instances": int})
    shown = checks[is_shown[checks.index]]
    kinds = [
        f"in {unit}, {side}" for unit, side in zip(shown["unit"], shown["holds if"], strict=True)
    ]
    marks = dict(zip(dict.fromkeys(kinds), ascii_lowercase, strict=False))
    statements = [
        f"{_titled(it)} ({marks[kind]})" for it, kind in zip(shown["check"], kinds, strict=True)
    ]
    columns = [
        cells.texts("Check", statements),
        cells.hundredths("Effect", shown["effect"]),
        cells.intervals(shown["low"], shown["high"]),
        cells.p_values(shown["Holm p"]),
        cells.texts("Verdict", shown["verdict"]),
    ]
    needs = "; ".join(f"({mark}) {kind}" for kind, mark in marks.items())
    notes = []
    if needs:
        notes.append(f"The unit of each effect, and where it lies if the check holds: {needs}.")
    keys, rules = [_numbers(shown["claim"])], np.flatnonzero(~shown["claim"].duplicated())
    return Table(
        "The checks behind the verdicts", keys, columns, checks, [*notes, RULE], set(rules)
    )


def _shares_table(shares: pd.DataFrame) -> Table:
    counts = zip(shares["holds"], shares["readings"], strict=True)
    columns = [
        cells.texts("Check", map(_titled, shares["check"])),
        Column("Holds", [f"{holds}/{total}" for holds, total in counts]),
        cells.texts("Verdict", shares["default verdict"]),
    ]
    notes = [
        "The readings under which each check's mean effect has the claimed sign.",
        "The verdict is that of the default reading.",
    ]
    return Table(
        "The claims across readings", [_numbers(shares.index)], columns, flat(shares), notes
    )


def _numbers(claims: pd.Series | pd.Index) -> Column:
    return cells.texts("No.", claims)


def _titled(statement: str) -> str:
    """Put the paper's names in place of the variants' names in a statement."""
    return _VARIANT.sub(lambda found: TITLES[found[0]], statement)
