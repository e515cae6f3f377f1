"""The book's list of reviewers' comments, in which the author types the replies; and its copies of the reviewed files.

Every line of a reviewer's words begins with '>', so that none can pass for a heading, a label or a reply. Entries and
lines are only ever added, so whatever the author typed stays as it is.
"""

import codecs
import hashlib
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from pathlib import Path

from broodbook.errors import InputError, Problem, first_few
from broodbook.inputs.book import Book
from broodbook.inputs.text import decode, file_checksum, read_bytes
from broodbook.manuscript.word.markup import OBJECT, Comment

ANSWERS, COPIES = "review/comments.md", "review/received"
RESPONSE = "response-to-reviewers.docx"
OPENING = """# Comments to answer

Type each answer after the word "Reply:" under its comment, in plain text and on as many lines as you like. Then run
"broodbook build", which writes the response to reviewers. Leave the code at the end of each heading as it is: it keeps
a comment from being listed twice. This file holds reviewers' names.
"""
HEADING = re.compile(r"##(?!#)\s*(?:(?P<number>\d{1,9})\.(?:\s+|$))?(?P<author>.*?)(?:<!-- (?P<key>\w+) -->)?")
REPLY = re.compile(r"\**reply\**\s*:\**", re.I)
FACT = re.compile(r"(where|date|not applied|resolved in word):(.*)", re.I)
LABEL = re.compile(r"(on|comment|old|new|why|added by .*):", re.I)
ADDED_BY = "Added by "
UNPRINTABLE = re.compile("[\0-\x08\x0b-\x1f\x7f-\x9f\ufffe\uffff]")
# What a Markdown viewer would act upon gets a backslash: code, HTML, pictures and directives.
ACTIVE = re.compile(r"`|<(?=[A-Za-z/!?])|[~:](?=[~:]{2})|\{(?=\{)|(?<=!)\[|\\(?=[`<~:{\[\\])")
ESCAPED = re.compile(r"\\([`<~:{\[\\])")
NO_HEADING = (
    "This belongs to a comment that has no heading.",
    "Put a line such as '## 3. Editor' above the comment. If this line is part of a reply, begin it another way.",
)
Thread = tuple[tuple[str, str], ...]
"""The replies to a comment that were made in Word, each an author and a text."""


@dataclass(frozen=True)
class Point:
    """A comment; or, if it has a `status`, a change that was not applied, whose `text` says why."""

    author: str
    text: str
    on: str = ""
    file: str | None = ""
    line: int | None = None
    date: str = ""
    replies: Thread = ()
    resolved: bool = False
    status: str = ""
    old: str = ""
    new: str = ""

    @property
    def key(self) -> str:
        """The same for the same point, though its chapter has moved on or another program has saved the file."""
        said = ("change", self.old, self.new) if self.status else ("comment", self.text)
        words = "\0".join(" ".join(each.split()) for each in (self.author, self.date[:16], self.on, *said))
        return hashlib.sha256(words.encode()).hexdigest()[:10]

    @property
    def where(self) -> str:
        return _one_line(f"{self.file}, line {self.line}" if self.file and self.line else self.file or "")


@dataclass
class Entry:
    """A point as the file now has it. Lines are counted from 0."""

    number: int | None
    author: str
    key: str
    first_line: int
    last_of_reviewer: int
    """The last line that is not blank before the reply."""
    facts: dict[str, str] = field(default_factory=dict)
    """By their labels in lower case."""
    quotes: list[tuple[str, list[str]]] = field(default_factory=list)
    """Each a label and its lines."""
    reply_lines: list[str] | None = None
    faults: list[Problem] = field(default_factory=list)

    def quoted(self, label: str) -> str:
        return "\n".join(line for own, lines in self.quotes if own.lower() == label for line in lines)

    @property
    def thread(self) -> Thread:
        added = (each for each in self.quotes if each[0].lower().startswith(ADDED_BY.lower()))
        return tuple((label[len(ADDED_BY) :], "\n".join(lines)) for label, lines in added)

    @property
    def reply(self) -> str:
        return "\n".join(self.reply_lines or ()).strip()

    @property
    def resolved(self) -> bool:
        return self.facts.get("resolved in word", "").lower() == "yes"

    @property
    def is_open(self) -> bool:
        return not (self.reply or self.resolved)


def threaded(comments: Sequence[Comment]) -> list[tuple[Comment, Thread]]:
    replies: dict[str, list[tuple[str, str]]] = {}
    for each in (each for each in comments if each.parent):
        replies.setdefault(each.parent, []).append((each.author, each.text))
    return [(each, tuple(replies.get(each.id, ()))) for each in comments if not each.parent]


def copy_path(root: Path, reviewed: Path, taken: Iterable[Path] = ()) -> Path:
    """Where the book keeps a reviewed file: where it already has it, or else under a name that is free.

    `taken` are the places of other copies that are about to be written.
    """
    kept = sorted(path for path in (root / COPIES).glob("*") if path.is_file())
    size, checksum = reviewed.stat().st_size, file_checksum(reviewed)
    if same := [path for path in kept if path.stat().st_size == size and file_checksum(path) == checksum]:
        return same[0]
    # An archive leaves out a name that begins like a scratch file's, and Windows forbids these signs.
    stem = re.sub(r'[<>:"\\|?*\0-\x1f]', "-", reviewed.stem).lstrip(".~$ ")[:80].strip() or "reviewed"
    names = (f"{stem} ({number}).docx" if number > 1 else f"{stem}.docx" for number in count(1))
    used = {path.name.casefold() for path in (*kept, *taken)}
    return root / COPIES / next(name for name in names if name.casefold() not in used)


# Reading


def read_answers(book: Book, warn: Callable[[str], None] = lambda _: None) -> list[Entry]:
    """Refuses a file in which some words could be taken for the wrong person's, and warns of what has no reply."""
    if not (book.root / ANSWERS).is_file():
        return []
    text, guesses = decode(read_bytes(book.root / ANSWERS, ANSWERS), ANSWERS)
    entries = entries_in(text)
    if any(chapter.file.casefold() == ANSWERS for chapter in book.chapters):
        if not any(entry.key for entry in entries):
            return []  # a chapter of the author's own, which happens to have this name
        cause = "The reviewers' comments are listed as a chapter, which would publish them."
        raise InputError(Problem(cause, f"Remove the entry for {ANSWERS}.", "_toc.yml"))
    if faults := [fault for entry in entries for fault in entry.faults]:
        raise InputError(*faults)
    for guess in guesses:
        warn(guess)
    if lines := [str(entry.first_line + 1) for entry in entries if entry.is_open]:
        where = f"line{'s' * (len(lines) > 1)} {first_few(lines)}"
        warn(f"No reply yet to {len(lines)} of {len(entries)} comments, at {where}. Type each after its 'Reply:'.")
    return entries


def entries_in(text: str) -> list[Entry]:
    entries: list[Entry] = []
    for index, whole in enumerate(re.split(r"\r\n|\r|\n", text)):
        line = UNPRINTABLE.sub(" ", whole).lstrip("\ufeff").strip()
        if heading := HEADING.fullmatch(line):
            number = int(heading["number"]) if heading["number"] else None
            author = ESCAPED.sub(r"\1", heading["author"].strip())
            entries.append(Entry(number, author, heading["key"] or "", index, index))
            if not author:
                _fault(entries[-1], index, "This heading names no reviewer.", "Write it as in '## 3. Editor'.")
        elif entries:
            _read_line(entries[-1], line, index)
        elif REPLY.match(line) or FACT.fullmatch(line):
            entries.append(Entry(None, "", "", index, index, reply_lines=[]))
            _fault(entries[-1], index, *NO_HEADING)
    return entries


def _read_line(entry: Entry, line: str, index: int) -> None:
    reply = REPLY.match(line)
    if entry.reply_lines is not None:
        if reply and not entry.faults:
            _fault(entry, index, *NO_HEADING)
        entry.reply_lines.append(line)
    elif reply:
        entry.reply_lines = [line[reply.end() :].strip()]
    elif line:
        entry.last_of_reviewer = index
        _read_reviewers_line(entry, line, index)


def _read_reviewers_line(entry: Entry, line: str, index: int) -> None:
    if line.startswith(">"):
        entry.quotes = entry.quotes or [("Comment", [])]
        entry.quotes[-1][1].append(ESCAPED.sub(r"\1", line[1:].strip()))
    elif fact := FACT.fullmatch(line):
        entry.facts[fact[1].lower()] = ESCAPED.sub(r"\1", fact[2].strip())
    elif label := LABEL.fullmatch(line):
        entry.quotes.append((ESCAPED.sub(r"\1", label[1]), []))
    elif not entry.faults:
        remedy = "If it is your reply, put it after 'Reply:'. If it is the reviewer's, begin the line with '>'."
        _fault(entry, index, "It is not clear whose words these are.", remedy)


def _fault(entry: Entry, index: int, cause: str, remedy: str) -> None:
    entry.faults.append(Problem(cause, remedy, ANSWERS, f"line {index + 1}"))


# Adding


def updated(content: bytes, points: Iterable[Point]) -> bytes:
    """`with_points` for the file's bytes, however they were saved. If anything is added, they become UTF-8."""
    old = decode(content, ANSWERS)[0]
    if (new := with_points(old, points)) == old:
        return content
    mark = codecs.BOM_UTF8 * content.startswith(codecs.BOM_UTF8)
    return mark + new.replace("\n", "\r\n" if b"\r" in content else "\n").encode()


def with_points(text: str, points: Iterable[Point]) -> str:
    """The file with an entry for each point that it lacks, and with what was said of the others in Word since."""
    listed, at_hand = entries_in(text), _merged(points)
    pairs, unlisted = _paired(listed, at_hand)
    lines, line_end = re.split(r"(?<=\n)|(?<=\r)(?!\n)", text), "\r\n" if "\r\n" in text else "\n"
    for entry, point in pairs:
        if news := list(_news(point, entry.thread, entry.resolved)):
            last = entry.last_of_reviewer
            lines[last] = line_end.join([lines[last].rstrip("\r\n"), *news, ""])
    text = "".join(lines)
    if not unlisted:
        return text
    added = [] if text.strip() else OPENING.splitlines()
    for number, point in enumerate(unlisted, max((each.number or 0 for each in listed), default=0) + 1):
        added += ["", "", *_entry_lines(number, point)]
    return text + line_end * (text[-1:] not in "\r\n") + line_end.join([*added, ""])


def _merged(points: Iterable[Point]) -> list[Point]:
    """A draft that went from one reviewer to the next has the same comment in both copies."""
    merged: dict[tuple[str, str], Point] = {}
    for point in points:
        first = merged.get((point.key, point.where), point)
        replies = first.replies + tuple(each for each in point.replies if each not in first.replies)
        merged[point.key, point.where] = replace(first, replies=replies, resolved=first.resolved or point.resolved)
    return list(merged.values())


def _paired(entries: list[Entry], points: list[Point]) -> tuple[list[tuple[Entry, Point]], list[Point]]:
    """Each point with its entry, and those that have none. Of like points, one in the same place is paired first."""
    free: dict[str, list[Entry]] = {}
    for entry in entries:
        free.setdefault(entry.key, []).append(entry)
    pairs = []
    for anywhere in (False, True):
        left = []
        for point in points:
            like = free.get(point.key, [])
            if entry_of := next(
                (each for each in like if anywhere or each.facts.get("where", "") == point.where), None
            ):
                like.remove(entry_of)
                pairs.append((entry_of, point))
            else:
                left.append(point)
        points = left
    return pairs, points


def _entry_lines(number: int, point: Point) -> Iterator[str]:
    yield f"## {number}. {_escaped(_name(point.author))} <!-- {point.key} -->"
    yield ""
    facts = {"Where": point.where, "Date": _one_line(point.date[:10]), "Not applied": point.status}
    yield from (f"{label}: {_escaped(value)}" for label, value in facts.items() if value)
    said = {"Old": point.old, "New": point.new, "Why": point.text} if point.status else {"Comment": point.text}
    for label, words in ({"On": point.on} | said).items():
        yield from _quote(label, words) if words else ()
    yield from _news(point, (), False)
    yield from ("", "Reply: ")


def _news(point: Point, thread: Thread, resolved: bool) -> Iterator[str]:
    known = [(author, text.split()) for author, text in thread]
    for author, text in point.replies:
        if (said := (_name(author), _one_line(text).split())) in known:
            known.remove(said)
        else:
            yield from _quote(ADDED_BY + _escaped(_name(author)), text)
    if point.resolved and not resolved:
        yield from ("", "Resolved in Word: yes")


def _quote(label: str, words: str) -> list[str]:
    lines = [_one_line(line) for line in words.splitlines()]
    return ["", f"{label}:", *(f"> {_escaped(line)}".rstrip() for line in lines)]


def _name(author: str) -> str:
    return _one_line(author) or "Unknown"


def _one_line(words: str) -> str:
    return " ".join(UNPRINTABLE.sub(" ", words).replace(OBJECT, "[picture or note]").split())


def _escaped(words: str) -> str:
    return ACTIVE.sub(r"\\\g<0>", words)
