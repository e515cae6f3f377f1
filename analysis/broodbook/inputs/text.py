"""Turns a file's bytes into text."""

import codecs
import hashlib
import re
from contextlib import suppress
from pathlib import Path

from broodbook.errors import InputError, Problem
from broodbook.files import HELD

LARGEST_FILE = 50_000_000
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
WINDOWS_PAGES = ("cp1252", "cp1250", "cp1251")
"""Digits are the same in all of them, so a wrong guess can garble a name but not a number."""
MARKS = "‘’“”–—…•°±§\xa0"
"""So are these."""


def read_text(path: Path, shown_as: str) -> str:
    return decode(read_bytes(path, shown_as), shown_as)[0]


def file_checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def line_end_checksums(content: bytes) -> list[str]:
    """The SHA-256 of the content; then, for text, with the line ends that it may have had before git converted them."""
    unix = content.replace(b"\r\n", b"\n")
    forms = [content] if b"\0" in content else dict.fromkeys([content, unix, unix.replace(b"\n", b"\r\n")])
    return [hashlib.sha256(each).hexdigest() for each in forms]


def read_bytes(path: Path, shown_as: str) -> bytes:
    try:
        if path.is_dir() or not path.exists() or path.is_file():
            with path.open("rb") as file:
                if path.stat().st_size <= LARGEST_FILE:
                    return file.read()
            problem = f"The file is over {LARGEST_FILE // 10**6} MB.", "Keep only this stock's data in it."
        else:
            problem = "This is a device or a pipe, not a file.", "Save the table as a file."
    except OSError as error:
        held = f" {HELD}" * isinstance(error, PermissionError)
        problem = f"Cannot read the file: {error.strerror}.", f"Check its name and folder.{held}"
    raise InputError(Problem(*problem, shown_as))


def decode(content: bytes, shown_as: str) -> tuple[str, list[str]]:
    """UTF-8, UTF-16 or Windows text, with line ends made uniform; and a note if the encoding was a guess."""
    encoding = encoding_of(content, shown_as)
    guess = f"Took the file to be in Windows code page {encoding[2:]}. If a name is garbled, save it as UTF-8."
    text = content.decode(encoding).lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    return text, [guess] if encoding in WINDOWS_PAGES else []


def encoding_of(content: bytes, shown_as: str) -> str:
    for encoding in _likely_encodings(content):
        with suppress(UnicodeDecodeError):
            if "\0" not in content.decode(encoding):
                return encoding
    raise InputError(Problem("This is not a text file in a known encoding.", "Save it as UTF-8.", shown_as))


def guessed_letters(path: Path, shown_as: str) -> list[Problem]:
    """A file does not say which code page it is in, so its author is shown how the least likely word was read."""
    text, guessed = decode(read_bytes(path, shown_as), shown_as)
    doubtful = re.compile(rf"[^\0-\x7f{MARKS}]")
    if not (guessed and doubtful.search(text)):
        return []
    word = max(re.finditer(r"\S+", text), key=lambda each: len(doubtful.findall(each[0])))
    line = text.count("\n", 0, word.start()) + 1
    cause = f"The file is not in UTF-8, so its letters are a guess: '{word[0][:40]}' may be garbled."
    return [Problem(cause, "Save it again with the encoding UTF-8.", shown_as, f"line {line}")]


def _likely_encodings(content: bytes) -> list[str]:
    for mark, encoding in BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return [encoding]
    if content[1:2] == b"\0":
        return ["utf-16-le"]
    if content[:1] == b"\0":
        return ["utf-16-be"]
    return ["utf-8", *WINDOWS_PAGES]
