"""Choosing, ordering and renaming configurations."""

from collections.abc import Iterable, Mapping
from fnmatch import fnmatchcase

import pandas as pd

from iga.common import checks
from iga.common.errors import InputError
from iga.common.wording import counted, listed_names
from iga.report.naming.names import WHOLE_LABEL, label_aliases, the_one
from iga.report.naming.titles import RENAMED
from iga.store.edits import OLDER


def chosen(runs: pd.DataFrame, only: Iterable[str], hide: Iterable[str]) -> pd.DataFrame:
    """Each is a label or a glob. The configurations stand in the order of `only`."""
    aliases, labels = label_aliases(runs), list(runs["label"].unique())
    hidden = {label for pattern in hide for label in matching(pattern, aliases, labels)}
    order = [label for pattern in only for label in matching(pattern, aliases, labels)] or labels
    places = {label: at for at, label in enumerate(dict.fromkeys(order)) if label not in hidden}
    if not places:
        raise InputError("every configuration is hidden")
    kept = runs[runs["label"].isin(list(places))]
    return kept.sort_values(
        "label", key=lambda it: it.map(places), kind="stable", ignore_index=True
    )


def superseded(runs: pd.DataFrame) -> pd.Series:
    """Mark the runs of a shipped variant's earlier code, if its current code was run too.

    After an upgrade they would stand beside their twins, and turn every win into a tie.
    """
    label_today = runs["label"].str.rpartition(f" ({OLDER}, ")[0]
    return runs["shipped"] & label_today.isin(runs.loc[runs["current"], "label"].unique())


def superseded_note(count: int) -> str:
    return (
        f"Left out: {counted(count, 'run')} by earlier code of iga's variants, which were run "
        "again. `iga report --only '*'` shows them."
    )


def matching(pattern: str, aliases: Mapping[str, list[str]], labels: list[str]) -> list[str]:
    """Those of the labels that a name or a glob fits. `aliases` is from `label_aliases`."""
    found = aliases.get(pattern, [])
    # Brackets are common in labels, so they may stand for themselves.
    for glob in (pattern, pattern.replace("[", "[[]")):
        matched = {it for alias in aliases if fnmatchcase(alias, glob) for it in aliases[alias]}
        found = found or [label for label in labels if label in matched]
    if not found:
        raise _unknown(pattern, labels)
    return found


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


def _unknown(label: str, labels: list[str]) -> InputError:
    near = checks.near_matches(label, labels) or f" There are {listed_names(labels, 12)}."
    return InputError(f"no configuration matches {label!r}.{near}")
