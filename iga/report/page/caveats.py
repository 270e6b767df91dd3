"""What a reader must know to read the tables rightly."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace

import pandas as pd

from iga.common.wording import counted, listed, listed_names
from iga.library.published import EXACT_TITLES
from iga.report.answers.remarks import groups_note
from iga.report.data.choices import Chosen
from iga.report.data.earlier import why_unknown
from iga.report.data.results import Results
from iga.report.data.runs import untimed
from iga.report.data.shared import RUN
from iga.report.naming.ablation import AblationNames
from iga.report.naming.labels import Labelled, by_variant
from iga.report.naming.names import Names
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
    """The notes and warnings on a study that a reader of its tables needs.

    They stand once on the page and in the terminal, and under every table that is a file.
    """

    def __init__(self, chosen: Chosen, experiment: Experiment | None) -> None:
        """Gather the caveats. With the `experiment`, they name its unfinished configurations."""
        self._results, self._experiment = chosen.results, experiment
        self._of_choice = [*_time_notes(chosen), *_filter_notes(chosen)]
        self.notes, self.warnings = self._of(self._results)

    def attached(self, table: Table) -> Table:
        """Add to a table's notes the caveats on the configurations that it shows."""
        notes, doubtful = self.notes, self.warnings
        if table.labels:
            runs = self._results.runs
            notes, doubtful = self._of(
                self._results.narrowed(runs[runs["label"].isin(table.labels)])
            )
        elif table.labels is not None:
            notes, doubtful = self._of_choice, []
        return replace(table, notes=[*table.notes, *notes, *doubtful])

    def _of(self, part: Results) -> tuple[list[str], list[str]]:
        """Give the notes and the warnings on some configurations, under the report's names."""
        names = self._results.names
        named_runs = part.runs.assign(
            label=part.runs["label"].map(names.of),
            instance=part.runs["instance"].map(self._results.instance_names),
        )
        configurations = list(part.configurations.values())
        notes = [*self._of_choice, *_study_notes(named_runs, configurations, names)]
        warnings = list(_warnings(named_runs))
        if len(part.groups) > 1:
            warnings.append(groups_note(part.groups, names))
        if self._experiment is not None:
            warnings += _unfinished_warnings(self._experiment)
        return notes, warnings


def superseded_note(count: int) -> str:
    """Say that so many runs of earlier code are left out, and how to see them."""
    return (
        f"Left out: {counted(count, 'run')} by earlier code of iga's variants, which were run "
        "again. `iga report --only '*'` shows them."
    )


def _time_notes(chosen: Chosen) -> Iterator[str]:
    if chosen.at is not None:
        yield f"Every run is scored as it stood at {chosen.at:g} CPU s."
    if chosen.untold:
        yield f"Left out: {why_unknown(chosen.untold)}."


def _filter_notes(chosen: Chosen) -> Iterator[str]:
    """Say which instances and seeds the filters have kept."""
    unfiltered, runs = chosen.unfiltered, chosen.results.runs
    kept, total = list(chosen.results.instance_names.values()), unfiltered["instance"].nunique()
    if len(kept) < total:
        sets = list(runs["set"].unique())
        is_whole = unfiltered.loc[unfiltered["set"].isin(sets), "instance"].nunique() == len(kept)
        which = listed_names(kept)
        if is_whole:
            which = f"the {'sets' if len(sets) > 1 else 'set'} {listed_names(sets, 12)}"
        yield f"Of the {counted(total, 'instance')} that were run, this covers {which}."
    if (seeds := runs["seed"].nunique()) < unfiltered["seed"].nunique():
        were_run = counted(unfiltered["seed"].nunique(), "seed")
        yield f"Of the {were_run} that were run, this covers the first {seeds}."


def _study_notes(runs: pd.DataFrame, configurations: list[Labelled], names: Names) -> Iterator[str]:
    """Say what all the figures rest on: budgets, shared settings and reference costs."""
    shown = [labelled.configuration for labelled in configurations]
    yield from _budget_notes(configurations, names)
    for variant in by_variant(configurations):
        if shared := names.left_out.get(variant):
            yield f"Every configuration of {variant} has {' '.join(shared)}."
    columns = names.setting_columns()
    is_in_a_name = any(shown[0].variant in name.split() for name in names.of.values())
    if (columns and "Variant" not in columns) or (
        isinstance(names, AblationNames) and not is_in_a_name
    ):
        yield f"The variant is {shown[0].variant}."
    for follower, leader in FOLLOWS.items():
        pairs = {
            (each.settings[follower], each.settings.get(leader))
            for each in shown
            if follower in each.settings
        }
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
    if ours := dict.fromkeys(each.variant for each in shown if each.author == OURS):
        yield f"{', '.join(ours)}: from the iga package, and not from Aickelin's paper."
    if programs := untimed(runs):
        yield (
            f"{_subject(programs, 'prints its', 'print their')} cover only at the end. The time to "
            "find it is unknown, and is left out of the tables and plots of such times."
        )
    shipped = {each.variant for each in shown if each.shipped}
    if exact := [names.of_variant(name) for name in EXACT_TITLES if name in shipped]:
        yield (
            f"{' and '.join(exact)}: another reading, with the fourth criterion as the paper "
            "defines it (C4). The paper says that its own runs used a stand-in (C4a)."
        )
    if "cft" in shipped:
        yield "CFT is measured as pycft, a later implementation, and not as its authors' program."


def _budget_notes(configurations: list[Labelled], names: Names) -> Iterator[str]:
    labels = defaultdict(list)
    for labelled in configurations:
        label, settings = labelled.label, labelled.configuration.settings
        limits = (name for name in BUDGET if settings.get(name) is not None)
        labels[" ".join(f"{name}={spelled(settings[name])}" for name in limits)].append(label)
    if len(labels) > 1:
        budgets = (
            f"{budget or 'no budget'} ({names.listed(alike, 2)})"
            for budget, alike in labels.items()
        )
        yield f"The configurations had different budgets: {listed(budgets, 4)}."
    elif budget := next(iter(labels)):
        yield f"Every run had {budget}."


def _warnings(runs: pd.DataFrame) -> Iterator[str]:
    """Say what is missing or odd in these runs, in one sentence for each kind."""
    current = runs[runs["current"]]  # Older code is not waited for.
    yield from _missing_warnings(current)
    if len(retried := current[current["failed_before"]]):
        who = listed_names(retried["label"].unique())
        yield f"{who} failed in {counted(len(retried), 'run')} at first. The later attempts count."
    if len(records := current[current["below_best_known"]]):
        yield (
            f"{_subject(records['label'].unique(), 'is', 'are')} below the best known on "
            f"{listed_names(records['instance'].unique())}. The covers are verified, so either "
            "this is a record, or the best-known value is not of this instance."
        )
    if len(late := current[current["unscored_trace"].map(bool) & (current["outcome"] != FAILED)]):
        labels = late["label"].unique()
        yield (
            f"{_subject(labels, 'overran its', 'overran their')} budget and its grace in "
            f"{len(late)} of {current['label'].isin(labels).sum()} runs, and offered better "
            "solutions then. These are not scored."
        )
    for outcome, verb in ((FAILED, "failed"), (UNSOLVED, "had no solution in time")):
        if len(ended := runs[runs["outcome"] == outcome]):
            labels, causes = list(ended["label"].unique()), ended["error"].dropna().mode()
            cause = f" The usual cause: {causes.iloc[0][:_LONGEST_CAUSE]}" if len(causes) else ""
            total = counted(runs["label"].isin(labels).sum(), "run")
            yield f"{listed_names(labels, 3)} {verb} in {len(ended)} of {total}.{cause}"
    yield from doubts(runs)


def _missing_warnings(runs: pd.DataFrame) -> Iterator[str]:
    """Say which configurations lack runs that others have, and on which instances."""
    expected, counts = runs[RUN].drop_duplicates(), runs["label"].value_counts(sort=False)
    missing = len(expected) - counts[counts < len(expected)]
    if missing.empty:
        return
    done = runs["instance"].value_counts(sort=False)
    wanted = expected["instance"].value_counts() * len(counts)
    amount = f"{missing.max()} of {len(expected)} runs"
    if missing.nunique() > 1:
        amount = f"up to {amount}"
    where = listed_names(done.index[done < wanted[done.index]])
    yield f"{_subject(missing.index, 'is', 'are')} missing {amount}, on {where}."


def _unfinished_warnings(experiment: Experiment) -> Iterator[str]:
    parents = experiment.current()
    if unfinished := [each.configuration.label() for each in parents if not each.finished]:
        yield (
            f"Not finished, so runs are missing: {listed_names(unfinished)}. "
            "Repeat the command, unless it is still running."
        )


def _subject(labels: Collection[str], singular: str, plural: str) -> str:
    return f"{listed_names(labels, 3)} {singular if len(labels) == 1 else plural}"
