"""Prose as a row of letters, each of which knows how it is written in its source."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

OBJECT = "\ufffc"
"""Stands for what prints but is not typed text: a live number, a citation, an equation."""
OPENING = "\n"
"""Stands before the letters of each paragraph."""
SPACE = re.compile(r"[^\S\u00a0\u2009\u202f]|[\x00-\x1f\x7f]")
_PLAIN_QUOTES = str.maketrans("‘’“”", "''\"\"")
STYLES = {"bold": ("**", "**"), "italic": ("*", "*"), "subscript": ("{sub}`", "`"), "superscript": ("{sup}`", "`")}
"""The formats that a chapter can hold, and their marks."""


@dataclass(frozen=True)
class Wrap:
    """Markup around some letters. Its style is one of STYLES, "code" or "link"."""

    style: str
    opener: str
    closer: str

    @property
    def is_verbatim(self) -> bool:
        return self.opener.endswith("`")


@dataclass(frozen=True)
class Block:
    """Where a paragraph, or the like, stands in its source."""

    shape: str
    """paragraph, item, h1 to h6, cell, caption or note; or "fixed", of what is not prose, such as a code cell."""
    start: int = -1
    end: int = -1
    lead: str = ""
    """What its first line has before it, such as a bullet."""

    @property
    def is_free(self) -> bool:
        """Whether it can come and go without harm to the blocks around it."""
        return bool(re.fullmatch(r"paragraph|item|h[2-6]", self.shape))


@dataclass(frozen=True)
class Letter:
    text: str
    source: str = ""
    """Empty, of one that a reviewer typed."""
    start: int = -1
    wraps: tuple[Wrap, ...] = ()
    block: Block | None = None
    """Of an OPENING."""

    @cached_property
    def key(self) -> str:
        """The same for letters that print alike."""
        if self.block:
            return OPENING + self.block.shape
        if self.text == " ":
            return " "
        shown = OBJECT + " ".join(self.source.split()) if self.text == OBJECT else unquoted(self.text)
        return shown + "".join(sorted({f"\0{wrap.style}" for wrap in self.wraps}))


def unquoted(text: str) -> str:
    """With straight quotation marks, which a build and a word processor both curl."""
    return text.translate(_PLAIN_QUOTES)


def word_spans(text: str) -> list[tuple[int, int]]:
    """Each word, number and other sign, spaces too."""
    return [found.span() for found in re.finditer(r"(?s)(?:[^\W_]|(?<=\d)[.,](?=\d))+|.", text)]


def text_of(letters: Sequence[Letter]) -> str:
    return "".join(letter.text for letter in letters)


def words_of(letters: Sequence[Letter]) -> list[str]:
    return ["".join(each.key for each in letters[start:end]) for start, end in word_spans(text_of(letters))]


def paragraphs_of(letters: Sequence[Letter]) -> Iterator[tuple[Letter, list[Letter]]]:
    """Each opening, and the letters after it."""
    starts = [index for index, letter in enumerate(letters) if letter.block]
    for start, end in zip(starts, [*starts[1:], len(letters)], strict=False):
        yield letters[start], list(letters[start + 1 : end])


def tidied(letters: Sequence[Letter]) -> list[Letter]:
    """Without the spaces and empty paragraphs that would not print. Of two spaces, a line's end is kept."""
    kept: list[Letter] = []
    for letter in letters:
        after_space = bool(kept) and kept[-1].text == " "
        if after_space and (letter.block or (letter.text == " " and "\n" in letter.source)):
            kept[-1] = letter
        elif letter.text != " " or not (after_space or (kept and kept[-1].block)):
            kept.append(letter)
    kept = kept[:-1] if kept and kept[-1].text == " " else kept
    return [
        letter
        for letter, following in zip(kept, [*kept[1:], None], strict=False)
        if not (letter.block and letter.block.is_free and (following is None or following.block))
    ]
