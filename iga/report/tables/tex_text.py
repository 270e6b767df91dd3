"""Any text as LaTeX that needs no package."""

import re
import unicodedata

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


def escaped(text: str) -> str:
    signs = "".join(map(_escaped_sign, _tidy(text)))
    return re.sub(r"(?<=-)(?=-(?!}))|(?<=')(?=')", "{}", signs)


def _tidy(text: str) -> str:
    return " ".join(unicodedata.normalize("NFC", text).split())


def _is_printable(sign: str) -> bool:
    accents = {*unicodedata.normalize("NFD", sign)[1:]}
    is_accented = sign < "\u0180" and bool(accents) and accents <= _ACCENTS
    return " " <= sign <= "~" or sign in _ESCAPES or sign in _OTHER_LETTERS or is_accented


def _escaped_sign(sign: str) -> str:
    if _is_printable(sign):
        return _ESCAPES.get(sign, sign)
    # pdflatex stops at a sign that it lacks. XeLaTeX and LuaLaTeX, which have \Umathcode, do not.
    own = sign if sign.isprintable() else ""
    return rf"\ifdefined\Umathcode {own}\else{{[}}U+{ord(sign):04X}]\fi{{}}"
