"""Writing Markdown in which users' text stays text."""

import html
import re
from functools import lru_cache

# An underscore within a word starts no emphasis, so variant names stay legible.
_MARKUP = re.compile(r"[\\`*\[\]|$~]|(?<![^\W_])_|_(?![^\W_])")
# No backslash stops these in MLflow's UI: mentions, bare links and emoji.
_EXTENSIONS = re.compile(r"@|:(?=//|[\w+-]+:)|(?<=www)\.", re.IGNORECASE)


@lru_cache(1 << 16)
def escaped(text: str) -> str:
    """For use within a line, such as a cell of a table."""
    text = html.escape(_MARKUP.sub(r"\\\g<0>", " ".join(text.split())), quote=False)
    return _EXTENSIONS.sub(lambda sign: f"&#{ord(sign[0])};", text)


def paragraph(text: str) -> str:
    """For the start of a line, where it might begin a heading or a list."""
    return re.sub(r"^(\d+(?=[.)] ))?([#+=.)-])", r"\1\\\2", escaped(text))


def plain_dollars(escaped_text: str) -> str:
    """Write dollar signs as HTML entities, since MLflow's UI would show a backslash before each."""
    return escaped_text.replace("\\$", "&#36;")


def code_block(text: str, language: str = "") -> str:
    fence = "`" * max([3, *(len(ticks) + 1 for ticks in re.findall("`+", text))])
    return f"{fence}{language}\n{text.rstrip()}\n{fence}"


def inline_code(text: str) -> str:
    """Write a paragraph of code that the browser may wrap, as it does not wrap a block.

    Text with line ends or runs of spaces stays a block, since these would be lost in copying.
    """
    if text != " ".join(text.split()) or "`" in text:
        return code_block(text)
    return f"`{text}`"
