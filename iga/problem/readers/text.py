"""From bytes to text, whatever their encoding and line endings."""

import re
import sys

from iga.common.errors import InputError

_ENCODINGS = (
    "ascii",
    "utf-8",
    "utf-8-sig",
    "utf-16",
    "utf-16-le",
    "utf-16-be",
    "utf-32",
    "cp1252",
)
_FOREIGN = {
    b"PK\x03\x04": "a spreadsheet; save it as CSV",
    b"\xd0\xcf\x11\xe0": "an old or locked spreadsheet; save it as .xlsx or CSV",
    b"%PDF": "a PDF document",
}


def decoded(data: bytes, notes: list[str]) -> str:
    """Turn a file's bytes into text with plain line ends and spaces. Refuse a binary file."""
    import chardet  # It is slow to import, and many commands read no file.

    for magic, what in _FOREIGN.items():
        if data.startswith(magic):
            raise InputError(f"this is {what}")
    encoding = chardet.detect(
        data.replace(b"\x1a", b" "),  # Ctrl-Z would make a short file look binary.
        max_bytes=sys.maxsize,  # The only accent may be in the last line.
        include_encodings=_ENCODINGS,
        compat_names=False,
    )["encoding"]
    if encoding is None:
        raise InputError("this is not a text file, or it has stray control characters")
    try:
        # Windows-1252 leaves five bytes undefined. Names that differ in them must stay apart.
        text = data.decode(encoding, "backslashreplace" if encoding == "cp1252" else "strict")
    except UnicodeDecodeError as error:
        raise InputError(f"byte {error.start + 1} is not valid {encoding}") from None
    if encoding == "cp1252" and not data.isascii():
        notes.append("the file is not UTF-8, so it is read as Windows-1252")
    if "\0" in text:
        raise InputError(
            f"line {line_of(text, text.index(chr(0)))}: a NUL byte; this is not a text file"
        )
    # Old DOS tools end a file with Ctrl-Z, and joining files leaves byte-order marks inside.
    for old, new in (("\r\r\n", "\n"), ("\r\n", "\n"), ("\r", "\n"), ("\x1a", ""), ("\ufeff", "")):
        text = text.replace(old, new)
    if "```" in text:  # A code fence that was copied along.
        text = re.sub(r"(?m)^```\w*$", "", text)
    return text if text.isascii() else re.sub("[\u00a0\u2000-\u200a\u202f\u3000]", " ", text)


def line_of(text: str, offset: int) -> int:
    return text.count("\n", 0, offset) + 1
