"""From bytes to text, whatever their encoding and line endings."""

import re

from iga.common.errors import InputError

_WIDE_ENCODINGS = ("utf-16", "utf-16-le", "utf-16-be", "utf-32")
_FOREIGN = {
    b"PK\x03\x04": "a spreadsheet; save it as CSV",
    b"\xd0\xcf\x11\xe0": "an old or locked spreadsheet; save it as .xlsx or CSV",
    b"%PDF": "a PDF document",
}
# Byte by byte, so that one stray letter does not garble a file that is otherwise UTF-8. A name
# that was typed in both encodings would else count as two.
_STRAY_BYTES = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", errors="ignore") or chr(byte)
    for byte in range(128, 256)
}


def decoded(data: bytes, notes: list[str]) -> str:
    """Turn a file's bytes into text with plain line ends and spaces. Refuse a binary file."""
    import chardet  # It is slow to import, and many commands read no file.

    for magic, what in _FOREIGN.items():
        if data.startswith(magic):
            raise InputError(f"this is {what}")
    known = (*_WIDE_ENCODINGS, "ascii", "utf-8", "cp1252")
    sample = data.replace(b"\x1a", b" ")  # Ctrl-Z would make a short file look binary.
    detected = chardet.detect(sample, include_encodings=known, compat_names=False)["encoding"]
    encoding = detected if detected in _WIDE_ENCODINGS else "utf-8"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding != "utf-8":
            raise InputError(f"byte {error.start + 1} is not valid {encoding}") from None
        notes.append("the file is not UTF-8, so it is read as Windows-1252")
        text = data.decode("utf-8", errors="surrogateescape").translate(_STRAY_BYTES)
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
