"""Writing values as Hydra's overrides take them."""

import re
from collections.abc import Iterable

from hydra.core.override_parser.types import Quote, QuotedString


def quoted(text: str) -> str:
    """As the value of an override."""
    return QuotedString(text, Quote.single).with_quotes()


def quoted_list(texts: Iterable[str]) -> str:
    """As the value of an override."""
    words = (
        text if re.fullmatch(r"[A-Za-z][\w./-]*\d[\w./-]*", text, re.ASCII) else quoted(text)
        for text in texts
    )
    return f"[{','.join(words)}]"
