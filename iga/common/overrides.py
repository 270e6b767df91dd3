"""Writing values as Hydra's overrides take them."""

import json
import re

from hydra.core.override_parser.types import Quote, QuotedString

_KEYWORDS = ("null", "true", "false", "inf", "nan")


def quoted(text: str) -> str:
    """As the value of an override."""
    return QuotedString(text, Quote.single).with_quotes()


def override_value(value: object) -> str:
    """A resolved setting, written so that Hydra reads the same value from it."""
    if isinstance(value, list):
        return f"[{','.join(map(override_value, value))}]"
    if isinstance(value, dict):
        return "{" + ",".join(f"{key}:{override_value(it)}" for key, it in value.items()) + "}"
    if isinstance(value, float):
        return repr(value)
    if not isinstance(value, str):
        return json.dumps(value)
    if re.fullmatch(r"[A-Za-z][\w./-]*", value, re.ASCII) and value.lower() not in _KEYWORDS:
        return value
    # OmegaConf would take ${ for an interpolation, and halves the backslashes before it.
    text = re.sub(r"(\\*)\$\{", r"\1\1\\${", value)
    # A shell will need single quotes around these.
    return QuotedString(text, Quote.double).with_quotes()
