"""The tables of the paper's claims: verdicts, the checks behind them, and other readings."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from string import ascii_lowercase
from typing import NamedTuple

import numpy as np
import pandas as pd

from iga.library.published import EXACT, TITLES
from iga.report.analysis.comparisons import BEYOND_MARGIN, LOG_BEYOND_HALF, LOG_CALLS, POINTS
from iga.report.analysis.statistics import DIFFERENCE, MARGIN, NOT_RUN, WIDE_INTERVAL, least_pairs
from iga.report.paper import readings
from iga.report.paper.claims import CLAIMS, EXACT_CLAIMS, Claim
from iga.report.paper.verdicts import CLAIM_COLUMNS
from iga.report.tables import cells
from iga.report.tables.formats import flat
from iga.report.tables.methods import NO_SIZE, TEST
from iga.report.tables.table import Column, Table

_CHECKS = (
    "A check of a claim pairs the instances, each as the mean of the seeds that both sides have, "
    f"and needs {least_pairs()} of them. Each set of instances counts alike in a mean difference, "
    "and in a ratio, which is a geometric mean. "
    f"To differ little is to lie within {MARGIN} points."
)
METHODS = (_CHECKS, TEST, NO_SIZE)
CLAIM_RULE = "A claim is supported if all its checks are, and contradicted if any is."
_EXACT_NOTE = "Here 4 Criteria and IGA have the exact C4."
_VARIANT = re.compile(rf"\b({'|'.join(TITLES)})\b")


class _Scale(NamedTuple):
    """How the table shows a check that is tested in another unit."""

    unit: str
    limit: float  # What 0 becomes.
    shown: Callable[[float], float]


_SCALES = {
    BEYOND_MARGIN: _Scale(POINTS, MARGIN, lambda beyond: beyond + MARGIN),
    LOG_CALLS: _Scale("ratio of decoder calls", 1, lambda log_pct: math.exp(log_pct / 100)),
    LOG_BEYOND_HALF: _Scale("ratio of CPU times", 0.5, lambda log_pct: math.exp(log_pct / 100) / 2),
}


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
    notes = ["The verdict on each claim, and the study that tests it."]
    if len(judged := shown.loc[shown["claim verdict"] != NOT_RUN, "experiment"].unique()):
        notes.append(f"The evidence is from these experiments: {', '.join(judged)}.")
    if len(missing := shown.loc[shown["claim verdict"] == NOT_RUN, "study"]):
        notes.append(f"To test a claim, run its study, as in: iga run experiment={missing.iloc[0]}")
    keys = [_numbers(shown["claim"])]
    return Table("The paper's claims", keys, columns, frame, notes, methods=[CLAIM_RULE])


def _checks_table(verdicts: pd.DataFrame, is_shown: pd.Series) -> Table:
    checks = verdicts[verdicts["verdict"] != NOT_RUN].drop(columns=CLAIM_COLUMNS[1:])
    checks = checks.astype({"instances": int})
    shown = checks[is_shown[checks.index]]
    scales = [_SCALES.get(unit, _Scale(unit, 0, float)) for unit in shown["unit"]]
    kinds = [
        f"{scale.unit}, {side.removesuffix('0')}{scale.limit:g}"
        for scale, side in zip(scales, shown["holds if"], strict=True)
    ]
    marks = dict(zip(dict.fromkeys(kinds), ascii_lowercase, strict=False))
    statements = [
        f"{_titled(it)} ({marks[kind]})" for it, kind in zip(shown["check"], kinds, strict=True)
    ]
    sizes, lows, highs = (
        [scale.shown(value) for scale, value in zip(scales, shown[name], strict=True)]
        for name in DIFFERENCE
    )
    doubts = shown["doubt"].replace(WIDE_INTERVAL, "interval includes the limit")
    columns = [
        cells.texts("Check", statements),
        cells.hundredths("Size", sizes),
        cells.intervals(lows, highs),
        cells.p_values(shown["Holm p"]),
        cells.verdicts(shown["verdict"], doubts),
    ]
    needs = "; ".join(f"({mark}) {kind}" for kind, mark in marks.items())
    notes = []
    if needs:
        notes.append(f"What each size is, and where it lies if the check holds: {needs}.")
    keys, rules = [_numbers(shown["claim"])], np.flatnonzero(~shown["claim"].duplicated())
    return Table(
        "The checks behind the verdicts", keys, columns, checks, notes, set(rules), methods=METHODS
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
