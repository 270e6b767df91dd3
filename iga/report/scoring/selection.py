"""Choosing, ordering and renaming configurations, and scoring runs as they stood earlier."""

from collections.abc import Iterable, Mapping
from fnmatch import fnmatchcase

import numpy as np
import pandas as pd

from iga.common import checks
from iga.common.errors import InputError
from iga.common.trace import Deadline
from iga.report.scoring.names import WHOLE_LABEL, label_aliases, the_one
from iga.report.scoring.titles import RENAMED, listed
from iga.store.aggregate import deviations
from iga.store.records import SOLVED, UNSOLVED


def chosen(runs: pd.DataFrame, only: Iterable[str], hide: Iterable[str]) -> pd.DataFrame:
    """Each is a label or a glob. The configurations stand in the order of `only`."""
    aliases, labels = label_aliases(runs), list(runs["label"].unique())

    def matching(pattern: str) -> list[str]:
        found = aliases.get(pattern, [])
        # Brackets are common in labels, so they may stand for themselves.
        for glob in (pattern, pattern.replace("[", "[[]")):
            matched = {it for alias in aliases if fnmatchcase(alias, glob) for it in aliases[alias]}
            found = found or [label for label in labels if label in matched]
        if not found:
            raise _unknown(pattern, labels)
        return found

    hidden = {label for pattern in hide for label in matching(pattern)}
    order = [label for pattern in only for label in matching(pattern)] or labels
    places = {label: at for at, label in enumerate(dict.fromkeys(order)) if label not in hidden}
    if not places:
        raise InputError("every configuration is hidden")
    kept = runs[runs["label"].isin(list(places))]
    return kept.sort_values(
        "label", key=lambda it: it.map(places), kind="stable", ignore_index=True
    )


def new_names(runs: pd.DataFrame, rename: Mapping[str, str] | Iterable[str]) -> dict[str, str]:
    """By label, from a mapping or from texts such as `iga population=50=Small`."""
    aliases, names = label_aliases(runs), {}
    for item in rename:
        if isinstance(rename, Mapping):
            splits = [(item, str(rename[item]))]
        else:
            splits = [(item[:at], item[at + 1 :]) for at, sign in enumerate(item) if sign == "="]
        known = [
            (label.strip(), name.strip()) for label, name in splits if label.strip() in aliases
        ]
        if not splits or (known and not known[-1][1]):
            raise InputError(f"write a new name as LABEL=NAME, not {item!r}")
        if not known:
            raise _unknown(splits[-1][0], list(runs["label"].unique()))
        alias, name = known[-1]
        names[the_one(alias, aliases[alias])] = name
    return names


def renamed(runs: pd.DataFrame, names: Mapping[str, str]) -> pd.DataFrame:
    labels = [names.get(label, label) for label in runs["label"]]
    result = runs.assign(**{WHOLE_LABEL: runs["label"]}, label=labels)
    if result["label"].nunique() < runs["label"].nunique():
        raise InputError("two configurations would have the same name")
    result.attrs[RENAMED] = frozenset(names.values())
    return result


def as_they_stood(runs: pd.DataFrame, seconds: float) -> pd.DataFrame:
    """Scored at so many CPU seconds. At a run's budget or beyond, it keeps its grace."""
    checks.positive("at", seconds)
    budgets = runs["settings"].map(lambda settings: settings.get("budget.seconds", np.inf))
    is_cut = (budgets > seconds) & (runs["cpu_seconds"] > seconds) & (runs["outcome"] == SOLVED)
    if untraced := list(runs.loc[is_cut & ~runs["trace"].map(bool), "label"].unique()):
        raise InputError(f"the runs of {listed(untraced)} have no trace, so no earlier cost")
    lines = runs.to_dict("records")
    for line in (line for line, cut in zip(lines, is_cut, strict=True) if cut):
        trace = list(filter(Deadline(seconds).admits, line["trace"]))
        line |= {"cpu_seconds": seconds, "proven_optimal": False, "history": {}}
        if len(trace) < len(line["trace"]):
            best = trace[-1] if trace else (np.nan,) * 3
            line |= zip(("cpu_seconds_to_best", "evaluations_to_best", "cost"), best, strict=True)
            line |= {"trace": trace, "cover": [], "outcome": SOLVED if trace else UNSOLVED}
    then = pd.DataFrame(lines).astype({"evaluations_to_best": float})
    return then.assign(
        feasible=then["cost"].notna(),
        deviation_pct=deviations(then),
        below_best_known=then["cost"] < then["best_known"] - 1e-9 * then["cost"].abs(),
        decstation_seconds=then["cpu_seconds"] * then["decstation_factor"],
        decstation_seconds_to_best=then["cpu_seconds_to_best"] * then["decstation_factor"],
    )


def _unknown(label: str, labels: list[str]) -> InputError:
    near = checks.near_matches(label, labels) or f" There are {listed(labels, 12)}."
    return InputError(f"no configuration matches {label!r}.{near}")
