"""An LP file, made safe for HiGHS, which misreads or refuses many names that others write."""

import re

from iga.common.errors import InputError
from iga.problem.readers.source import Source

_ANY_LINE = re.IGNORECASE | re.MULTILINE
_SENSE = re.compile(r"^[ \t]*(min|max)(imi[sz]e|imum)?(?=\s)", _ANY_LINE)
_CONSTRAINTS = re.compile(r"^[ \t]*(subject\s+to|such\s+that|s\.?t\.?)(?=[\s:])", _ANY_LINE)
_LETTER = r"[^\s+\-*^<>=:\[\]\\]"
_NAME = rf"(?![\d./]){_LETTER}++(?:\[[^\]\n]*+\]{_LETTER}*+)*+"
_NUMBER = r"(?:\d++\.?\d*+|\.\d++)(?:e[+-]?\d++)?"
_TERM = rf"(?:{_NUMBER}\s*+(?:{_NAME})?|{_NAME})"
_OBJECTIVE = re.compile(
    rf"\s*+(?:[^\s:]++\s*+:)?(?:[\s+-]*+{_TERM}(?:\s*+[+-][\s+-]*+{_TERM})*+)?\s*+", re.IGNORECASE
)
_SECTIONS = r"bounds?|bin|binary|binaries|gen|generals?|integers?|semis?|sos|end"
_TOKEN = re.compile(
    rf"{_NUMBER}|(?:semi-continuous|{_SECTIONS}|free|inf|infinity)(?!{_LETTER}|\[|[ \t]*:)"
    rf"|({_NAME})([ \t]*:)?",
    re.IGNORECASE,
)
_KEYWORD_IN_SUM = re.compile(
    rf"[+-][\s\d.]*(?<!{_LETTER})({_SECTIONS}|free)(?!{_LETTER}|\[)", re.IGNORECASE
)
_HEAD = 100_000


def has_sections(text: str) -> bool:
    return bool(_SENSE.search(text, 0, _HEAD) and _CONSTRAINTS.search(text))


def for_highs(source: Source) -> tuple[str, list[str]]:
    """The model with v0, v1 and so on for its names, and the names that these stand for."""
    text = re.sub(r"\\.*", "", source.text)
    constraints = _CONSTRAINTS.search(text)
    senses = list(_SENSE.finditer(text, 0, constraints.start())) if constraints else []
    if not constraints or not senses:
        raise InputError("an LP file needs the sections Minimize and Subject To")
    # A title may begin with Minimum, and a line of the objective with a variable called max.
    sums = (each for each in senses if _OBJECTIVE.fullmatch(text, each.end(), constraints.start()))
    sense = next(sums, None)
    if sense is None:
        raise InputError("the objective must be a sum of costs, with no product")
    source.skip_title(text[: sense.start()])
    objective, rest = text[sense.end() : constraints.start()], text[constraints.end() :]
    for part in (objective, rest):
        for word in _KEYWORD_IN_SUM.finditer(part):
            if not re.search(r"\d\s*\n", word[0]):  # As after `>= -1`.
                raise InputError(
                    f"a variable is called {word[1]}, a keyword of LP files; rename it"
                )
    if (end := re.search(r"^\s*end\s*$", rest, _ANY_LINE)) and rest[end.end() :].strip():
        raise InputError("the file goes on after End")

    names: list[str] = []
    numbers: dict[str, int] = {}

    def renamed(token: re.Match[str]) -> str:
        name, colon = token[1], token[2] or ""
        if name is None:
            return token[0]
        if colon or numbers.setdefault(name, len(names)) == len(names):
            names.append(name)
        return f" v{len(names) - 1 if colon else numbers[name]}{colon}"

    parts = (
        sense[1].lower(),
        _TOKEN.sub(renamed, objective),
        "st",
        _TOKEN.sub(renamed, rest.lstrip(" :")),
    )
    return "\n".join(parts), names
