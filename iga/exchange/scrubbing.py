"""Taking passwords, tokens and absolute paths out of what is exported."""

import os
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise
from pathlib import PureWindowsPath
from typing import Any

from iga.store.location import without_passwords

_SECRET = r"(?:pass(?:word|wd|phrase)|token|secret|credential|(?:api|access|licen.e|ssh|auth)key)s?"
# For a name split into words. `key` must come last: `key_length` and `KeyError` are no secrets.
_NAME = re.compile(rf"{_SECRET}\b|\bkeys?$")
_WORD_BREAK = re.compile(r"[\W_]+|(?<=[a-z])(?=[A-Z0-9])|(?<=[A-Z])(?=[A-Z][a-z]{2})")
_VALUE = r"""(?:"[^"]*"|'[^']*'|[^\s"'&\]]+)"""
# A name and its value. The value is only looked ahead at, since it may hold further names.
_ASSIGNED = re.compile(
    rf"""(?<![\w-])(?:(-[\w-]+|bearer) |([\w-]+)["']?\s*[=:]\s*)(?=({_VALUE}))""", re.IGNORECASE
)
_ROOT = r"(?<![\w./}~])(?!(?<=:)//)/|(?<=:///)/|(?<![\w/])~/|\b[A-Z]:\\"
_FOLDERS = re.compile(rf"""(?:{_ROOT})(?:[^\s/\\"',:\]]+[/\\])+""")
_HOME = re.compile(r"(?:\w:)?[/\\](?:home|Users)[/\\][^/\\]+[/\\]")
_HIDDEN, _LEAST_SECRET = "***", 6


class Scrubber:
    """A function that hides secrets, and removes the folders of absolute paths.

    A secret that stands in the given settings or in the environment is also hidden wherever else it
    appears, if it has six characters or more.
    """

    def __init__(self, settings: Iterable[Mapping[str, Any]]) -> None:
        secrets = {secret for values in [*settings, os.environ] for secret in _secrets(values)}
        long_enough = [secret for secret in secrets if len(secret) >= _LEAST_SECRET]
        self._secrets = sorted(long_enough, key=len)[::-1]  # A secret may contain a shorter one.

    def __call__(self, value: Any, name: str = "") -> Any:
        """Return a text, or any JSON value, without its secrets and absolute paths.

        Of a path, the file's name stays. `name` is the value's key or flag: if that names a secret,
        the whole value is hidden.
        """
        if isinstance(value, dict):
            return {self(key): self(item, key) for key, item in value.items()}
        if isinstance(value, list):
            return [
                self(item, name if _is_secret(name) else _flag(previous))
                for previous, item in pairwise(["", *value])
            ]
        if _is_secret(name) and value is not None and not isinstance(value, bool):
            return _HIDDEN
        if not isinstance(value, str):
            return value
        for secret in self._secrets:
            value = value.replace(secret, _HIDDEN)
        value = without_passwords(value)
        for start, end in reversed(list(_secret_spans(value))):
            value = value[:start] + _HIDDEN + value[end:]
        return _FOLDERS.sub("", value)

    def kept_apart(self, all_settings: list[dict[str, Any]]) -> list[dict[str, Any]]:
        """Take secrets and paths out of all these settings, so that unlike values still differ.

        `all_settings` has the settings of each configuration. Values that would become alike keep
        their last folder, or else get a number.
        """
        # Values are keyed by their repr, since lists cannot be keys.
        groups: dict[tuple[str, str], dict[str, Any]] = defaultdict(dict)
        for settings in all_settings:
            for name, value in settings.items():
                groups[name, repr(self(value, name))][repr(value)] = value
        shown: dict[tuple[str, str], Any] = {}
        for (name, _), alike in groups.items():
            scrubbed = [self(value, name) for value in alike.values()]
            if len(alike) > 1:
                longer = [self(_with_last_folder(value), name) for value in alike.values()]
                numbered = [_numbered(value, place) for place, value in enumerate(scrubbed, 1)]
                scrubbed = longer if len({*map(repr, longer)}) == len(alike) else numbered
            for original, value in zip(alike, scrubbed, strict=True):
                shown[name, original] = value
        return [
            {self(name): shown[name, repr(value)] for name, value in settings.items()}
            for settings in all_settings
        ]


def _with_last_folder(value: Any) -> Any:
    """Shorten each absolute path in a value to its last folder and its file's name.

    A user's home folder is dropped too, since it bears their name.
    """
    if isinstance(value, list):
        return list(map(_with_last_folder, value))
    if not isinstance(value, str):
        return value

    def last_folder(match: re.Match[str]) -> str:
        folders = match[0]
        return "" if _HOME.fullmatch(folders) else f"{PureWindowsPath(folders).name}/"

    return _FOLDERS.sub(last_folder, value)


def _numbered(value: Any, number: int) -> Any:
    """Append a number in brackets to a text or a list."""
    return [*value, f"({number})"] if isinstance(value, list) else f"{value} ({number})"


def _secrets(settings: Mapping[str, Any]) -> Iterator[str]:
    """Yield the secrets in settings, such as the value of `token` or of a flag `--password`."""
    for name, value in settings.items():
        items = value if isinstance(value, list) else [value]
        for previous, item in pairwise(["", *items]):
            if isinstance(item, str | int) and (_is_secret(name) or _is_secret(_flag(previous))):
                yield str(item)
            if isinstance(item, str):
                yield from (item[start:end] for start, end in _secret_spans(item))


def _secret_spans(text: str) -> Iterator[tuple[int, int]]:
    """Yield the start and end of each secret's value in a text, such as in `token=abc`.

    Quotes around the value are left out.
    """
    end = 0
    for match in _ASSIGNED.finditer(text):
        name = match[1] or match[2]
        if match.start() >= end and (_is_secret(name) or name.lower() == "bearer"):
            start, end = match.span(3)
            if text[start] in "'\"":
                yield start + 1, end - 1
            else:
                yield start, end


def _is_secret(name: str) -> bool:
    """Say whether the name of a setting, a variable or a flag suggests that its value is secret."""
    return bool(_NAME.search(_WORD_BREAK.sub(" ", name).strip().lower()))


def _flag(word: object) -> str:
    """Return a word if it is a command-line flag, and else an empty text."""
    return word if isinstance(word, str) and re.fullmatch(r"-[\w-]+", word) else ""
