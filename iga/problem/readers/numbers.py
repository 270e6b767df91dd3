"""Numbers as people spell them: 7.5, 7,5, 1,234.50, 1.234,50, 1 234 or $7."""

import re
from collections.abc import Collection

_DECORATION = re.compile(r"^[\s'$€£¥]+|[\s$€£¥]+$|(?<=\d)[ '\u2019](?=\d{3}(?!\d))")
_GROUPED = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}
_OTHER = {".": ",", ",": "."}


class SpellingError(Exception):
    def __init__(self, word: str, fault: str) -> None:
        super().__init__(f"{word[:40]!r} {fault}")
        self.word = word


def read_numbers(words: Collection[str], usual_mark: str | None = ".") -> dict[str, float]:
    """The value of each of a file's words.

    1,234 and 1.234 can each be read two ways. The file's other numbers decide; failing that,
    `usual_mark` is a decimal mark, and anything else is refused.
    """
    plain = {word: _DECORATION.sub("", word).replace("\u2212", "-") for word in words}
    marks = {_decimal_mark(spelling) for spelling in plain.values()} - {None}
    values = {}
    for word, spelling in plain.items():
        mark = _decimal_mark(spelling)
        if mark is None and (unclear := [sign for sign in ".," if sign in spelling]):
            if len(marks) != 1 and (marks or unclear[0] != usual_mark):
                whole = spelling.replace(unclear[0], "")
                fraction = spelling.replace(",", ".")
                raise SpellingError(word, f"can be read two ways; write {whole} or {fraction}0")
            mark = next(iter(marks), usual_mark)
        values[word] = _value(word, spelling, mark or ".")
    return values


def _decimal_mark(spelling: str) -> str | None:
    """The decimal mark that this spelling alone implies."""
    last = max(spelling.rfind("."), spelling.rfind(","))
    if last < 0:
        return None
    mark = spelling[last]
    if not _GROUPED[mark].fullmatch(spelling):
        return mark
    return _OTHER[mark] if spelling.count(mark) > 1 else None


def _value(word: str, spelling: str, mark: str) -> float:
    whole, _, fraction = spelling.partition(mark)
    if _GROUPED[_OTHER[mark]].fullmatch(whole):
        whole = whole.replace(_OTHER[mark], "")
    try:
        return float(f"{whole}.{fraction}" if mark in spelling else whole)
    except ValueError:
        raise SpellingError(word, "is not a number") from None
