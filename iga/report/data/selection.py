"""Choosing, ordering and renaming configurations."""

from collections.abc import Iterable, Mapping, Sequence
from fnmatch import fnmatchcase

from iga.common import checks
from iga.common.errors import InputError
from iga.common.wording import listed_names
from iga.report.data.results import Results
from iga.report.naming.names import the_one
from iga.store.edits import OLDER


def chosen(results: Results, only: Sequence[str], hide: Sequence[str]) -> Results:
    """Keep the configurations that `only` names, in its order, and not those that `hide` names.

    Each name is a label, a shorter name or a glob.
    """
    labels = list(results.configurations)
    hidden = {label for name in hide for label in matching(name, results.aliases, labels)}
    order = [label for name in only for label in matching(name, results.aliases, labels)] or labels
    places = {label: at for at, label in enumerate(dict.fromkeys(order)) if label not in hidden}
    if not places:
        raise InputError("every configuration is hidden")
    kept = results.runs[results.runs["label"].isin(list(places))]
    return results.narrowed(
        kept.sort_values("label", key=lambda it: it.map(places), kind="stable", ignore_index=True)
    )


def superseded(results: Results) -> list[str]:
    """List the labels of a shipped variant's earlier code, if its current code was run too.

    After an upgrade they would stand beside their twins, and turn every win into a tie.
    """
    current = {label for label, each in results.configurations.items() if each.is_current}
    return [
        label
        for label, labelled in results.configurations.items()
        if labelled.configuration.shipped
        and labelled.mark == OLDER
        and not labelled.has_users_label
        and labelled.configuration.label(labelled.settings) in current
    ]


def matching(pattern: str, aliases: Mapping[str, list[str]], labels: list[str]) -> list[str]:
    """List the labels that a name or a glob fits. `aliases` gives the labels for each name."""
    fitting = aliases.get(pattern, [])
    # Brackets are common in labels, so they may stand for themselves.
    for glob in (pattern, pattern.replace("[", "[[]")):
        matched = {it for alias in aliases if fnmatchcase(alias, glob) for it in aliases[alias]}
        fitting = fitting or [label for label in labels if label in matched]
    if not fitting:
        raise _unknown(pattern, labels)
    return fitting


def new_names(results: Results, rename: Mapping[str, str] | Iterable[str]) -> dict[str, str]:
    """Read the user's new name for each label, from a mapping or texts like `iga a=50=Small`."""
    names = {}
    for item in rename:
        if isinstance(rename, Mapping):
            splits = [(item, str(rename[item]))]
        else:
            splits = [(item[:at], item[at + 1 :]) for at, sign in enumerate(item) if sign == "="]
        known = [
            (label.strip(), name.strip())
            for label, name in splits
            if label.strip() in results.aliases
        ]
        if not splits or (known and not known[-1][1]):
            raise InputError(f"write a new name as LABEL=NAME, not {item!r}")
        if not known:
            raise _unknown(splits[-1][0], list(results.configurations))
        alias, name = known[-1]
        names[the_one(alias, results.aliases[alias])] = name
    return names


def _unknown(label: str, labels: list[str]) -> InputError:
    near = checks.near_matches(label, labels) or f" There are {listed_names(labels, 12)}."
    return InputError(f"no configuration matches {label!r}.{near}")
