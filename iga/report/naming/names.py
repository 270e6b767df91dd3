"""The one name that a reader sees for each configuration and instance.

CSV files keep the whole labels, by which runs are joined.
"""

from collections import defaultdict
from typing import Any, NamedTuple

import pandas as pd

from iga.common.errors import InputError
from iga.common.wording import listed_names
from iga.report.naming.labels import value_of
from iga.report.naming.titles import PAPER_TITLES, configurations, has_papers_variants, titles
from iga.store.edits import IMPORTED, OLDER
from iga.store.records import BUDGET, Configuration, spelled

WHOLE_LABEL = "whole label"  # The column that keeps a label while its runs have another name.
_MOST_SETTING_COLUMNS = 5


class _Label(NamedTuple):
    configuration: Configuration
    settings: list[str]  # Those that the label names.
    ending: str | None  # Its mark of older or imported code. None if the label is a user's own.
    is_plain: bool

    def naming(self, settings: list[str]) -> str:
        return self.configuration.label(settings) + (self.ending or "")


class Names:
    """A name leaves a setting out only if that tells none of these configurations apart."""

    def __init__(self, runs: pd.DataFrame) -> None:
        self._labels = _parsed_labels(runs)
        self.left_out: dict[str, list[str]] = {}  # By variant: changes that no name repeats.
        self._kept: dict[str, list[str]] = {}
        for variant, own in _by_variant(self._labels).items():
            self._shorten(variant, own)
        self.of = {label: self._name(label) for label in self._labels}
        if len(set(self.of.values())) < len(self.of):
            self.of, self.left_out = {label: label for label in self._labels}, {}
            self._kept = {label: own.settings for label, own in self._labels.items()}
        self.of_instance = _instance_names(runs)

    def shown(self, runs: pd.DataFrame) -> pd.DataFrame:
        """The same runs under these names."""
        return runs.assign(
            **{WHOLE_LABEL: runs.get(WHOLE_LABEL, runs["label"])},
            label=runs["label"].map(self.of),
            instance=runs["instance"].map(self.of_instance),
        )

    def by_title(self, runs: pd.DataFrame) -> dict[str, str]:
        """For the methods of the paper's tables. The paper's own keep the paper's names."""
        own = {title: self.of[label] for label, title in titles(runs).items()}
        return own | {title: title for title in PAPER_TITLES.values()}

    def of_variant(self, variant: str) -> str:
        title = PAPER_TITLES.get(variant, variant)
        return title if title in self.of.values() else variant

    def of_setting(self, name: str) -> str:
        holders = (own.configuration for own in self._labels.values() if name in own.settings)
        return next((each.short_name(name) for each in holders), name)

    def setting_columns(self) -> dict[str, dict[str, str]]:
        """For a sweep, by heading and then by label: the variant and the settings that vary."""
        variants = _by_variant(self._labels)
        settings = list(dict.fromkeys(name for own in self._kept.values() for name in own))
        is_sweep = len(variants) < len(self._labels) and len(settings) <= _MOST_SETTING_COLUMNS
        if not is_sweep or any(own.ending != "" for own in self._labels.values()):
            return {}
        columns = {}
        if len(variants) > 1:
            columns["Variant"] = {
                label: own.configuration.variant if self._kept[label] else self.of[label]
                for label, own in self._labels.items()
            }
        for name in settings:
            heading = self.of_setting(name)
            columns[name if heading in columns else heading] = {
                label: _cell(name, own.configuration.settings)
                for label, own in self._labels.items()
            }
        return columns

    def _shorten(self, variant: str, labels: dict[str, _Label]) -> None:
        every = [own.configuration for own in self._labels.values()]
        group = [own.configuration for own in labels.values()]
        named = list(dict.fromkeys(name for own in labels.values() for name in own.settings))
        telling = [name for name in named if _differs(name, every)]
        changed = [name for name in named if any(name in each.changed for each in group)]
        shared = [name for name in changed if name not in (*telling, *BUDGET)]
        # The bare name of a variant would pass for the variant as it stands.
        if len(group) > 1 and all({*own.settings} & {*telling} for own in labels.values()):
            self.left_out[variant], shared = list(map(group[0].assignment, shared)), []
        # With many settings, or none that varies within the variant, a name is clearer
        # if it gives only what it changes.
        usual = [
            name
            for name in telling
            if (len(telling) > _MOST_SETTING_COLUMNS or len(group) == 1)
            and not _differs(name, [each for each in group if name not in each.changed])
        ]
        for label, own in labels.items():
            self._kept[label] = [
                name
                for name in own.settings
                if name in (*telling, *shared)
                and (name not in usual or name in own.configuration.changed)
            ]

    def _name(self, label: str) -> str:
        own = self._labels[label]
        if own.ending is None:
            return label
        name = own.naming(self._kept[label])
        return PAPER_TITLES.get(name, name) if own.is_plain else name


def label_aliases(runs: pd.DataFrame) -> dict[str, list[str]]:
    """The labels that fit each name which a user may give. A whole label fits only itself.

    A name may leave out the budget, settings at their default, and those that a variant's
    configurations all have.
    """
    labels, aliases = _parsed_labels(runs), defaultdict[str, dict[str, None]](dict)
    is_current, names = configurations(runs)["current"], Names(runs).of
    for group in _by_variant(labels).values():
        every = [own.configuration for own in group.values()]
        named = {name for own in group.values() for name in own.settings}
        varied = {name for name in named if _differs(name, every)}
        for label, own in group.items():
            spellings, changed = [names[label]], own.configuration.changed
            in_label = [name for name in changed if name in own.settings]
            if telling := [name for name in own.settings if name in varied]:
                spellings.append(own.naming(telling))
            if is_current[label] or not is_current.any():
                unbudgeted = [name for name in changed if name not in BUDGET]
                spellings += map(
                    own.configuration.label, (changed, unbudgeted, in_label or changed)
                )
            for alias in spellings:
                aliases[alias][label] = None
    fitting = {alias: list(own) for alias, own in aliases.items()}
    return fitting | {label: [label] for label in labels}


def the_one(name: str, labels: list[str]) -> str:
    """`labels` are those that fit a name, which must mean one configuration."""
    if len(labels) > 1:
        raise InputError(
            f"{name!r} fits {len(labels)} configurations. Give one of: {listed_names(labels, 12)}"
        )
    return labels[0]


def _parsed_labels(runs: pd.DataFrame) -> dict[str, _Label]:
    labels = {}
    for each in configurations(runs).itertuples():
        settings, changed = getattr(each, "settings", {}), getattr(each, "changed", [])
        configuration, label = Configuration(each.variant, settings, changed, ""), each.Index
        named = [
            name
            for name in dict.fromkeys([*settings, *changed])
            if f"{name.rpartition('.')[2]}=" in label
            and f" {configuration.assignment(name)} " in f"{label} "
        ]
        ending = label.removeprefix(configuration.label(named))
        if ending and (
            ending == label or not ending.startswith((f" ({OLDER}, ", f" ({IMPORTED}, "))
        ):
            named, ending = [], None
        is_plain = each.plain and not each.renamed
        labels[label] = _Label(configuration, named, ending, is_plain)
    return labels


def _by_variant(labels: dict[str, _Label]) -> dict[str, dict[str, _Label]]:
    groups = defaultdict[str, dict[str, _Label]](dict)
    for label, own in labels.items():
        groups[own.configuration.variant][label] = own
    return groups


def _cell(name: str, settings: dict[str, Any]) -> str:
    value = value_of(name, settings)
    return spelled(value) if value is not None or name in settings else "none" * (name in BUDGET)


def _differs(name: str, among: list[Configuration]) -> bool:
    values = [(value_of(name, each.settings), each) for each in among]
    known = [
        it for it, own in values if it is not None or name in (*BUDGET, *own.settings, *own.changed)
    ]
    return len(set(map(spelled, known))) > 1


def _instance_names(runs: pd.DataFrame) -> dict[str, str]:
    """Beside the paper's tables they have the paper's names, such as 4.1 for scp41."""
    facts = runs.drop_duplicates("instance")
    is_of_paper = "problem" in facts and facts["problem"].is_unique and has_papers_variants(runs)
    return dict(
        zip(facts["instance"], facts["problem" if is_of_paper else "instance"], strict=True)
    )
