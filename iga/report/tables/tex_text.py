"""Any text as LaTeX that needs no package, and how wide it will be."""

import re
import unicodedata
from functools import lru_cache

from iga.common.wording import filled_lines
from iga.report.naming.maths import MATHS, as_typed, source_of

_ESCAPES = {
    **{sign: rf"\{sign}" for sign in "&%$#_{}"},
    **{sign: f"{{{sign}}}" for sign in "[]*`"},  # They would be options, or part of a ligature.
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"{\ttfamily\char34}",
    "\N{MULTIPLICATION SIGN}": r"$\times$",
    "\N{EN DASH}": "{--}",
}
# The letters beyond ASCII that pdflatex sets in its default font encoding.
_ACCENTS = {*"\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327"}
_OTHER_LETTERS = "ßæÆœŒøØłŁ"
# In em, for Computer Modern. No sign is wider than its entry.
_WIDTHS = {
    **dict.fromkeys("ijl.,:;'`![]|", 0.28),
    **dict.fromkeys("f- ", 0.34),
    **dict.fromkeys("rst()I_", 0.4),
    **dict.fromkeys("cez", 0.45),
    **dict.fromkeys("0123456789ago/*${}\\?^\N{EN DASH}", 0.5),
    **dict.fromkeys('bdhknpquvxyJS"', 0.56),
    **dict.fromkeys("BCEFLPTZw", 0.73),
    **dict.fromkeys("ADGHKNOQRUVXY&=+<>@~\N{MULTIPLICATION SIGN}", 0.79),
    **dict.fromkeys("m%#", 0.84),
    "M": 0.92,
}
_WIDEST_SIGN, _CODE_POINT = 1.03, 5.6
_MINUS = re.compile(r"(?<!\w)-(?=\d)")
_COMMAND, _MATHS_MARKUP = re.compile(r"\\[a-zA-Z]+"), re.compile("[_^{}]")
_LETTERS = re.compile(f"{MATHS.pattern}|.")
_BREAKS = re.compile(r"(?<=[._=,/-])(?!\d)")


def escaped(text: str) -> str:
    """Escape any text, so that LaTeX prints it as it is."""
    signs = "".join(map(_escaped_sign, _tidy(text)))
    return as_typed(re.sub(r"(?<=-)(?=-(?!}))|(?<=')(?=')", "{}", signs))


def escaped_number(text: str) -> str:
    """Escape a number, with a true minus sign."""
    return _MINUS.sub("$-$", escaped(text))


@lru_cache(1 << 16)
def width(text: str) -> float:
    """Estimate how wide a text is in Computer Modern, in em. It is never too low."""
    text = MATHS.sub(
        lambda maths: _MATHS_MARKUP.sub("", _COMMAND.sub("+", source_of(maths[0]))), text
    )
    return sum(
        _WIDTHS.get(sign, _WIDEST_SIGN if _is_printable(sign) else _CODE_POINT) for sign in text
    )


def number_width(text: str) -> float:
    return width(_MINUS.sub("+", text))


def wrapped(text: str, room: float) -> list[str]:
    """Wrap a text into lines of at most `room` em."""
    phrases = re.split("(?<=,) ", _tidy(text))
    if width(text) > room and len(phrases) == 2 and max(map(width, phrases)) <= room:
        return phrases
    words = (_parts(word, room) for word in _tidy(text).split())
    return filled_lines(words, lambda line: width(line) <= room)


def _parts(word: str, room: float) -> list[str]:
    """Cut a word that is too wide after a dot or the like, and failing that after each letter."""
    if width(word) <= room:
        return [word]
    parts = _BREAKS.split(word)
    return [
        piece
        for part in parts
        for piece in ([part] if width(part) <= room else _LETTERS.findall(part))
    ]


def paragraph(text: str, room: float) -> str:
    """Escape a paragraph, and allow breaks within words that are wider than `room` em."""
    words = (map(escaped, wrapped(word, room)) for word in text.split())
    return " ".join(map(r"\allowbreak{}".join, words))


def _tidy(text: str) -> str:
    return " ".join(unicodedata.normalize("NFC", text).split())


def _is_printable(sign: str) -> bool:
    accents = {*unicodedata.normalize("NFD", sign)[1:]}
    is_accented = sign < "\u0180" and bool(accents) and accents <= _ACCENTS
    return " " <= sign <= "~" or sign in _ESCAPES or sign in _OTHER_LETTERS or is_accented


def _escaped_sign(sign: str) -> str:
    if _is_printable(sign) or MATHS.match(sign):
        return _ESCAPES.get(sign, sign)
    # pdflatex stops at a sign that it lacks. XeLaTeX and LuaLaTeX, which have \Umathcode, do not.
    literal = sign if sign.isprintable() else ""
    return rf"\ifdefined\Umathcode {literal}\else{{[}}U+{ord(sign):04X}]\fi{{}}"
