"""What configurations are called in tables and plots."""

import re
from collections import defaultdict

import pandas as pd

from iga.common import wording
from iga.common.errors import InputError
from iga.library.published import EXACT_TITLES, LADDER, TITLES
from iga.store.labels import BUDGET, OLDER
from iga.store.records import OURS, Configuration

OURS_MARK = " (ours)"
RENAMED = "renamed"  # Among a frame's attrs: the labels that a user gave.


def configurations(runs: pd.DataFrame) -> pd.DataFrame:
    """A line for each label. `plain` says that it is a shipped variant as it stands today."""
    first = runs.drop_duplicates("label").set_index("label")
    if "changed" not in first:  # As read from runs.csv.
        current = [OLDER not in label for label in first.index]
        return pd.DataFrame(
            {"variant": first.index, "author": "", "current": current, "plain": True}, first.index
        )
    table = first.assign(
        **{name: first.get(name, True) for name in ("shipped", "current")},
        author=first.get("author", ""),
    )
    return table.assign(plain=table["shipped"] & table["current"] & ~table["changed"].map(bool))


def has_papers_variants(runs: pd.DataFrame) -> bool:
    """Only then does a report have the paper's tables, figure and claims."""
    return bool((runs["shipped"] & runs["variant"].isin([*LADDER, *EXACT_TITLES])).any())


def label_aliases(runs: pd.DataFrame) -> dict[str, list[str]]:
    """The labels that fit each name which a user may give. A whole label fits only itself.

    A name may leave out the budget, and settings at their default.
    """
    table, aliases = configurations(runs), defaultdict[str, dict[str, None]](dict)
    if "changed" in table:
        current = table[table["current"]] if table["current"].any() else table
        for each in current.itertuples():
            for names in (each.changed, [name for name in each.changed if name not in BUDGET]):
                alias = Configuration(each.variant, each.settings, names, "").label()
                aliases[alias][each.Index] = None
        for label, short in short_labels(runs).items():
            aliases[short][label] = None
    fitting = {alias: list(labels) for alias, labels in aliases.items()}
    return fitting | {label: [label] for label in table.index}


def the_one(name: str, labels: list[str]) -> str:
    """`labels` are those that fit a name, which must mean one configuration."""
    if len(labels) > 1:
        raise InputError(
            f"{name!r} fits {len(labels)} configurations. Give one of: {listed(labels, 12)}"
        )
    return labels[0]


def titles(runs: pd.DataFrame) -> dict[str, str]:
    """By label. Only a plain variant stands under the name that the paper gives it."""
    table, known = configurations(runs), TITLES | EXACT_TITLES
    return {
        each.Index: each.Index
        if each.Index in runs.attrs.get(RENAMED, ())
        else known[each.variant]
        if each.plain and each.variant in known
        else each.Index + OURS_MARK * (each.author == OURS)
        for each in table.itertuples()
    }


def shared_settings(runs: pd.DataFrame) -> dict[str, list[str]]:
    """By variant of several configurations: the changes that all of them have, as in labels."""
    shared = {}
    for variant, own in configurations(runs).groupby("variant", sort=False):
        if len(own) > 1 and "changed" in own:
            changes = [
                list(map(Configuration(variant, settings, changed, "").assignment, changed))
                for settings, changed in zip(own["settings"], own["changed"], strict=True)
            ]
            common = [
                it for it in changes[0] if all(f" {it} " in f"{label} " for label in own.index)
            ]
            shared[str(variant)] = common * (len({*map(tuple, changes)}) > 1)
    return shared


def short_labels(runs: pd.DataFrame) -> dict[str, str]:
    """By label: the same without those changes."""
    shared, short = shared_settings(runs), {}
    for label, variant in configurations(runs)["variant"].items():
        text = f"{label} "
        for assignment in shared.get(variant, ()):
            text = text.replace(f" {assignment} ", " ")
        short[label] = text[:-1] if " " in text[:-1] else label
    return short if len(set(short.values())) == len(short) else {label: label for label in short}


class Naming:
    """Shortens the labels in a text. CSV files keep the whole ones, by which runs are joined."""

    def __init__(self, runs: pd.DataFrame) -> None:
        self._short = {label: own for label, own in short_labels(runs).items() if own != label}
        longest_first = sorted(self._short, key=len, reverse=True)
        self._labels = re.compile("|".join(map(re.escape, longest_first)) or "(?!)")
        self._marked = {
            title for label, title in titles(runs).items() if title == label + OURS_MARK
        }

    def __call__(self, text: str) -> str:
        if text in self._short or "=" not in text:
            return self._short.get(text, text)
        return self._labels.sub(lambda found: self._short[found[0]], text)

    def in_print(self, text: str) -> str:
        """In a user's paper, our mark would claim our solver as theirs."""
        return self(text.removesuffix(OURS_MARK) if text in self._marked else text)


def listed(names: list[str], most: int = 5) -> str:
    return wording.listed(names, most, "; " if any(" " in name for name in names) else ", ")
