"""The one name that a reader sees for each configuration.

CSV files keep the whole labels, by which runs are joined.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable
from typing import Any

from iga.common.errors import InputError
from iga.common.wording import listed, listed_names
from iga.library.published import EXACT_TITLES
from iga.report.naming.labels import Labelled, by_variant, mark_text
from iga.report.naming.settings import WITHOUT, differs, value_of
from iga.report.naming.titles import PAPER_TITLES, titles
from iga.store.records import BUDGET, Configuration, spelled

_MOST_SETTING_COLUMNS = 5


class Names:
    """The names of some configurations: their labels, without the settings that tell none apart.

    Attributes
    ----------
    of
        The name for each label.
    left_out
        For each variant, the changes that all its configurations have, and that no name repeats.
    """

    def __init__(self, configurations: Collection[Labelled]) -> None:
        self._configurations = {labelled.label: labelled for labelled in configurations}
        self.left_out: dict[str, list[str]] = {}
        self._kept: dict[str, list[str]] = {}  # By label: the settings that its name has.
        for variant, members in by_variant(configurations).items():
            self._shorten(variant, members)
        self.of = {labelled.label: self._name(labelled) for labelled in configurations}
        if len(set(self.of.values())) < len(self.of):
            self.of = {labelled.label: labelled.shown_label for labelled in configurations}
            self.left_out = {}
            self._kept = {labelled.label: labelled.settings for labelled in configurations}

    def in_sentence(self, label: str) -> str:
        """Name a configuration in running text, where a title's comma would read as a list."""
        name = self.of[label]
        if name in EXACT_TITLES.values():
            return "{} ({})".format(*name.split(", "))
        return name

    def listed(self, labels: Iterable[str], most: int = 5) -> str:
        """List the names of these labels in a sentence, cut short after `most` of them."""
        names = list(map(self.in_sentence, labels))
        if any("," in name or (" " in name and "=" in name) for name in names):
            return listed(names, most, "; ")
        if 1 < len(names) <= most:
            return f"{', '.join(names[:-1])} and {names[-1]}"
        return listed(names, most)

    def by_title(self) -> dict[str, str]:
        """Name the methods of the paper's tables. The paper's own keep the paper's names."""
        by_label = titles(self._configurations.values())
        names = {title: self.of[label] for label, title in by_label.items()}
        return names | {title: title for title in PAPER_TITLES.values()}

    def of_variant(self, variant: str) -> str:
        """Name a variant as the paper does, if a configuration has that name here."""
        title = PAPER_TITLES.get(variant, variant)
        return title if title in self.of.values() else variant

    def of_setting(self, name: str) -> str:
        """Shorten a setting's dotted name as the labels do."""
        if name == WITHOUT:  # A sentence cannot begin "without mattered".
            return name
        for labelled in self._configurations.values():
            if name in labelled.settings:
                return labelled.configuration.short_name(name)
        return name

    def setting_columns(self) -> dict[str, dict[str, str]]:
        """Give a sweep a column for the variant and for each varied setting, in place of names.

        The cells stand by heading and then by label. There are none if this is no small sweep.
        """
        configurations = self._configurations.values()
        variants = by_variant(configurations)
        settings = list(dict.fromkeys(name for kept in self._kept.values() for name in kept))
        is_sweep = len(variants) < len(configurations) and len(settings) <= _MOST_SETTING_COLUMNS
        if not is_sweep or any(each.has_users_label or each.mark for each in configurations):
            return {}
        columns = {}
        if len(variants) > 1:
            columns["Variant"] = {
                each.label: each.variant if self._kept[each.label] else self.of[each.label]
                for each in configurations
            }
        for name in settings:
            heading = self.of_setting(name)
            columns[name if heading in columns else heading] = {
                each.label: _cell(name, each.configuration.settings) for each in configurations
            }
        return columns

    def as_values(self, labels: list[str]) -> tuple[list[str], str] | None:
        """Shorten these names to their values, with one heading for the variant and the settings.

        None unless all name the same variant, and the same two or more settings.
        """
        members = [self._configurations[label] for label in labels]
        patterns, values = set(), []
        for labelled in members:
            configuration, kept = labelled.configuration, self._kept[labelled.label]
            patterns.add((labelled.variant, *map(configuration.short_name, kept)))
            listed = ", ".join(spelled(configuration.settings.get(name)) for name in kept)
            values.append(listed + mark_text(configuration, labelled.mark))
        variant, *settings = patterns.pop()
        if patterns or len(settings) < 2:
            return None
        return values, f"{variant}: {', '.join(settings)}"

    def _shorten(self, variant: str, members: list[Labelled]) -> None:
        """Choose the settings that the names of one variant's configurations keep."""
        of_all_variants = [labelled.configuration for labelled in self._configurations.values()]
        group = [labelled.configuration for labelled in members]
        named = list(dict.fromkeys(name for labelled in members for name in labelled.settings))
        telling = [name for name in named if _tells_apart(name, of_all_variants)]
        changed = [name for name in named if any(name in each.changed for each in group)]
        shared = [name for name in changed if name not in (*telling, *BUDGET)]
        # The bare name of a variant would pass for the variant as it stands.
        if len(group) > 1 and all({*each.settings} & {*telling} for each in members):
            self.left_out[variant] = list(map(group[0].assignment, shared))
            shared = []
        # With many settings, or none that varies within the variant, a name is clearer
        # if it gives only what it changes.
        only_if_changed = []
        if len(telling) > _MOST_SETTING_COLUMNS or len(group) == 1:
            only_if_changed = [
                name
                for name in telling
                if not _tells_apart(name, [each for each in group if name not in each.changed])
            ]
        for labelled in members:
            self._kept[labelled.label] = [
                name
                for name in labelled.settings
                if name in (*telling, *shared)
                and (name not in only_if_changed or name in labelled.configuration.changed)
            ]

    def _name(self, labelled: Labelled) -> str:
        if labelled.has_users_label:
            return labelled.shown_label
        name = labelled.naming(self._kept[labelled.label])
        return PAPER_TITLES.get(name, name) if labelled.is_plain else name


def label_aliases(configurations: Collection[Labelled], names: Names) -> dict[str, list[str]]:
    """Map each name that a user may give to the labels that it fits.

    A name may leave out the budget, settings at their default, and those that a variant's
    configurations all have. A whole label fits only itself.
    """
    fitting = defaultdict[str, dict[str, None]](dict)
    has_current = any(labelled.is_current for labelled in configurations)
    for members in by_variant(configurations).values():
        group = [labelled.configuration for labelled in members]
        named = {name for labelled in members for name in labelled.settings}
        varied = {name for name in named if _tells_apart(name, group)}
        for labelled in members:
            spellings = [names.of[labelled.label]]
            if telling := [name for name in labelled.settings if name in varied]:
                spellings.append(labelled.naming(telling))
            if labelled.is_current or not has_current:
                spellings += _spellings_of_changes(labelled)
            for alias in spellings:
                fitting[alias][labelled.label] = None
    aliases = {alias: list(labels) for alias, labels in fitting.items()}
    return aliases | {labelled.label: [labelled.label] for labelled in configurations}


def the_one(name: str, labels: list[str]) -> str:
    """Give the only label that fits a name, and refuse a name that fits several."""
    if len(labels) > 1:
        raise InputError(
            f"{name!r} fits {len(labels)} configurations. Give one of: {listed_names(labels, 12)}"
        )
    return labels[0]


def _spellings_of_changes(labelled: Labelled) -> list[str]:
    """Spell a configuration by its changes: all, all but the budget, and those in its label."""
    changed = labelled.configuration.changed
    unbudgeted = [name for name in changed if name not in BUDGET]
    in_label = [name for name in changed if name in labelled.settings]
    return list(map(labelled.configuration.label, (changed, unbudgeted, in_label or changed)))


def _cell(name: str, settings: dict[str, Any]) -> str:
    value = value_of(name, settings)
    if value is not None or name in settings:
        return spelled(value)
    return "none" if name in BUDGET else ""


def _tells_apart(name: str, configurations: list[Configuration]) -> bool:
    """Say whether a setting differs among those of the configurations that have it at all."""
    holders = [
        each
        for each in configurations
        if name in (*BUDGET, *each.settings, *each.changed) or value_of(name, each.settings)
    ]
    return differs(name, holders)
