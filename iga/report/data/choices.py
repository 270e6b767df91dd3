"""What the user asks of a report, and the results that this leaves."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from iga.common.errors import InputError
from iga.report.data import earlier, filters, selection
from iga.report.data.results import Results


@dataclass(frozen=True)
class Choices:
    """What the user has asked of a report. `iga.write_report` explains each."""

    baseline: str | None = None
    only: Sequence[str] = ()
    hide: Sequence[str] = ()
    rename: Mapping[str, str] | Sequence[str] = ()
    at: float | None = None
    published: Path | None = None
    suite: Sequence[str] = ()
    instances: Sequence[str] = ()
    seeds: int | None = None
    last: bool = False
    math: bool = False

    def names_older_code(self) -> bool:
        """Say whether the user may have asked for runs that are otherwise left out."""
        labels = [self.baseline or "", *self.hide, *self.rename]
        return bool(self.only) or any("older" in label for label in labels)


@dataclass(frozen=True)
class Chosen:
    """The results that a report shows, and what the choices have left out of them."""

    results: Results
    at: float | None  # The CPU time at which the runs are scored, if not at their end.
    unfiltered: pd.DataFrame  # The same configurations' runs, on all instances and seeds.
    untold: list[str]  # The labels of programs whose cost at that time is unknown.
    n_superseded: int  # Runs of earlier code that are left out.
    is_everything: bool  # Whether no other run is left out.


def choose(runs: pd.DataFrame, choices: Choices) -> Chosen:
    """Build the results of these runs, with the user's filters, names and baseline."""
    results = Results.of(runs)
    if not choices.names_older_code():
        results = results.narrowed(runs[~runs["label"].isin(selection.superseded(results))])
    n_runs = len(results.runs)
    if choices.last:
        results = results.narrowed(filters.of_last_command(results.runs))
    new_labels = selection.new_names(results, choices.rename)
    unfiltered = selection.chosen(results, choices.only, choices.hide).runs
    kept = filters.filtered(unfiltered, choices.suite, choices.instances, choices.seeds)
    untold = []
    if choices.at is not None:
        untold = earlier.unknown_at(kept, choices.at)
        kept = kept[~kept["label"].isin(untold)]
        if kept.empty:
            raise InputError(f"at {choices.at:g} CPU s, {earlier.why_unknown(untold)}")
        kept = earlier.as_they_stood(kept, choices.at)
    results = results.narrowed(kept)
    if choices.baseline in new_labels.values():
        results = results.renamed(new_labels, choices.math).with_baseline(choices.baseline)
    else:
        results = results.with_baseline(choices.baseline).renamed(new_labels, choices.math)
    return Chosen(results, choices.at, unfiltered, untold, len(runs) - n_runs, len(kept) == n_runs)
