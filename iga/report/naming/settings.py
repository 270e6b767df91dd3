"""Which settings differ between configurations."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

from iga.store.records import BUDGET, FOLLOWS, READING, Configuration, spelled

WITHOUT = "decoder.without"


def value_of(name: str, settings: Mapping[str, Any]) -> Any:
    """Look up a setting. A whole block of settings has the value `on`, and a missing one None."""
    if name in settings:
        return settings[name]
    return "on" if any(key.startswith(f"{name}.") for key in settings) else None


def comparable_form(value: object) -> str:
    """Spell a setting's value so that equal values, such as [0,1] and [0.0,1.0], look alike."""
    return spelled(_with_floats(value))


def differs(name: str, configurations: Iterable[Configuration]) -> bool:
    """Say whether a setting has several values among these configurations."""
    values = (value_of(name, each.settings) for each in configurations)
    distinct = {repr(value): value for value in values}  # Spelling them all would be slow.
    return len(set(map(comparable_form, distinct.values()))) > 1


def varied_settings(configurations: Iterable[Configuration]) -> list[str]:
    """List the settings that differ within a variant, and the budget and reading if they differ."""
    families: dict[tuple[str, str], list[Configuration]] = defaultdict(list)
    for configuration in configurations:
        reading = spelled(configuration.settings.get(READING))
        families[configuration.variant, reading].append(configuration)
    everything = [configuration for family in families.values() for configuration in family]
    varied = [name for name in (*BUDGET, READING) if _is_varied(name, everything)]
    for family in families.values():
        varied += _varied_within(family)
    return [name for name in dict.fromkeys(varied) if not follows_another(name, everything)]


def follows_another(name: str, configurations: list[Configuration]) -> bool:
    """Say whether another setting decides this one in all these configurations."""
    if name == "budget.grace":  # On Windows, only short budgets store theirs.
        pairs = {
            (each.settings.get("budget.seconds"), each.settings.get(name))
            for each in configurations
        }
        return len(pairs) == len({seconds for seconds, _ in pairs})
    return name in FOLLOWS and all(
        each.settings.get(name) == each.settings.get(FOLLOWS[name]) for each in configurations
    )


def _varied_within(family: list[Configuration]) -> list[str]:
    """List the settings that differ among the configurations of one variant and reading."""
    changed = {name for configuration in family for name in configuration.changed}
    by_code = defaultdict(list)
    for configuration in family:
        by_code[configuration.source].append(configuration)
    varied = []
    for name in dict.fromkeys(name for each in family for name in each.settings):
        # Where the code has changed, its new defaults are no setting that anyone varied.
        groups = [family] if name in changed else list(by_code.values())
        if any(_is_varied(name, group) for group in groups):
            varied.append(name)
    return varied


def _is_varied(name: str, configurations: list[Configuration]) -> bool:
    """Say whether these configurations give a setting different values.

    A configuration that replaces the setting's whole part, as `genetic=null` does, is ignored:
    there the part is what varies.
    """
    blocks = [name[:place] for place, sign in enumerate(name) if sign == "."]
    return differs(
        name, (each for each in configurations if each.settings.keys().isdisjoint(blocks))
    )


def _with_floats(value: object) -> object:
    if isinstance(value, list):
        return list(map(_with_floats, value))
    return float(value) if type(value) is int else value
