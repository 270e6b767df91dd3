"""Labels that tell configurations apart, and no two of which are the same."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

from iga.report.naming.maths import with_maths
from iga.report.naming.settings import follows_another, varied_settings
from iga.store.edits import marks_of
from iga.store.records import BUDGET, Configuration, spelled


class Label(NamedTuple):
    """The label that iga gives a configuration, and what it is made of."""

    text: str
    settings: list[str]  # The settings that the text names.
    mark: str  # OLDER or IMPORTED, if the code is not the store's own latest.


@dataclass(frozen=True)
class Labelled:
    """A configuration as it stands in a report, under iga's label or under one of the user's."""

    label: str
    configuration: Configuration
    settings: list[str]  # The settings that the label names. A user's label names none.
    mark: str = ""
    is_current: bool = True  # False once its solver has been edited.
    has_users_label: bool = False
    renamed_from: str | None = None  # Its label before `--rename`.
    has_maths: bool = False  # Whether the user's label is read for maths, as `--math` asks.

    @property
    def variant(self) -> str:
        return self.configuration.variant

    @property
    def is_plain(self) -> bool:
        """Whether it is a shipped variant with today's code and no changed setting."""
        return self.configuration.shipped and self.is_current and not self.configuration.changed

    @property
    def shown_label(self) -> str:
        """The label with any maths in it marked."""
        return with_maths(self.label) if self.has_maths else self.label

    def renamed(self, label: str, has_maths: bool) -> "Labelled":
        """Give the same configuration under a label from `--rename`."""
        users = replace(self, label=label, settings=[], has_users_label=True, has_maths=has_maths)
        return replace(users, renamed_from=self.label)

    def naming(self, settings: list[str]) -> str:
        """Spell the label with only these settings in it."""
        return label_text(self.configuration, settings, "" if self.has_users_label else self.mark)


def label_text(configuration: Configuration, settings: list[str], mark: str) -> str:
    """Spell a label: the variant, these settings with their values, and any mark."""
    return configuration.label(settings) + mark_text(configuration, mark)


def mark_text(configuration: Configuration, mark: str) -> str:
    """Spell the ending of a marked label. The start of the key keeps such labels apart."""
    return f" ({mark}, {configuration.key[:6]})" if mark else ""


def labelling(configurations: list[Configuration]) -> dict[str, Label]:
    """Label the configurations, by key. They come in the order in which they were last asked for.

    One whose solver has been edited since is marked as older. One that an import has brought,
    with other code under the same name, is no later version: it is marked as imported.
    """
    by_key = {configuration.key: configuration for configuration in configurations}
    varied = varied_settings(by_key.values())
    shown = {key: _shown_settings(configuration, varied) for key, configuration in by_key.items()}
    unmarked = {key: configuration.label(shown[key]) for key, configuration in by_key.items()}
    marks = marks_of(list(by_key.values()), unmarked)
    return {
        key: Label(label_text(configuration, shown[key], marks[key]), shown[key], marks[key])
        for key, configuration in by_key.items()
    }


def labels_of(configurations: list[Configuration]) -> dict[str, str]:
    """Give the text of each configuration's label, by key."""
    return {key: label.text for key, label in labelling(configurations).items()}


def run_names(configurations: list[Configuration]) -> dict[str, str]:
    """Name the configurations for MLflow's UI, by key.

    The varied values come before the label, since the UI shows only the start of a name.
    """
    varied, labels = varied_settings(configurations), labelling(configurations)
    has_several_variants = len({each.variant for each in configurations}) > 1
    names = {}
    for configuration in configurations:
        label, settings = labels[configuration.key], configuration.settings
        values = [spelled(settings[name]) for name in varied if name in settings]
        if values or label.mark:
            variant = configuration.variant if has_several_variants else ""
            start = " ".join([*filter(None, [label.mark, variant]), *values])
            names[configuration.key] = f"{start} | {label.text}"
        else:
            names[configuration.key] = label.text
    return names


def by_variant(configurations: Iterable[Labelled]) -> dict[str, list[Labelled]]:
    """Group the configurations by the name of their variant."""
    groups = defaultdict(list)
    for labelled in configurations:
        groups[labelled.variant].append(labelled)
    return groups


def _shown_settings(configuration: Configuration, varied: list[str]) -> list[str]:
    """List each setting that was changed or that varies, but not a budget that all share."""
    shown = []
    for name in dict.fromkeys([*configuration.settings, *configuration.changed]):
        is_varied = name in varied and name in configuration.settings
        is_changed = name in configuration.changed and name not in BUDGET
        if is_varied or (is_changed and not follows_another(name, [configuration])):
            shown.append(name)
    return shown
