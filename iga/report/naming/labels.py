"""Labels that tell configurations apart, and no two of which are the same."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

from iga.store.edits import marks_of
from iga.store.records import BUDGET, FOLLOWS, READING, Configuration, spelled


def labels_of(configurations: list[Configuration]) -> dict[str, str]:
    """Label the configurations, by key. They come in the order in which they were last asked for.

    One whose solver has been edited since is marked as older. One that an import has brought,
    with other code under the same name, is no later version: it is marked as imported.
    """
    distinct = list({each.key: each for each in configurations}.values())
    shown = shown_settings(distinct)
    labels = {each.key: each.label(shown[each.key]) for each in distinct}
    marks = marks_of(distinct, labels)
    return {
        key: f"{it} ({marks[key]}, {key[:6]})" if marks[key] else it for key, it in labels.items()
    }


def shown_settings(configurations: list[Configuration]) -> dict[str, list[str]]:
    """By key: each setting that was changed or that varies, but not a budget that all share."""
    varied = varied_settings(configurations)
    return {
        each.key: [
            name
            for name in dict.fromkeys([*each.settings, *each.changed])
            if (name in varied and name in each.settings)
            or (name in each.changed and name not in BUDGET and not _follows(name, [each]))
        ]
        for each in configurations
    }


def varied_settings(configurations: Iterable[Configuration]) -> list[str]:
    """Those that differ within a variant, and the budget and reading if they differ at all."""
    by_variant: dict[tuple[str, str], list[Configuration]] = defaultdict(list)
    for each in configurations:
        by_variant[each.variant, spelled(each.settings.get(READING))].append(each)
    everything = [each for group in by_variant.values() for each in group]
    varied = [name for name in (*BUDGET, READING) if _differs(name, everything)]
    for group in by_variant.values():
        # Where the code has changed, its new defaults are no setting that anyone varied.
        asked = {name for each in group for name in each.changed}
        for name in dict.fromkeys(name for each in group for name in each.settings):
            sources = {each.source for each in group}
            alike = [[each for each in group if each.source == source] for source in sources]
            if any(_differs(name, some) for some in ([group] if name in asked else alike)):
                varied.append(name)
    return [name for name in dict.fromkeys(varied) if not _follows(name, everything)]


def _follows(name: str, configurations: list[Configuration]) -> bool:
    if name == "budget.grace":  # On Windows, only short budgets store theirs.
        pairs = {
            (it.settings.get("budget.seconds"), it.settings.get(name)) for it in configurations
        }
        return len(pairs) == len({seconds for seconds, _ in pairs})
    return name in FOLLOWS and all(
        each.settings.get(name) == each.settings.get(FOLLOWS[name]) for each in configurations
    )


def _differs(name: str, configurations: list[Configuration]) -> bool:
    """Where a whole block is replaced, as by null, that is one setting, and not each within it."""
    blocks = [name[:at] for at, sign in enumerate(name) if sign == "."]
    return (
        len(
            {
                spelled(_as_floats(value_of(name, each.settings)))
                for each in configurations
                if not any(block in each.settings for block in blocks)
            }
        )
        > 1
    )


def value_of(name: str, settings: Mapping[str, Any]) -> Any:
    """A block of settings that is there has the value `on`, and a missing setting None."""
    if name in settings:
        return settings[name]
    return "on" if any(key.startswith(f"{name}.") for key in settings) else None


def _as_floats(value: object) -> object:
    """1 and 1.0 are one setting."""
    if isinstance(value, list):
        return list(map(_as_floats, value))
    return float(value) if type(value) is int else value
