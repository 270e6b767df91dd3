"""The commands that repeat a configuration, or one of its runs."""

import json
import re
import shlex
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

from iga.common.overrides import override_value
from iga.store.metadata import InstanceMetadata
from iga.store.records import BUDGET, FOLLOWS, OWN, READING, Configuration, InstanceInfo, Record


@dataclass(frozen=True)
class Command:
    """A command that runs one variant, which can be written for a shell or for Python."""

    variant: str  # As the value of an override, so with any quotes that Hydra needs.
    overrides: Sequence[str]
    flags: Sequence[str] = ()

    def for_shell(self, subcommand: str = "run") -> str:
        """Write the command line, with the quotes that a shell needs."""
        words = [f"variant={self.variant}", *self.overrides, *self.flags]
        return shlex.join(["iga", subcommand, *words])

    def for_python(self, name: str) -> str:
        """Write the command as a call of `iga.run`, whose solver is the function `name`."""
        *overrides, key = (json.dumps(word, ensure_ascii=False) for word in [*self.overrides, name])
        function = name if name.isidentifier() else "function"
        return f"iga.run({', '.join(overrides)}, solvers={{{key}: {function}}})"


def repeating_commands(
    configuration: Configuration,
    records: Iterable[Record],
    metadata: Mapping[str, InstanceMetadata],
    experiment: str,
    suites: Mapping[str, Sequence[str]] | None = None,
) -> list[str]:
    """Write the commands that would do these recorded runs again.

    There is usually one. Instances that have other seeds, or are read in another way, get their
    own.
    """
    by_instance: dict[str, list[Record]] = defaultdict(list)
    for record in records:
        by_instance[record.instance.key].append(record)
    sources: dict[tuple[str, ...], list[str]] = defaultdict(list)
    for key, instance_records in by_instance.items():
        instance, stated = instance_records[0].instance, metadata.get(key)
        launch = _words_of(instance_records[0].origin.get("command", ""))
        words = (
            *(configuration.overrides or _derived_overrides(configuration, launch)),
            _seeds(sorted(record.seed for record in instance_records)),
            *_reading_options(instance, stated, launch),
        )
        sources[words].append(stated.source if stated and instance.origin == OWN else instance.name)
    experiment_override = f"tracking.experiment={override_value(experiment)}"
    return [
        _spelled_out(
            configuration,
            [*words, instances_override(instance_sources, suites or {}), experiment_override],
        )
        for words, instance_sources in sources.items()
    ]


def overrides_for(values: Mapping[str, object]) -> list[str]:
    """Write each setting as an override, `name=value`, in order. Leave out those that are None."""
    return [f"{key}={override_value(value)}" for key, value in values.items() if value is not None]


def variant_overrides(settings: Mapping[str, object], names: Iterable[str]) -> list[str]:
    """Write the overrides that give these settings of a variant their values.

    A name that is missing from `settings` gets an override that deletes it.
    """
    return [
        f"++variant.{name}={override_value(settings[name])}"
        if name in settings
        else f"~variant.{name}"
        for name in names
    ]


def with_followers(names: list[str], settings: Mapping[str, object]) -> list[str]:
    """Add to these names the settings that take their default from one of them.

    Such a setting would move with the changed one, unless it is given too.
    """
    return names + [
        follower
        for follower, leader in FOLLOWS.items()
        if leader in names and follower in settings and follower not in names
    ]


def _derived_overrides(configuration: Configuration, launch: list[str]) -> list[str]:
    """Work out a configuration's overrides from its settings and the command that launched it.

    This is for imported configurations, and for those stored in formats 1 to 3, which did not keep
    the overrides.
    """
    settings, outside_variant = configuration.settings, (*BUDGET, READING)
    names = with_followers(
        [name for name in configuration.changed if name not in outside_variant], settings
    )
    folders = [
        f"--config-dir={folder}"
        for flag, folder in pairwise(part for word in launch for part in _flag_and_value(word))
        if flag in ("--config-dir", "-cd", "--config-path", "-cp")
    ]
    return [
        *variant_overrides(settings, names),
        *(
            f"{name}={override_value(settings[name])}"
            for name in outside_variant
            if name in settings
        ),
        *folders[:1],
    ]


def _flag_and_value(word: str) -> list[str]:
    return word.split("=", 1) if word.startswith("-") else [word]


@lru_cache(100)
def _words_of(launch: str) -> list[str]:
    with suppress(ValueError):  # A long command was cut off, perhaps within quotes.
        return shlex.split(launch)
    return []


def _reading_options(
    instance: InstanceInfo, stated: InstanceMetadata | None, launch: list[str]
) -> list[str]:
    options = ["partition=true"] if instance.key.endswith("p") else []
    if instance.origin != OWN:
        return options
    if stated:
        options += overrides_for({"headings": stated.headings or None})
    if stated and stated.format is not None:
        layout = {"transpose": stated.transpose or None, "format": stated.format or None}
        return options + overrides_for(layout)
    return options + [
        word for word in launch if re.fullmatch(r"format=[\w-]+|transpose=true", word)
    ]


def _seeds(seeds: list[int]) -> str:
    if len(seeds) == 1:
        return f"seed={seeds[0]}"
    return f"seeds={len(seeds) if seeds == list(range(len(seeds))) else override_value(seeds)}"


def instances_override(sources: list[str], suites: Mapping[str, Sequence[str]]) -> str:
    """Write the override that chooses these instances: by their suite, if they make one up."""
    for name, members in suites.items():
        if len(sources) > 1 and set(members) == set(sources):
            return f"suite={name}"
    return f"instances={override_value(sorted(sources))}"


def _spelled_out(configuration: Configuration, words: list[str]) -> str:
    flags = [word for word in words if word.startswith("--")]
    overrides = [word for word in words if not word.startswith("--")]
    command = Command(override_value(configuration.variant), overrides, flags)
    if configuration.shipped or "_target_" in configuration.settings:
        return command.for_shell()
    # A function has no settings, and can be given only from Python.
    return command.for_python(configuration.variant)
