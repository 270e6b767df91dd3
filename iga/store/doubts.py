"""What makes an experiment's comparison doubtful. A study says it, and so does each report."""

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
    """`runs` is a frame of runs that also has `label`, `settings` and `current`."""
    timed = runs[runs["settings"].map(lambda settings: "budget.seconds" in settings)]
    # After the semicolon stand the versions.
    machines = sorted({machine.partition(";")[0] for machine in timed["machine"].unique()} - {""})
    speeds = timed["decstation_factor"]
    if len(machines) > 1 or speeds.max() > _UNLIKE_SPEEDS * speeds.min():
        which = "; ".join(machines[:4]) if len(machines) > 1 else "their DECstation factors differ"
        yield (
            f"Runs with a budget in seconds come from unlike machines ({which}), so equal seconds "
            "are not equal work. Repeat them on one machine, with rerun=true."
        )
    if len(own := runs[runs["machine"].map(lambda machine: machine.endswith(WALL_TIME))]):
        yield (
            f"{_labels(own)} started other processes, whose CPU time macOS and Windows do not "
            f"keep. So {len(own)} of the runs were charged their wall time in its place, which is "
            "fair only on an otherwise idle machine, and to a solver that uses one core."
        )
    if len(own := runs[runs["false_bound"].notna()]):
        yield (
            f"{_labels(own)} claimed a lower bound above a verified cover in {len(own)} "
            f"of the runs, such as {own['false_bound'].iloc[0]:.15g} on "
            f"{own['instance'].iloc[0]}. Those bounds and their proofs are set aside."
        )
    signalled = timed[timed[AFTER_SIGNAL] > 0]
    if len(own := signalled[signalled[AFTER_SIGNAL] > signalled["settings"].map(_handover)]):
        yield (
            f"{_labels(own)} used up to {own[AFTER_SIGNAL].max():.2g} CPU s after its signal, "
            "which is more than the grace. Its covers count at the budget, so if it searched on, "
            "that could decide a close comparison."
        )
    mixed: dict[str, str] = {}
    watched = runs[runs["current"] & runs["inputs"].map(bool)]
    for label, inputs in watched.groupby("label", sort=False)["inputs"]:
        seen = {item for own in inputs for item in own.items()}
        states = Counter(name for name, _ in seen if (name, WRITTEN) not in seen)
        mixed |= {name: label for name, count in states.items() if count > 1}
    if mixed:
        yield (
            f"{', '.join(sorted(mixed)[:5])} changed while {min(mixed.values())} ran, so its runs "
            "are of more than one solver. Repeat the command."
        )


def _handover(settings: dict[str, Any]) -> float:
    """The grace, for a program whose last cover counts at the budget however late it is."""
    budget = settings["budget.seconds"]
    grace = Deadline.of(budget, None, settings.get("budget.grace")).seconds - budget
    return float(grace if is_pace_program(settings) else math.inf)


def _labels(runs: pd.DataFrame) -> str:
    labels = list(runs["label"].unique())
    return "; ".join(labels[:3]) + f" and {len(labels) - 3} more" * (len(labels) > 3)
