"""The names in an ablation, which give each configuration's change alone."""

from collections.abc import Collection, Mapping

from iga.report.naming.labels import Labelled
from iga.report.naming.names import Names
from iga.report.naming.settings import WITHOUT, follows_another, value_of
from iga.store.records import BUDGET, Configuration, spelled


class AblationNames(Names):
    """Names such as `without C2` and `population=50`, beside `unchanged iga`."""

    def __init__(
        self, configurations: Collection[Labelled], baseline: str, changes: Mapping[str, str]
    ) -> None:
        """Name the configurations. `changes` has the setting that each label changes."""
        super().__init__(configurations)
        by_label = {labelled.label: labelled for labelled in configurations}
        start, varied = by_label[baseline].configuration, set(changes.values())
        changed = [name for name in start.changed if not follows_another(name, [start])]
        shared = [name for name in changed if name not in (*varied, *BUDGET)]
        names = {label: _change(by_label[label].configuration, it) for label, it in changes.items()}
        names[baseline] = " ".join(_change(start, name) for name in changed if name in varied)
        if not names[baseline]:
            names[baseline] = "baseline" if shared else f"unchanged {start.variant}"
        names = {
            label: labelled.shown_label if labelled.has_users_label else names.get(label, label)
            for label, labelled in by_label.items()
        }
        if len(set(names.values())) == len(names):
            self.of = names
            self.left_out = {start.variant: list(map(start.assignment, shared))}

    def setting_columns(self) -> dict[str, dict[str, str]]:
        """Give no columns, since each name is one setting already."""
        return {}

    def as_values(self, labels: list[str]) -> None:
        """Shorten no further."""


def _change(configuration: Configuration, name: str) -> str:
    value = value_of(name, configuration.settings)
    if name == WITHOUT and value:
        return f"without {' and '.join(value if isinstance(value, list) else [value])}"
    return f"{configuration.short_name(name)}={spelled(value)}"
