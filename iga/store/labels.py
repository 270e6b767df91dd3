"""Labels that tell configurations apart, and no two of which are the same."""

from collections import Counter

from iga.store.records import Configuration


def labels_of(configurations: list[Configuration]) -> dict[str, str]:
    """By key. Given oldest first: where only the solver's code differs, the older is marked."""
    distinct = {configuration.key: configuration for configuration in configurations}
    labels = {
        key: configuration.label(_telling(configuration, list(distinct.values())))
        for key, configuration in distinct.items()
    }
    still_to_come = Counter(labels.values())
    for key, label in labels.items():
        still_to_come[label] -= 1
        if still_to_come[label]:
            labels[key] = f"{label} (older, {key[:6]})"
    return labels


def _telling(configuration: Configuration, others: list[Configuration]) -> list[str]:
    """Its changed settings, and any that differ because its variant's file was edited."""
    shown = list(configuration.changed)
    for other in others:
        if other.variant == configuration.variant:
            shown += [
                name
                for name, value in configuration.settings.items()
                if name not in (*shown, *other.changed) and other.settings.get(name) != value
            ]
    return shown
