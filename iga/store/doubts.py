"""Warnings that an experiment's comparison may be unfair. Studies and reports both show them."""

import math
from collections import Counter
from collections.abc import Iterator
from typing import Any

import pandas as pd

from iga.common.columns import AFTER_SIGNAL
from iga.common.trace import Deadline
from iga.store.pace import is_pace_program
from iga.store.records import WALL_TIME, WRITTEN

_UNLIKE_SPEEDS = 1.25


def doubts(runs: pd.DataFrame) -> Iterator[str]:
    """Yield a warning for each reason to doubt a comparison of these runs.

    `runs` is a table from `runs_frame` that also has the columns `label`, `settings` and `current`.
    """
    timed = runs[runs["settings"].map(lambda settings: "budget.seconds" in settings)]
    yield from _unlike_machines(timed)
    yield from _charged_wall_time(runs)
    yield from _refuted_bounds(runs)
    yield from _slow_handovers(timed)
    yield from _changed_inputs(runs)


def _unlike_machines(timed: pd.DataFrame) -> Iterator[str]:
    """Warn if runs with a budget in seconds come from machines of different kinds or speeds."""
    # After the semicolon stand the versions.
    machines = sorted({machine.partition(";")[0] for machine in timed["machine"].unique()} - {""})
    speeds = timed["decstation_factor"]
    if len(machines) > 1 or speeds.max() > _UNLIKE_SPEEDS * speeds.min():
        which = "; ".join(machines[:4]) if len(machines) > 1 else "their DECstation factors differ"
        yield (
            f"Runs with a budget in seconds come from unlike machines ({which}), so equal seconds "
            "are not equal work. Repeat them on one machine, with rerun=true."
        )


def _charged_wall_time(runs: pd.DataFrame) -> Iterator[str]:
    """Warn if any runs were charged wall time, because their CPU time could not be read."""
    charged = runs[runs["machine"].map(lambda machine: machine.endswith(WALL_TIME))]
    if len(charged):
        yield (
            f"{_labels(charged)} started other processes, whose CPU time macOS and Windows do not "
            f"keep. So {len(charged)} of the runs were charged their wall time in its place, "
            "which is fair only on an otherwise idle machine, and to a solver that uses one core."
        )


def _refuted_bounds(runs: pd.DataFrame) -> Iterator[str]:
    """Warn if any runs claimed a lower bound that lies above the cost of a known cover."""
    refuted = runs[runs["false_bound"].notna()]
    if len(refuted):
        yield (
            f"{_labels(refuted)} claimed a lower bound above a verified cover in {len(refuted)} "
            f"of the runs, such as {refuted['false_bound'].iloc[0]:.15g} on "
            f"{refuted['instance'].iloc[0]}. Those bounds and their proofs are set aside."
        )


def _slow_handovers(timed: pd.DataFrame) -> Iterator[str]:
    """Warn if a PACE program ran on for too long after it was told to stop.

    Too long is longer than the grace: the time past the budget in which a solution still counts.
    """
    signalled = timed[timed[AFTER_SIGNAL] > 0]
    slow = signalled[signalled[AFTER_SIGNAL] > signalled["settings"].map(_handover)]
    if len(slow):
        yield (
            f"{_labels(slow)} used up to {slow[AFTER_SIGNAL].max():.2g} CPU s after its signal, "
            "which is more than the grace. Its covers count at the budget, so if it searched on, "
            "that could decide a close comparison."
        )


def _changed_inputs(runs: pd.DataFrame) -> Iterator[str]:
    """Warn if a solver's input file changed between the runs of one configuration.

    Only runs that are marked in the column `current` are looked at.
    """
    mixed: dict[str, str] = {}  # The configuration's label, by the name of the changed file.
    watched = runs[runs["current"] & runs["inputs"].map(bool)]
    for label, inputs in watched.groupby("label", sort=False)["inputs"]:
        seen = {item for run_inputs in inputs for item in run_inputs.items()}
        states = Counter(name for name, _ in seen if (name, WRITTEN) not in seen)
        mixed |= {name: label for name, count in states.items() if count > 1}
    if mixed:
        yield (
            f"{', '.join(sorted(mixed)[:5])} changed while {min(mixed.values())} ran, so its runs "
            "are of more than one solver. Repeat the command."
        )


def _handover(settings: dict[str, Any]) -> float:
    """Return how many CPU seconds a solver may go on after it is told to stop, before we warn.

    For a PACE program, whose last cover counts at the budget however late it is, that is the grace:
    the time past the budget in which other solutions still count. Other solvers have no limit here.
    """
    budget = settings["budget.seconds"]
    grace = Deadline.of(budget, None, settings.get("budget.grace")).seconds - budget
    return float(grace if is_pace_program(settings) else math.inf)


def _labels(runs: pd.DataFrame) -> str:
    """Name the first three configurations in a table of runs, and count the rest."""
    labels = list(runs["label"].unique())
    text = "; ".join(labels[:3])
    if len(labels) > 3:
        text += f" and {len(labels) - 3} more"
    return text
