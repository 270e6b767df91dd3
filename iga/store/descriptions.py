"""Descriptions in MLflow's UI, which hold iga's text and the user's side by side.

iga's text, called its block, ends with a hidden mark that gives its length and checksum. Whatever
stands around the block is the user's. If they edit the block itself, it is theirs too, and a new
one is put above it. If they remove it, the whole description is theirs.
"""

import hashlib
import re
from collections.abc import Mapping

NOTE = "mlflow.note.content"
HIDDEN = "mlflow.iga."  # The UI does not list tags that begin with "mlflow.".
# The most characters that every MLflow from 3.1 takes.
RUN_LIMIT, EXPERIMENT_LIMIT = 8000, 5000
_DESCRIBED = f"{HIDDEN}described"
_MARK = re.compile(r"\n\n<!-- iga (\d{1,5}):(\w{8}) -->")
_MARK_LENGTH = 32  # With the empty line before the block.
_SPARE = 400  # So that a user can add some words, and we a note above them.
_FROZEN = "**Below is an edited copy of iga's text, which iga does not update.**"


def users_text(tags: Mapping[str, str]) -> str:
    """Return the user's part of a description, which is all but the block that iga wrote."""
    before, _, after = _parts(tags)
    return _MARK.sub("", f"{before.rstrip()}\n\n{after.lstrip()}").strip()


def room(tags: Mapping[str, str], limit: int) -> int:
    """Return how many characters iga's text should have in a description of at most `limit`."""
    before, _, after = _parts(tags)
    return limit - len(before) - len(after) - _MARK_LENGTH - _SPARE


def with_block(tags: Mapping[str, str], block: str, limit: int) -> dict[str, str]:
    """Return the MLflow tags that put `block`, the text that iga writes, into a description.

    A block that does not fit is left out. If the user has removed iga's earlier text, the
    description is theirs and is left alone.
    """
    before, ours, after = _parts(tags)
    if not ours and _MARK.search(before):
        before, after = "", f"\n\n{before}"
    elif not ours and before.strip() and tags.get(_DESCRIBED):
        return {}
    most = limit - len(before) - len(after) - _MARK_LENGTH
    if _MARK.search(after):
        noted = f"{block}\n\n{_FROZEN}"
        block = noted if len(noted) <= most else _FROZEN
    if len(block) > most:
        return {NOTE: before + after, _DESCRIBED: ""} if ours else {}
    if not ours:
        before = f"{before}\n\n" if before.strip() else ""
    mark = f"\n\n<!-- iga {len(block)}:{digest(block)} -->"
    return {NOTE: before + block + mark + after, _DESCRIBED: "true"}


def with_users_text(tags: Mapping[str, str], text: str, limit: int) -> dict[str, str]:
    """Return the MLflow tags that put `text` into a description, in place of what the user wrote.

    If `text` and iga's own text do not both fit, iga's is dropped.
    """
    _, ours, _ = _parts(tags)
    whole = f"{text}\n\n{ours}"
    if ours and len(whole) <= limit:
        return {NOTE: whole}
    if not ours and users_text(tags):  # A description that the user has taken over stays theirs.
        return {NOTE: text}
    return {NOTE: text, _DESCRIBED: ""}


def is_missing(tags: Mapping[str, str]) -> bool:
    """Say whether iga must add its text to a description: it is new, empty or edited within."""
    before, ours, _ = _parts(tags)
    if not ours and _MARK.search(before):
        return True
    return not (tags.get(_DESCRIBED) and tags.get(NOTE, "").strip())


def digest(text: str) -> str:
    """Return a checksum of the text, in eight hexadecimal digits."""
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:8]


def _parts(tags: Mapping[str, str]) -> tuple[str, str, str]:
    """Split a description into what stands before iga's own text, that text, and what follows.

    iga's text includes the hidden mark at its end. If it is missing or was edited, the whole
    description counts as coming before.
    """
    note = tags.get(NOTE, "")
    if note == tags.get("iga.error"):  # Format 3 gave a run its error as a description.
        return "", "", ""
    for mark in _MARK.finditer(note):
        start = mark.start() - int(mark[1])
        if start >= 0 and digest(note[start : mark.start()]) == mark[2]:
            return note[:start], note[start : mark.end()], note[mark.end() :]
    return note, "", ""
