"""The command `reword`."""

import re
from argparse import Namespace
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from broodbook.cli.progress import progress
from broodbook.errors import InputError, Problem
from broodbook.files import patiently
from broodbook.inputs.book import Book, find_book
from broodbook.inputs.rewording import FILE, Entry, entries_in, tidy, with_entries
from broodbook.inputs.text import read_bytes, read_text
from broodbook.manuscript.chapters.rewording.doubts import checked_entries
from broodbook.manuscript.chapters.rewording.passage import Passage
from broodbook.manuscript.chapters.rewording.revising import revise
from broodbook.manuscript.chapters.rewording.words import straight

if TYPE_CHECKING:
    from broodbook.manuscript.edition import Edition

MOST_LISTED = 20
AS_TYPED = str.maketrans("–−\u00a0\n", "--  ")


def reword(arguments: Namespace) -> None:
    if bool(arguments.words and tidy(arguments.words)) == bool(arguments.keep or arguments.drop):
        raise InputError(Problem("Say what to reword.", "Give either some words in quotes, or --keep or --drop."))
    if arguments.which and not arguments.words:
        raise InputError(Problem("--which chooses among the places that have some words.", "Leave it out."))
    if both := set(arguments.keep) & set(arguments.drop):
        raise InputError(Problem(f"{both.pop()} is to be both kept and dropped.", "Choose one."))
    book = find_book(Path.cwd())
    before = _content(book)
    if arguments.words:
        content, told = _take_over(book, before, arguments.words, arguments.new, arguments.which)
    else:
        content, told = _settle(book, before, arguments.keep, arguments.drop)
    if _content(book) != before:
        raise InputError(Problem("The file was changed meanwhile, so nothing was written.", "Try again.", FILE))
    if content != before:
        unfinished = book.root / f".{FILE}"
        unfinished.write_bytes(content.encode())
        patiently(unfinished.replace, book.root / FILE)
    print("\n".join(told))


def _content(book: Book) -> str:
    """With the file's own line ends."""
    path = book.root / FILE
    if not path.exists():
        return ""
    has_returns = b"\r" in read_bytes(path, FILE)
    return read_text(path, FILE).replace("\n", "\r\n" if has_returns else "\n")


def _take_over(book: Book, content: str, words: str, new: str | None, which: int | None) -> tuple[str, list[str]]:
    passages = [each for chapter in _executed(book).reworded.values() for each in chapter.passages]
    passage, start, end = _place_of(words, passages, which)
    if new is None:
        return _quote(content, passage, start, end)
    revision = revise(content, passage, [(start, end, new)])
    if revision.status in ("computed", "conflict"):
        raise InputError(Problem(revision.reason, "Nothing was changed.", passage.chapter, passage.name))
    today = passage.worded(passage.rewordings(entries_in(revision.content)))
    where = f"{FILE}, line {revision.line}" if revision.line else FILE
    return revision.content, [f"{where}: the next build prints this in {passage.chapter}:", f"  {today or '(nothing)'}"]


def _plain(text: str) -> str:
    """Letter for letter, as a keyboard would give it."""
    return straight(text).translate(AS_TYPED)


def _place_of(words: str, passages: list[Passage], which: int | None) -> tuple[Passage, int, int]:
    pattern = " +".join(map(re.escape, _plain(tidy(words)).split()))
    found = [
        (passage, *match.span())
        for passage in passages
        for match in re.finditer(rf"(?<!\w){pattern}(?!\w)", _plain(passage.printed))
    ]
    if not found:
        remedy = "Quote a few words of one paragraph as they are printed. Your own text is changed in its chapter."
        raise InputError(Problem(f"No generated text has the words '{words}'.", remedy))
    if (which or len(found)) > (len(found) if which else 1):
        places = [
            f"\n  {number}. {passage.chapter}: … {passage.printed[max(start - 40, 0) : end + 40]} …"
            for number, (passage, start, end) in enumerate(found[:MOST_LISTED], 1)
        ]
        remedy = "Quote more of them, or choose one with --which N."
        raise InputError(
            Problem(f"These words stand in {len(found)} place{'s' * (len(found) > 1)}.", remedy + "".join(places))
        )
    return found[(which or 1) - 1]


def _quote(content: str, passage: Passage, start: int, end: int) -> tuple[str, list[str]]:
    """Gives the sentences that are printed between these places an entry each, unless they have one."""
    stored = passage.rewordings(entries_in(content))
    quoted, added, position = [], [], 0
    for span, text in passage.parts(stored).items():
        position = passage.printed.find(text[:1], position)
        if text and position < end and position + len(text) > start:
            quoted.append(stored.get(span) or passage.entry(span, text))
            added += [] if span in stored else quoted[-1:]
        position += len(text)
    content = with_entries(content, (), added)
    lines = (f"{FILE}, line {entry.line}: {entry.now}" for entry in entries_in(content) if entry in quoted)
    return content, [*lines, "Write your own wording there, after 'now:'."]


def _settle(book: Book, content: str, keep: list[str], drop: list[str]) -> tuple[str, list[str]]:
    entries = {entry.code: entry for entry in entries_in(content)}
    if unknown := [code for code in (*keep, *drop) if code not in entries]:
        remedy = "Build the book again, and copy the command that it gives."
        raise InputError(Problem(f"No entry has the code '{unknown[0]}'.", remedy, FILE))
    renewed = _renewed(book, [entries[code] for code in keep]) if keep else {}
    told = []
    for code in dict.fromkeys((*keep, *drop)):
        entry = next(each for each in entries_in(content) if each.code == code)
        content = with_entries(content, [entry], [renewed[code]] if code in renewed else [])
        if code in renewed:
            told += [f"Kept. {entry.chapter} will print:", f"  {renewed[code].now or '(nothing)'}"]
        else:
            told += [f"Dropped this entry of {FILE}:", *(f"  {line}" for line in entry.lines())]
    return content, told


def _renewed(book: Book, kept: list[Entry]) -> dict[str, Entry]:
    from broodbook.manuscript.chapters.rewording.pages import doubts_of

    doubts = {doubt.entry.code: doubt for doubt in doubts_of(_executed(book))}
    renewed = {}
    for entry in kept:
        doubt = doubts.get(entry.code)
        if doubt and not doubt.renewed:
            cause = "The generated text no longer has a place for this wording, or for its numbers."
            raise InputError(entry.problem(cause, f"Give it up with --drop {entry.code}, and reword the new text."))
        renewed[entry.code] = doubt.renewed if doubt and doubt.renewed else entry
    return renewed


def _executed(book: Book) -> "Edition":
    """Runs the chapters as for a draft, and replaces no output."""
    checked_entries(book.root)
    from broodbook.manuscript.edition import Edition
    from broodbook.manuscript.outputs import only_build, staging
    from broodbook.manuscript.site.pages import executed
    from broodbook.reviews.book import fit_book

    report, folder = progress(), book.root / "_build"
    draft = replace(book, manuscript=book.manuscript.model_copy(update={"draft": True}))
    with only_build(folder, report), staging(folder) as stage:
        edition = Edition.of(draft, fit_book(draft, report))
        with executed(edition, stage, lambda *_: None):
            return edition
