"""What a reader must know to read the tables rightly."""

from collections.abc import Collection, Iterator

import pandas as pd

from iga.common.wording import counted
from iga.library.published import EXACT_TITLES
from iga.report.scoring.names import Names
from iga.report.scoring.ranking import groups_note
from iga.report.scoring.runs import Experiment
from iga.report.scoring.shared import RUN, groups
from iga.report.scoring.titles import configurations, listed
from iga.store.doubts import doubts
from iga.store.labels import BUDGET
from iga.store.records import COMPETITOR, FAILED, GIVEN, LOWER_BOUND, OURS, UNSOLVED, spelled

_LONGEST_CAUSE = 120


def selection_notes(every: pd.DataFrame, chosen: pd.DataFrame) -> Iterator[str]:
    """`chosen` holds those of the runs that a filter has kept."""
    for column in RUN:
        kept, total = chosen[column].drop_duplicates(), every[column].nunique()
        if len(kept) < total:
            some = listed(list(map(str, sorted(kept))))
            yield f"Of the {counted(total, column)} that were run, this covers {some}."


def study_notes(runs: pd.DataFrame, names: Names) -> Iterator[str]:
    table = configurations(runs)
    for name in BUDGET:
        budgets = {spelled(settings.get(name)) for settings in table["settings"]}
        if len(budgets) == 1 and budgets != {"null"}:
            yield f"Every run had {name}={budgets.pop()}."
    for variant, shared in names.left_out.items():
        if shared:
            yield f"Every configuration of {variant} has {' '.join(shared)}."
    sources = {
        LOWER_BOUND: "a lower bound",
        GIVEN: "a value that you gave",
        COMPETITOR: "one competitor's result, which is no record,",
    }
    if (runs["origin"] == "generated").any():
        yield "The demo instances are generated, so they have no published figures."
    for kind, source in sources.items():
        if instances := list(runs.loc[runs["reference_kind"] == kind, "instance"].unique()):
            yield f"Deviation is from {source} for {listed(instances)}."
    if ours := list(table.loc[table["author"] == OURS, "variant"].unique()):
        yield f"{', '.join(ours)}: from the iga package, and not from Aickelin's paper."
    shipped = set(table.loc[table["shipped"], "variant"])
    if exact := [names.of_variant(name) for name in EXACT_TITLES if name in shipped]:
        yield (
            f"{' and '.join(exact)}: another reading, with the fourth criterion as the paper "
            "defines it (C4). The paper says that its own runs used a stand-in (C4a)."
        )
    if "cft" in shipped:
        yield "CFT is measured as pycft, a later implementation, and not as its authors' program."


def warnings(experiment: Experiment | None, runs: pd.DataFrame) -> Iterator[str]:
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
        where = listed(list(have.index[have < wanted[have.index]]))
        yield f"{_subject(short.index, 'is', 'are')} missing {amount}, on {where}."
    if len(own := current[current["failed_before"]]):
        who = listed(list(own["label"].unique()))
        yield f"{who} failed in {counted(len(own), 'run')} at first. The later attempts count."
    if len(own := current[current["below_best_known"]]):
        yield (
            f"{_subject(own['label'].unique(), 'is', 'are')} below the best known on "
            f"{listed(list(own['instance'].unique()))}. The covers are verified, so either this is "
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
            yield f"{listed(labels, 3)} {verb} in {len(own)} of {total}.{cause}"
    yield from doubts(runs)
    if len(found := groups(runs)) > 1:
        yield groups_note(found)
    parents = experiment.current() if experiment else []
    if unfinished := [each.configuration.label() for each in parents if not each.finished]:
        yield f"Not finished, so runs are missing: {listed(unfinished)}. Repeat the command."


def _subject(labels: Collection[str], singular: str, plural: str) -> str:
    return f"{listed(list(labels), 3)} {singular if len(labels) == 1 else plural}"
