"""Turns a file's bytes into text."""

import codecs
from pathlib import Path

from broodbook.errors import InputError, Problem

LARGEST_FILE = 50_000_000
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def read_text(path: Path, shown_as: str) -> str:
    """Read UTF-8, UTF-16 or Windows-1252 text, with line ends made uniform."""

    def refusal(cause: str, remedy: str) -> InputError:
        return InputError(Problem(cause, remedy, shown_as))

    try:
        if path.stat().st_size > LARGEST_FILE:
            raise refusal(f"The file is over {LARGEST_FILE // 10**6} MB.", "Keep only this stock's data in it.")
        content = path.read_bytes()
    except OSError as error:
        raise refusal(f"Cannot read the file: {error.strerror}.", "Check its name and folder.") from error
    if content.startswith(WORKBOOK_SIGNATURES):
        raise refusal("This is a workbook or an archive, not text.", "Save the sheet as CSV.")
    for encoding in _likely_encodings(content):
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    raise refusal("This is not a text file in a known encoding.", "Save it as UTF-8.")


def _likely_encodings(content: bytes) -> list[str]:
    for mark, encoding in BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return [encoding]
    if content[1:2] == b"\0":
        return ["utf-16-le"]
    if content[:1] == b"\0":
        return ["utf-16-be"]
    return ["utf-8", "cp1252"]
