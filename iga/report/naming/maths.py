"""Maths within a name, kept apart from all other text.

Its characters are moved into Unicode's private use area. So a name stays a plain string, no line
is broken within its maths, and nothing escapes it. Each format moves them back at the end.
"""

import re

from iga.common.errors import InputError

_OFFSET = 0xF0000
MATHS = re.compile("[\U000f0000-\U000fffff]+")


def with_maths(name: str) -> str:
    """Mark the text between dollar signs as maths. `\\$` is a dollar sign, as in LaTeX."""
    parts = re.split(r"(?<!\\)\$", name)
    if len(parts) % 2 == 0:
        raise InputError(f"the name {name} has a dollar sign without a partner. Write \\$ for one")
    parts[::2] = [text.replace(r"\$", "$") for text in parts[::2]]
    parts[1::2] = ["".join(chr(_OFFSET + ord(sign)) for sign in maths) for maths in parts[1::2]]
    return "".join(parts)


def as_typed(text: str) -> str:
    """Put any marked maths back between dollar signs."""
    return MATHS.sub(lambda maths: f"${source_of(maths[0])}$", text)


def source_of(maths: str) -> str:
    """Give the LaTeX of a piece of marked maths, without its dollar signs."""
    return "".join(chr(ord(sign) - _OFFSET) for sign in maths)
