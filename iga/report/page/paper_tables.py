"""The tables that only a study with the paper's variants gets."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import pandas as pd

from iga.library.catalogue import suites
from iga.library.published import EXACT
from iga.report.page import notes
from iga.report.paper.claim_tables import claim_tables
from iga.report.paper.claims import CLAIMS, EXACT_CLAIMS, Claim
from iga.report.paper.tables import table2, table3
from iga.report.scoring.names import Names
from iga.report.scoring.statistics import NOT_RUN
from iga.report.tables.formats import flat
from iga.report.tables.plain import plain_table
from iga.report.tables.table import Table

_EXACT_NOTE = "Here 4 Criteria and IGA have the exact C4."


def paper_tables(runs: pd.DataFrame, more: list[str]) -> dict[str, Table]:
    """`more` holds the study's own notes."""
    names = Names(runs).by_title(runs)
    said, paper = [*notes.paper_notes(runs), *more], suites()["paper"]
    if 0 < (count := runs["instance"].drop_duplicates().isin(paper).sum()) < len(paper):
        said.append(f"This covers {count} of the paper's {len(paper)} instances.")
    return {
        name: replace(plain_table(title, frame.rename(columns=names), said), frame=flat(frame))
        for name, title, frame in (
            ("table2", "Table 2: results by set", table2(runs)),
            ("table3", "Table 3: results by instance", table3(runs)),
        )
    }


def verdict_tables(
    runs: pd.DataFrame, judged: Callable[[Sequence[Claim]], pd.DataFrame], only_of: str | None
) -> dict[str, Table]:
    """`judged` gives the verdicts on some claims. `only_of` shows those of one experiment."""

    def tables_of(claims: Sequence[Claim]) -> dict[str, Table]:
        verdicts = judged(claims)
        is_own = (verdicts["verdict"] != NOT_RUN) & (verdicts["experiment"] == only_of)
        return dict(claim_tables(runs, claims, verdicts, is_own | (only_of is None)))

    tables = tables_of(CLAIMS)
    if (runs["shipped"] & runs["variant"].isin(EXACT.values())).any():
        for name, table in tables_of(EXACT_CLAIMS).items():
            title = f"{table.title}, with the exact C4"
            tables[f"{name}_exact"] = replace(table, title=title, notes=[*table.notes, _EXACT_NOTE])
    return tables
