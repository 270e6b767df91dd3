"""Writing Markdown in which users' text stays text."""

import re
from functools import lru_cache


@lru_cache(1 << 16)
def escaped(text: str) -> str:
    # An underscore within a word starts no emphasis, so variant names stay legible.
    text = re.sub(r"[\\`*\[\]|$~]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", " ".join(text.split()))
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
