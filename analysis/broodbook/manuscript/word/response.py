"""Writes the response to reviewers: each one's comments with the authors' replies. All of it is plain text."""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import docx
from docx.enum.text import WD_COLOR_INDEX

from broodbook.manuscript.answers import Entry
from broodbook.manuscript.document import pandoc
from broodbook.manuscript.document.pandoc import Element, Elements, attributes, element
from broodbook.manuscript.site.pages import Manuscript
from broodbook.manuscript.word.schema import mend_styles, set_opening
from broodbook.manuscript.word.style import define_styles, number_pages, reference_of, set_paper

TITLE = "Response to Reviewers"
NO_REPLY = "Not yet answered."
LONGEST_QUOTED = 400
"""Of the manuscript's text that a comment is on. A comment itself is never cut."""


def write_response(manuscript: Manuscript, entries: Sequence[Entry], output: Path, work: Path) -> None:
    book = manuscript.book
    titles = {chapter.file: manuscript.env.titles[chapter.name].astext() for chapter, _ in manuscript.pages}
    by_reviewer: dict[str, list[Entry]] = {}
    for entry in entries:
        by_reviewer.setdefault(entry.author, []).append(entry)
    blocks = [_heading(1, TITLE), *_paragraphs("Response Subject", book.title)]
    if waiting := sum(entry.is_open for entry in entries):
        blocks += _paragraphs("Body Text", f"Not yet answered: {waiting} of {len(entries)}.")
    for reviewer, own in by_reviewer.items():
        blocks += [_heading(2, reviewer), *(block for entry in own for block in _entry(entry, titles))]
    options, theirs = reference_of(book)
    work.mkdir()
    pandoc.write(blocks, work / "plain.docx", "docx", {"lang": "en-US"}, ValueError, options)
    document = docx.Document(str(work / "plain.docx"))
    define_styles(document, theirs, "styles", "response")
    set_paper(document.sections[0])
    number_pages(document, document.sections[0], book.manuscript.draft)
    for paragraph in (each for each in document.paragraphs if each.text == NO_REPLY):
        for run in paragraph.runs:
            run.font.highlight_color = WD_COLOR_INDEX.YELLOW
    mend_styles(document.styles.element)
    set_opening(document.settings.element, update_fields=False)
    document.core_properties.title = f"{TITLE}: {book.title}"[:255]
    document.save(str(output))


def _entry(entry: Entry, titles: Mapping[str, str]) -> Iterator[Element]:
    is_change, where = "not applied" in entry.facts, entry.facts.get("where", "")
    file = re.sub(r", line \d+$", "", where)
    place = titles.get(file, "" if entry.key else where)  # a chapter's file means nothing to a reviewer
    name = " ".join(filter(None, ["Proposed change" if is_change else "Comment", str(entry.number or "")]))
    about = ", ".join(filter(None, [place, entry.facts.get("date")]))
    yield from _paragraphs("Response Heading", f"{name} ({about})" if about else name)
    if on := " ".join(entry.quoted("on").split()):
        shortened = on if len(on) <= LONGEST_QUOTED else f"{on[: LONGEST_QUOTED // 2]} … {on[-LONGEST_QUOTED // 2 :]}"
        yield from _paragraphs("Response Context", f"On: “{shortened}”")
    yield from _paragraphs("Response Comment", _proposal(entry) if is_change else entry.quoted("comment"))
    for author, words in entry.thread:
        yield from _paragraphs("Response Comment", words, f"{author} added: ")
    if entry.reply:
        yield from _paragraphs("Response Reply", entry.reply, "Reply: ")
    elif entry.resolved:
        yield from _paragraphs("Response Reply", "Marked as resolved in the reviewed draft.")
    else:
        yield from _paragraphs("Response Reply", "", NO_REPLY)


def _proposal(entry: Entry) -> str:
    old, new = entry.quoted("old"), entry.quoted("new")
    if old == new:
        return entry.quoted("why") + f" (“{old}”)" * bool(old)
    if old and new:
        return f"Change “{old}” to “{new}”."
    return f"Insert “{new}”." if new else f"Delete “{old}”."


def _heading(level: int, words: str) -> Element:
    return element("Header", [level, attributes(), pandoc.text(words)])


def _paragraphs(style: str, words: str, label: str = "") -> Elements:
    """A blank line parts paragraphs, and other lines break where they were typed. The label is in bold."""
    paragraphs = [
        [each for line in part.split("\n") for each in (element("LineBreak"), *pandoc.text(line))][1:]
        for part in re.split(r"\n{2,}", words.strip())
    ]
    if label:
        paragraphs[0].insert(0, element("Strong", pandoc.text(label)))
    content = [element("Para", each) for each in paragraphs if each]
    return [element("Div", [attributes(pairs={"custom-style": style}), content])]
