"""What a reader must know to read the tables rightly."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace

import pandas as pd

from iga.common.wording import counted, listed, listed_names
from iga.library.published import EXACT_TITLES
from iga.report.data.runs import untimed
from iga.report.data.shared import RUN, groups
from iga.report.naming.names import Names
from iga.report.naming.titles import configurations
from iga.report.page.answer import groups_note
from iga.report.tables.table import Table
from iga.store.doubts import doubts
from iga.store.experiment import Experiment
from iga.store.records import (
    BUDGET,
    COMPETITOR,
    FAILED,
    FOLLOWS,
    GIVEN,
    LOWER_BOUND,
    OURS,
    UNSOLVED,
    spelled,
)

_LONGEST_CAUSE = 120
_REFERENCES = {
    LOWER_BOUND: "a lower bound",
    GIVEN: "a best-known cost that was given",
    COMPETITOR: "one competitor's cost, not a best-known one,",
}


class Caveats:
    """They stand once on the page and in the terminal, and under every table that is a file."""

    def __init__(
        self, runs: pd.DataFrame, names: Names, of_choice: list[str], experiment: Experiment | None
    ) -> None:
        """`runs` are as `names` shows them. `of_choice` says which of the runs were chosen."""
        self._runs, self._names = runs, names
        self._of_choice, self._experiment = of_choice, experiment
        self.notes, self.warnings = self._of(runs)

    def attached(self, table: Table) -> Table:
        """With those that concern the configurations which it shows."""
        notes, doubtful = self.notes, self.warnings
        if table.labels is not None:
            own = self._runs[self._runs["label"].isin([self._names.of[it] for it in table.labels])]
            notes, doubtful = self._of(own) if len(own) else (self._of_choice, [])
        return replace(table, notes=[*table.notes, *notes, *doubtful])

    def _of(self, runs: pd.DataFrame) -> tuple[list[str], list[str]]:
        notes = [*self._of_choice, *_study_notes(runs, self._names)]
        return notes, list(_warnings(self._experiment, runs))


def selection_notes(every: pd.DataFrame, chosen: pd.DataFrame) -> Iterator[str]:
    """`chosen` holds those of the runs that a filter has kept."""
    kept, total = chosen["instance"].unique(), every["instance"].nunique()
    if len(kept) < total:
        sets = list(chosen["set"].unique())
        is_whole = every.loc[every["set"].isin(sets), "instance"].nunique() == len(kept)
        which = (
            f"the set{'s' * (len(sets) > 1)} {listed_names(sets, 12)}"
            if is_whole
            else listed_names(kept)
        )
        yield f"Of the {counted(total, 'instance')} that were run, this covers {which}."
    if (seeds := chosen["seed"].nunique()) < every["seed"].nunique():
        yield (
            f"Of the {counted(every['seed'].nunique(), 'seed')} that were run, this covers the "
            f"first {seeds}."
        )


def _study_notes(runs: pd.DataFrame, names: Names) -> Iterator[str]:
    table = configurations(runs)
    yield from _budget_notes(table)
    for variant in table["variant"].unique():
        if shared := names.left_out.get(variant):
            yield f"Every configuration of {variant} has {' '.join(shared)}."
    if (columns := names.setting_columns()) and "Variant" not in columns:
        yield f"The variant is {table['variant'].iloc[0]}."
    for follower, leader in FOLLOWS.items():
        pairs = {(own[follower], own.get(leader)) for own in table["settings"] if follower in own}
        if len(pairs) > 1 and all(first == second for first, second in pairs):
            yield (
                f"{follower.removeprefix('genetic.')} is always equal to "
                f"{names.of_setting(leader)}."
            )
    if (runs["origin"] == "generated").any():
        yield "The demo instances are generated, so they have no published figures."
    for kind, source in _REFERENCES.items():
        if instances := list(runs.loc[runs["reference_kind"] == kind, "instance"].unique()):
            yield f"Deviation is from {source} for {listed_names(instances)}."
    if ours := list(table.loc[table["author"] == OURS, "variant"].unique()):
        yield f"{', '.join(ours)}: from the iga package, and not from Aickelin's paper."
    if programs := untimed(runs):
        yield (
            f"{_subject(programs, 'prints its', 'print their')} cover only at the end. The time to "
            "find it is unknown, and is left out of the tables and plots of such times."
        )
    shipped = set(table.loc[table["shipped"], "variant"])
    if exact := [names.of_variant(name) for name in EXACT_TITLES if name in shipped]:
        yield (
            f"{' and '.join(exact)}: another reading, with the fourth criterion as the paper "
            "defines it (C4). The paper says that its own runs used a stand-in (C4a)."
        )
    if "cft" in shipped:
        yield "CFT is measured as pycft, a later implementation, and not as its authors' program."


def _budget_notes(table: pd.DataFrame) -> Iterator[str]:
    labels = defaultdict(list)
    for label, settings in table["settings"].items():
        limits = (name for name in BUDGET if settings.get(name) is not None)
        labels[" ".join(f"{name}={spelled(settings[name])}" for name in limits)].append(label)
    if len(labels) > 1:
        some = (
            f"{budget or 'no budget'} ({listed_names(own, 2)})" for budget, own in labels.items()
        )
        yield f"The configurations had different budgets: {listed(some, 4)}."
    elif budget := next(iter(labels)):
        yield f"Every run had {budget}."


def _warnings(experiment: Experiment | None, runs: pd.DataFrame) -> Iterator[str]:
    """What is missing or odd, in one sentence for each kind. Older code is not waited for."""
    current = runs[runs["current"]]
    expected, counts = (
        len(current[RUN].drop_duplicates()),
        current["label"].value_counts(sort=False),
    )
    if len(short := expected - counts[counts < expected]):
        have = current["instance"].value_counts(sort=False)
        wanted = current[RUN].drop_duplicates()["instance"].value_counts() * len(counts)
        amount = f"{'up to ' * (short.nunique() > 1)}{short.max()} of {expected} runs"
        where = listed_names(have.index[have < wanted[have.index]])
        yield f"{_subject(short.index, 'is', 'are')} missing {amount}, on {where}."
    if len(own := current[current["failed_before"]]):
        who = listed_names(own["label"].unique())
        yield f"{who} failed in {counted(len(own), 'run')} at first. The later attempts count."
    if len(own := current[current["below_best_known"]]):
        yield (
            f"{_subject(own['label'].unique(), 'is', 'are')} below the best known on "
            f"{listed_names(own['instance'].unique())}. The covers are verified, so either this is "
            "a record, or the best-known value is not of this instance."
        )
    if len(own := current[current["unscored_trace"].map(bool) & (current["outcome"] != FAILED)]):
        labels = own["label"].unique()
        yield (
            f"{_subject(labels, 'overran its', 'overran their')} budget and its grace in "
            f"{len(own)} of {counts[labels].sum()} runs, and offered better solutions then. "
            "These are not scored."
        )
    for outcome, verb in ((FAILED, "failed"), (UNSOLVED, "had no solution in time")):
        if len(own := runs[runs["outcome"] == outcome]):
            labels, causes = list(own["label"].unique()), own["error"].dropna().mode()
            cause = f" The usual cause: {causes.iloc[0][:_LONGEST_CAUSE]}" if len(causes) else ""
            total = counted(runs["label"].isin(labels).sum(), "run")
            yield f"{listed_names(labels, 3)} {verb} in {len(own)} of {total}.{cause}"
    yield from doubts(runs)
    if len(found := groups(runs)) > 1:
        yield groups_note(found)
    parents = experiment.current() if experiment else []
    if unfinished := [each.configuration.label() for each in parents if not each.finished]:
        yield f"Not finished, so runs are missing: {listed_names(unfinished)}. Repeat the command."


def _subject(labels: Collection[str], singular: str, plural: str) -> str:
    return f"{listed_names(labels, 3)} {singular if len(labels) == 1 else plural}"
