"""Reads any Word file with its tracked changes and comments. markup.py says what comes of it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from broodbook.manuscript.word.markup import OBJECT, Comment, OtherChange, Paragraph, Part, Position, Reviewed
from broodbook.manuscript.word.parts import DAMAGED, NOT_WORD, Parts, W, author_of, child_of, value_of
from broodbook.manuscript.word.stories import W14, Around, Stories, Style

W15 = "{http://schemas.microsoft.com/office/word/2012/wordml}"
NOTES: tuple[Part, ...] = ("footnote", "endnote")
MARGINS: tuple[Part, ...] = ("header", "footer")
ON = ("1", "true", "on")
LONGEST_QUOTED = 10_000
"""The text that a comment is on is cut to this many letters."""


def read_reviewed(path: Path) -> Reviewed:
    parts = Parts(path)
    try:
        styles = _styles(parts)
        stories = _stories(parts, styles)
        comments = _comments(parts, styles, stories)
    except RecursionError as error:
        raise parts.refusal(*DAMAGED) from error
    others = sorted((_within(each, stories.paragraphs) for each in stories.others), key=_in_order)
    return Reviewed(tuple(stories.paragraphs), tuple(comments), tuple(others), dict(_properties(parts)))


def _roots(parts: Parts, kind: str) -> Iterator[tuple[Any, Mapping[str, str]]]:
    """Each part of a kind that the document has, with the addresses of its links."""
    for name in dict.fromkeys(parts.related(parts.main, kind)):
        yield parts.xml(name), parts.addresses(name)


def _styles(parts: Parts) -> dict[str | None, Style]:
    styles: dict[str | None, Style] = {}
    for style in (each for root, _ in _roots(parts, "styles") for each in root.iterchildren(f"{W}style")):
        style_id = style.get(f"{W}styleId", "")
        listed = value_of(child_of(child_of(style, "pPr"), "numPr"), "numId") not in (None, "0")
        styles[style_id] = Style((value_of(style, "name") or style_id).lower(), listed)
        if style.get(f"{W}type") == "paragraph" and style.get(f"{W}default") in ON:
            styles[None] = styles[style_id]
    return styles


def _stories(parts: Parts, styles: Mapping[str | None, Style]) -> Stories:
    stories, document = Stories(styles), parts.xml(parts.main)
    if document.tag != f"{W}document":
        raise parts.refusal(*NOT_WORD)
    stories.read(document, Around(addresses=parts.addresses(parts.main)))
    stories.tell_the_rest(document)
    for part in NOTES:
        for root, addresses in _roots(parts, f"{part}s"):
            for note in (each for each in root if each.get(f"{W}type", "normal") == "normal"):
                note_id = note.get(f"{W}id", "")
                mark = stories.note_marks.get((part, note_id), Around())
                stories.read(note, Around(part, note_id, addresses, inserted=mark.inserted, deleted=mark.deleted))
            stories.tell_the_rest(root)
    for part in MARGINS:
        for number, (root, addresses) in enumerate(_roots(parts, part)):
            stories.read(root, Around(part, str(number), addresses))
            stories.tell_the_rest(root)
    for kind, what in (("styles", "style"), ("numbering", "numbering")):
        for root, _ in _roots(parts, kind):
            stories.tell_the_rest(root, what)
    return stories


def _within(change: OtherChange, paragraphs: Sequence[Paragraph]) -> OtherChange:
    return change if change.at is None or change.at.paragraph < len(paragraphs) else replace(change, at=None)


def _in_order(change: OtherChange) -> tuple[bool, Position]:
    return change.at is None, change.at or Position(0, 0)


def _comments(parts: Parts, styles: Mapping[str | None, Style], stories: Stories) -> list[Comment]:
    """In the order of the text, each followed by its replies."""
    elements = [each for root, _ in _roots(parts, "comments") for each in root.iterchildren(f"{W}comment")]
    comments = [_comment(each, styles, stories) for each in elements]
    # Word tells of replies and of what is resolved in another part, by the id of a comment's last paragraph.
    owners = {p.get(f"{W14}paraId", "").upper(): at for at, each in enumerate(elements) for p in each.iter(f"{W}p")}
    owners.pop("", None)
    parents: dict[int, int] = {}
    for extra in (each for root, _ in _roots(parts, "commentsExtended") for each in root):
        own, parent = (owners.get(extra.get(W15 + name, "").upper()) for name in ("paraId", "paraIdParent"))
        if own is not None:
            comments[own] = replace(comments[own], resolved=extra.get(f"{W15}done") in ON)
            if parent is not None and _opener(parent, parents) != own:
                parents[own] = _opener(parent, parents)
    threads: dict[int, list[Comment]] = {at: [each] for at, each in enumerate(comments) if at not in parents}
    for at in sorted(parents):
        thread = threads[_opener(at, parents)]
        first = thread[0]
        thread.append(replace(comments[at], parent=first.id, on=first.on, start=first.start, end=first.end))
    nowhere = Position(len(stories.paragraphs), 0)
    ordered = sorted(threads.values(), key=lambda thread: (thread[0].start or nowhere, thread[0].date))
    return [comment for thread in ordered for comment in thread]


def _opener(comment: int, parents: Mapping[int, int]) -> int:
    while comment in parents:
        comment = parents[comment]
    return comment


def _comment(element: Any, styles: Mapping[str | None, Style], stories: Stories) -> Comment:
    own = Stories(styles)
    own.read(element, Around())
    text = "\n".join(paragraph.text() for paragraph in own.paragraphs).replace(OBJECT, "[picture]").strip()
    comment = Comment(element.get(f"{W}id", ""), author_of(element), element.get(f"{W}date", ""), text)
    marks = (stories.comment_starts.get(comment.id), stories.comment_ends.get(comment.id))
    found = [each for each in marks if each and each.paragraph < len(stories.paragraphs)]
    if not found:
        return comment
    start, end = found[0], max(found)
    return replace(comment, on=_between(stories.paragraphs, start, end), start=start, end=end)


def _between(paragraphs: Sequence[Paragraph], start: Position, end: Position) -> str:
    lines, length = [], 0
    for index in range(start.paragraph, end.paragraph + 1):
        first = start.offset if index == start.paragraph else 0
        lines.append(paragraphs[index].marked[first : end.offset if index == end.paragraph else None])
        if (length := length + len(lines[-1]) + 1) > LONGEST_QUOTED:
            return "\n".join(lines)[:LONGEST_QUOTED] + "…"
    return "\n".join(lines).strip("\n")


def _properties(parts: Parts) -> Iterator[tuple[str, str]]:
    for name in parts.related("", "core-properties", "custom-properties", "customProperties"):
        for each in parts.xml(name) if name in parts else ():  # tools that strip names from a file may drop these
            yield each.get("name") or each.tag.rpartition("}")[2], "".join(each.itertext())
    for root, _ in _roots(parts, "settings"):
        yield from ((each.get(f"{W}name", ""), each.get(f"{W}val", "")) for each in root.iter(f"{W}docVar"))
