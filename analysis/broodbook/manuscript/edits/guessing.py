"""Stands in for the record of a draft where there is none at all, as in a book that has not been built."""

import re
from itertools import groupby

from broodbook.inputs.book import Book
from broodbook.manuscript.edits.draft import Draft, Live, Printed
from broodbook.manuscript.edits.files import myst_of
from broodbook.manuscript.edits.letters import OBJECT, Letter, paragraphs_of, text_of, unquoted
from broodbook.manuscript.edits.reading import read_letters

LABEL = r"((?:(?:Table|Figure|Appendix) \w+(?:\.–|: ))?)"
MOST_LIVE_PARTS = 12
"""In one paragraph, beyond which a search for its words could take too long."""


def guessed_draft(book: Book, printed: list[str]) -> Draft:
    """The authors' own paragraphs, with what their live parts print wherever the Word file's paragraphs tell."""
    texts = {each.file: myst_of(book.root, each.file) for each in book.chapters if not each.file.endswith(".rst")}
    candidates = [unquoted(each) for each in printed]
    paragraphs = [
        _paragraph(file, opening, letters, candidates)
        for file, text in texts.items()
        for opening, letters in paragraphs_of(read_letters(text))
        if opening.key not in ("\nfixed", "\ncell")
    ]
    return Draft(paragraphs, texts)


def _paragraph(file: str, opening: Letter, letters: list[Letter], candidates: list[str]) -> Printed:
    parts = [list(run) for _, run in groupby(letters, lambda each: each.text == OBJECT and each.start + 1)]
    label, *shown = _shown(parts, candidates) or ["", *map(text_of, parts)]
    paragraph = Printed(opening.text + label, None, {}, file, opening.start, [opening.start, *[-1] * len(label)])
    for part, words in zip(parts, shown, strict=True):
        start, code = len(paragraph.text), part[0].source
        paragraph.text += words
        if part[0].text != OBJECT:
            paragraph.sources += [letter.start for letter in part]
            for place, letter in enumerate(part, start):
                for wrap in letter.wraps:
                    paragraph.styles.setdefault(wrap.style, []).append(place)
        elif re.match(r"\{eval\}.*\.(text|claim)\(", code):
            paragraph.sources += [-1] * len(words)
        else:
            paragraph.sources += [part[0].start] * len(words)
            end = start + len(words)
            paragraph.live.append(Live(start, end, "number" if code.startswith("{eval}") else "reference", code))
    return paragraph


def _shown(parts: list[list[Letter]], candidates: list[str]) -> list[str] | None:
    """A label, and then what each part prints; if a paragraph has the words, and they can be parted in only one way."""
    typed = [unquoted(text_of(part)) for part in parts]
    longest = max((each for each in typed if each != OBJECT), key=len, default="")
    if not longest or typed.count(OBJECT) > MOST_LIVE_PARTS:
        return None
    patterns = [
        "\n" + LABEL + "".join(anything if each == OBJECT else f"({re.escape(each)})" for each in typed)
        for anything in ("(.+?)", "(.+)")
    ]
    for candidate in (each for each in candidates if longest in each):
        first, last = (re.fullmatch(pattern, candidate) for pattern in patterns)
        if first and last and first.groups() == last.groups():
            return list(first.groups())
    return None
