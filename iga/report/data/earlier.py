"""Runs as they stood at an earlier time."""

from typing import Any

import numpy as np
import pandas as pd

from iga.common import checks
from iga.common.errors import InputError
from iga.common.trace import Deadline
from iga.common.wording import listed_names
from iga.report.analysis.effort import untimed
from iga.report.data.runs import with_deviations
from iga.store.aggregate import FIGURES, logged_names
from iga.store.pace import is_unknown_at
from iga.store.records import FAILED, InstanceInfo, Record
from iga.store.scoring import as_it_stood

_OF_A_RECORD = ("outcome", "history", "trace", "unscored_trace", "logged")
_OF_AN_INSTANCE = (
    *("instance_key", "instance", "problem", "set", "origin"),
    *("n_rows", "n_columns", "reference", "reference_kind"),
)


def as_they_stood(runs: pd.DataFrame, seconds: float) -> pd.DataFrame:
    """Scored at so many CPU seconds. At a run's budget or beyond, it keeps its grace."""
    is_cut = _is_cut(runs, seconds)
    is_untraced = is_cut & runs["feasible"] & ~runs["trace"].map(bool)
    if untraced := list(runs.loc[is_untraced, "label"].unique()):
        raise InputError(f"the runs of {listed_names(untraced)} have no trace, so no earlier cost")
    lines, figures = runs.to_dict("records"), [*FIGURES, *logged_names(runs)]
    for line in (line for line, cut in zip(lines, is_cut, strict=True) if cut):
        deadline = Deadline(seconds, line["settings"].get("budget.evaluations", np.inf))
        then = as_it_stood(_record(line), deadline)
        line |= {name: then.figures.get(name, np.nan) for name in figures}
        line |= {name: getattr(then, name) for name in _OF_A_RECORD}
        line |= {"cover": then.columns, "unscored_cover": then.unscored_columns}
        line |= {"error": then.error or None, "traceback": then.traceback or None}
        line["proven_optimal"] = False
    table = pd.DataFrame(lines)
    table["decstation_seconds_to_best"] = table["cpu_seconds_to_best"] * table["decstation_factor"]
    return with_deviations(table)


def unknown_at(runs: pd.DataFrame, seconds: float) -> list[str]:
    """The labels of programs that had not told by then what they had found."""
    checks.positive("at", seconds)
    cut = runs[_is_cut(runs, seconds)]
    has_told_later = [
        is_unknown_at(seconds, settings, trace)
        for settings, trace in zip(cut["settings"], cut["trace"], strict=True)
    ]
    return list(dict.fromkeys([*untimed(cut), *cut.loc[has_told_later, "label"]]))


def _is_cut(runs: pd.DataFrame, seconds: float) -> pd.Series:
    budgets = runs["settings"].map(lambda settings: settings.get("budget.seconds", np.inf))
    return (budgets > seconds) & (runs["cpu_seconds"] > seconds)


def _record(line: dict[str, Any]) -> Record:
    return Record(
        InstanceInfo(*(line[name] for name in _OF_AN_INSTANCE)),
        line["seed"],
        {name: line[name] for name in FIGURES if pd.notna(line[name])},
        line["cover"],
        line["history"],
        line["machine"],
        line["trace"],
        failed=line["outcome"] == FAILED,
        error=line["error"] if isinstance(line["error"], str) else "",
        unscored_trace=line["unscored_trace"],
    )
