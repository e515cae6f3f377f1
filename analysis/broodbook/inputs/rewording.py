"""Reads and changes rewording.txt, where a book keeps its own wording of generated sentences.

It is not YAML, so that any sentence can be pasted into it without quoting.
"""

import hashlib
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path

from broodbook.errors import InputError, Problem, choose_from, gathering
from broodbook.inputs.text import read_text

FILE = "rewording.txt"
HEADER = """\
# This book's own wording of generated sentences. "was" quotes whole sentences as they were generated, and "now" is
# printed in their place. A number, cross-reference or citation that "now" repeats from "was" stays live: leave it as
# it stands here, and the manuscript prints the current one. Delete an entry to have the generated wording again.
"""
KEYS = ("chapter", "passage", "analysis", "about", "occurrence", "was", "now")
KEY = re.compile(rf"({'|'.join(KEYS)}) *:(.*)", re.IGNORECASE)
UNPRINTABLE = re.compile("[\x00-\x08\x0e-\x1b\x7f-\x84\x86-\x9f\u00ad\u200b\ufeff\ufffc-\uffff\ud800-\udfff]")


@dataclass(frozen=True)
class Entry:
    chapter: str
    was: str
    now: str
    """Plain text, with a line end between paragraphs. Empty, if the sentences are left out."""
    passage: str = ""
    """The cell, block or exhibit that prints it. With none, it is looked for in the whole chapter."""
    analysis: str = ""
    about: str = ""
    """The stock, goal, district or analysis that its paragraph last named."""
    occurrence: str = ""
    """Such as '2 of 3', in a passage whose sentences differ only in their numbers."""
    line: int = field(default=0, compare=False)
    last_line: int = field(default=0, compare=False)

    @property
    def code(self) -> str:
        """What a command calls it. Unlike its line, this does not change when another entry is dropped."""
        return hashlib.sha256("\n".join(self.lines()).encode()).hexdigest()[:5]

    def lines(self) -> list[str]:
        given = [f"{key}: {value}" for key in KEYS[:-1] if (value := getattr(self, key))]
        return given + [f"now: {paragraph}".rstrip() for paragraph in self.now.split("\n")]

    def problem(self, cause: str, remedy: str) -> Problem:
        return Problem(cause, remedy, FILE, f"line {self.line}")


@lru_cache(maxsize=10_000)
def tidy(text: str) -> str:
    """With single spaces, and one line end between paragraphs. A space that does not break is kept."""
    lines = (re.sub(r"[^\S\u00a0\u202f]+", " ", line).strip() for line in UNPRINTABLE.sub("", text).split("\n"))
    return "\n".join(filter(None, lines))


def read_entries(root: Path) -> list[Entry]:
    return entries_in(read_text(root / FILE, FILE)) if (root / FILE).exists() else []


def entries_in(content: str) -> list[Entry]:
    return list(_parsed(content))


@lru_cache(maxsize=2)  # a review adds hundreds of entries, one after another
def _parsed(content: str) -> list[Entry]:
    entries = []
    with gathering() as attempt:
        for lines in _blocks(content):
            with attempt():
                entries.append(_entry(lines))
    return entries


def with_entries(content: str, removed: Iterable[Entry], added: Iterable[Entry]) -> str:
    """The new entries stand where the first removed one stood, or else after those of their chapter.

    Comments, and the file's kind of line end, are kept.
    """
    lines, added = _lines(content if content.strip() else HEADER), list(added)
    removed = sorted(removed, key=lambda entry: entry.line)
    for entry in reversed(removed):
        comments = [line for line in lines[entry.line - 1 : entry.last_line] if line.startswith("#")]
        gap_follows = not "".join(lines[entry.last_line : entry.last_line + 1]).strip()
        lines[entry.line - 1 : entry.last_line + gap_follows] = comments
    new = [line for entry in added for line in (*entry.lines(), "")]
    if removed:
        lines[removed[0].line - 1 : removed[0].line - 1] = new
    elif added:
        ends = [entry.last_line for entry in entries_in(content) if entry.chapter == added[0].chapter]
        end = max(ends, default=len(lines))
        lines[end:end] = ["", *new[:-1]]
    return ("\n".join(lines).rstrip("\n") + "\n").replace("\n", "\r\n" if "\r\n" in content else "\n")


def _lines(content: str) -> list[str]:
    return re.split(r"\r\n?|\n", content.lstrip("\ufeff").rstrip())


def _blocks(content: str) -> Iterator[list[tuple[int, str]]]:
    """The numbered lines of each entry, blank ones included."""
    block: list[tuple[int, str]] = []
    for number, line in enumerate(_lines(content), 1):
        if block and (found := KEY.match(line.strip())) and found[1].lower() == "chapter":
            yield block
            block = []
        if not line.startswith("#") and (block or line.strip()):
            block.append((number, line.strip()))
    if block:
        yield block


def _entry(lines: list[tuple[int, str]]) -> Entry:
    def fault(number: int, cause: str, remedy: str) -> InputError:
        return InputError(Problem(cause, remedy, FILE, f"line {number}"))

    values: dict[str, str] = {}
    key = ""
    for number, line in lines:
        if not line:
            key = ""
        elif found := KEY.match(line):
            key = found[1].lower()
            if key in values and key != "now":
                raise fault(number, f"The entry has '{key}' twice.", "Start each entry with a line 'chapter:'.")
            values[key] = f"{values.get(key, '')}\n{found[2]}"
        elif key in ("was", "now"):
            values[key] += f" {line}"
        elif misspelled := re.match(r"(\w+) *:", line):
            raise fault(number, f"An entry has no '{misspelled[1]}'.", choose_from(misspelled[1].lower(), KEYS))
        else:
            raise fault(number, "This line is part of no entry.", "Start a paragraph with 'now:', or a comment with #.")
    values = {key: tidy(value) for key, value in values.items()}
    first, last = lines[0][0], max(number for number, line in lines if line)
    for needed in ("chapter", "was", "now"):
        if needed not in values or not (values[needed] or needed == "now"):
            raise fault(first, f"The entry lacks '{needed}'.", "Give it the lines 'chapter:', 'was:' and 'now:'.")
    values["chapter"] = values["chapter"].replace("\\", "/")
    return Entry(**values, line=first, last_line=last)
