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
# Of a name whose words are set apart. A key ends it, since `key_length` and `KeyError` are none.
_NAME = re.compile(rf"{_SECRET}\b|\bkeys?$")
_WORD_BREAK = re.compile(r"[\W_]+|(?<=[a-z])(?=[A-Z0-9])|(?<=[A-Z])(?=[A-Z][a-z]{2})")
_VALUE = r"""(?:"[^"]*"|'[^']*'|[^\s"'&\]]+)"""
# Each has a name, and looks ahead at its value, within which there may be further names.
_ASSIGNED = re.compile(
    rf"""(?<![\w-])(?:(-[\w-]+|bearer) |([\w-]+)["']?\s*[=:]\s*)(?=({_VALUE}))""", re.IGNORECASE
)
_ROOT = r"(?<![\w./}~])(?!(?<=:)//)/|(?<=:///)/|(?<![\w/])~/|\b[A-Z]:\\"
_FOLDERS = re.compile(rf"""(?:{_ROOT})(?:[^\s/\\"',:\]]+[/\\])+""")
_HOME = re.compile(r"(?:\w:)?[/\\](?:home|Users)[/\\][^/\\]+[/\\]")
_HIDDEN, _LEAST_SECRET = "***", 6


class Scrubber:
    """A secret that stands in the settings or the environment is hidden wherever else it does."""

    def __init__(self, settings: Iterable[Mapping[str, Any]]) -> None:
        secrets = {value for own in [*settings, os.environ] for value in _secrets(own)}
        self._secrets = sorted((it for it in secrets if len(it) >= _LEAST_SECRET), key=len)[::-1]

    def __call__(self, value: Any, name: str = "") -> Any:
        """A text, or anything of JSON that holds texts. Of a path, the file's name stays."""
        if isinstance(value, dict):
            return {self(key): self(own, key) for key, own in value.items()}
        if isinstance(value, list):
            return [
                self(own, name if _is_secret(name) else _flag(before))
                for before, own in pairwise(["", *value])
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

    def kept_apart(self, every: list[dict[str, Any]]) -> list[dict[str, Any]]:
        """Each configuration's settings. Values that differed still do, by a folder or a number."""
        values: dict[tuple[str, str], dict[str, Any]] = defaultdict(dict)
        for name, value in (item for settings in every for item in settings.items()):
            values[name, repr(self(value, name))][repr(value)] = value
        shown: dict[tuple[str, str], Any] = {}
        for (name, _), alike in values.items():
            scrubbed = [self(value, name) for value in alike.values()]
            if len(alike) > 1:
                longer = [self(_with_last_folder(value), name) for value in alike.values()]
                numbered = [_numbered(value, place) for place, value in enumerate(scrubbed, 1)]
                scrubbed = longer if len({*map(repr, longer)}) == len(alike) else numbered
            shown |= {(name, own): value for own, value in zip(alike, scrubbed, strict=True)}
        return [{self(name): shown[name, repr(it)] for name, it in own.items()} for own in every]


def _with_last_folder(value: Any) -> Any:
    """Of each absolute path. A user's home stays hidden, since it bears their name."""
    if isinstance(value, list):
        return list(map(_with_last_folder, value))
    if not isinstance(value, str):
        return value
    return _FOLDERS.sub(
        lambda it: "" if _HOME.fullmatch(it[0]) else f"{PureWindowsPath(it[0]).name}/", value
    )


def _numbered(value: Any, number: int) -> Any:
    return [*value, f"({number})"] if isinstance(value, list) else f"{value} ({number})"


def _secrets(settings: Mapping[str, Any]) -> Iterator[str]:
    for name, value in settings.items():
        for before, own in pairwise(["", *(value if isinstance(value, list) else [value])]):
            if isinstance(own, str | int) and (_is_secret(name) or _is_secret(_flag(before))):
                yield str(own)
            if isinstance(own, str):
                yield from (own[start:end] for start, end in _secret_spans(own))


def _secret_spans(text: str) -> Iterator[tuple[int, int]]:
    """Where the values of secrets stand, without any quotes around them."""
    end = 0
    for found in _ASSIGNED.finditer(text):
        name = found[1] or found[2]
        if found.start() >= end and (_is_secret(name) or name.lower() == "bearer"):
            start, end = found.span(3)
            is_quoted = text[start] in "'\""
            yield start + is_quoted, end - is_quoted


def _is_secret(name: str) -> bool:
    return bool(_NAME.search(_WORD_BREAK.sub(" ", name).strip().lower()))


def _flag(word: object) -> str:
    return word if isinstance(word, str) and re.fullmatch(r"-[\w-]+", word) else ""
