"""Runs as they stood at an earlier time."""

from itertools import takewhile
from typing import Any

import numpy as np
import pandas as pd

from iga.common import checks
from iga.common.errors import InputError
from iga.common.trace import Deadline
from iga.common.wording import listed_names
from iga.report.data.runs import untimed, with_deviations
from iga.store.aggregate import FIGURES, logged_names
from iga.store.pace import is_unknown_at
from iga.store.records import FAILED, SOLVED, UNSOLVED
from iga.store.scoring import CHANGED_PROBLEM, figures_of_best


def as_they_stood(runs: pd.DataFrame, seconds: float) -> pd.DataFrame:
    """Score the runs as they stood after so many CPU seconds.

    A run whose budget had ended by then keeps its result, and its grace.
    """
    is_cut = _is_cut(runs, seconds)
    is_untraced = is_cut & runs["feasible"] & ~runs["trace"].map(bool)
    if untraced := list(runs.loc[is_untraced, "label"].unique()):
        raise InputError(f"the runs of {listed_names(untraced)} have no trace, so no earlier cost")
    unknown = dict.fromkeys([*FIGURES, *logged_names(runs)], np.nan)
    table = pd.DataFrame(
        run | unknown | _known_at(run, seconds) if was_running else run
        for run, was_running in zip(runs.to_dict("records"), is_cut, strict=True)
    )
    table["decstation_seconds_to_best"] = table["cpu_seconds_to_best"] * table["decstation_factor"]
    return with_deviations(table)


def unknown_at(runs: pd.DataFrame, seconds: float) -> list[str]:
    """List the labels of programs that had not yet printed what they had found by that time."""
    checks.positive("at", seconds)
    cut = runs[_is_cut(runs, seconds)]
    has_told_later = [
        is_unknown_at(seconds, settings, trace)
        for settings, trace in zip(cut["settings"], cut["trace"], strict=True)
    ]
    return list(dict.fromkeys([*untimed(cut), *cut.loc[has_told_later, "label"]]))


def why_unknown(labels: list[str]) -> str:
    """Say why these programs have no cost at an earlier time."""
    return (
        f"what {listed_names(labels)} had found by then is unknown, "
        "since it is printed only at the end"
    )


def _is_cut(runs: pd.DataFrame, seconds: float) -> pd.Series:
    """Mark the runs that were still under way after so many CPU seconds."""
    budgets = runs["settings"].map(lambda settings: settings.get("budget.seconds", np.inf))
    return (budgets > seconds) & (runs["cpu_seconds"] > seconds)


def _known_at(run: dict[str, Any], seconds: float) -> dict[str, Any]:
    """Give the columns of a run that was still under way at that time.

    A later crash does not count.
    """
    deadline = Deadline(seconds, run["settings"].get("budget.evaluations", np.inf))
    timely = list(takewhile(deadline.admits, run["trace"] + run["unscored_trace"]))
    outcome, error = SOLVED if timely else UNSOLVED, None
    if run["error"] == CHANGED_PROBLEM:  # None of its offers can be trusted, however early.
        timely, outcome, error = [], FAILED, CHANGED_PROBLEM
    return figures_of_best(timely) | {
        "cpu_seconds": seconds,
        "decstation_seconds": seconds * run["decstation_factor"],
        "decstation_factor": run["decstation_factor"],
        "proven_optimal": False,
        "outcome": outcome,
        "error": error,
        "traceback": None,
        "cover": run["cover"] if timely == run["trace"] else [],
        "trace": timely,
        "history": {},
        "logged": {},
        "unscored_trace": [],
        "unscored_cover": [],
    }
