"""Checking a program's command, parameters and metrics."""

import json
import os
import re
from collections.abc import Mapping, Sequence

from iga.common import checks
from iga.common.errors import InputError
from iga.common.folders import OWN_FOLDER

OF_A_RUN = ("instance", "seed", "seconds")


def checked_words(command: Sequence[object]) -> list[str]:
    """The command's words, with its files found."""
    if isinstance(command, str) or not isinstance(command, Sequence) or not command:
        raise InputError('command must be a list, such as [./mysolver, "{instance}"]')
    if any(isinstance(word, dict | list) for word in command):
        raise InputError('in a command, put quotes around words such as "{instance}"')
    return [_located(str(word)) for word in command]


def spelled_parameters(parameters: Mapping[str, object], words: list[str]) -> dict[str, str]:
    """Each value as an argument."""
    if not isinstance(parameters, Mapping):
        raise InputError(f"parameters must give a value for each name, not {parameters!r}")
    for name, value in parameters.items():
        if name in OF_A_RUN or not re.fullmatch(r"\w+", str(name)):
            raise InputError(f"a parameter cannot be named {name}")
        if not any(f"{{{name}}}" in word for word in words):
            raise InputError(
                f'the parameter {name} would have no effect: put "{{{name}}}" in the command'
            )
        if not isinstance(value, str | int | float):
            raise InputError(
                f"the parameter {name} must be a number, a text or a flag, not {value!r}"
            )
    return {
        str(name): _located(value) if isinstance(value, str) else json.dumps(value)
        for name, value in parameters.items()
    }


def metric_patterns(metrics: Mapping[str, str]) -> dict[str, re.Pattern[str]]:
    """Each compiled."""
    if not isinstance(metrics, Mapping):
        raise InputError(f"metrics must give a pattern for each name, not {metrics!r}")
    patterns = {}
    for name, pattern in metrics.items():
        checks.figure_name(name)
        try:
            patterns[name] = re.compile(pattern, re.MULTILINE)
        except (re.error, TypeError) as error:
            raise InputError(f"metrics.{name} is not a regular expression: {error}") from None
        if patterns[name].groups != 1:
            raise InputError(f"metrics.{name} must have one group, in brackets, around the number")
    return patterns


def _located(word: str) -> str:
    """A file is looked for in the working folder, and then in the variant's `--config-dir`."""
    folder = OWN_FOLDER.get()
    if folder is not None and not os.path.exists(word) and os.path.isfile(folder / word):
        return str(folder / word)
    return word
