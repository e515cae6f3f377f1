"""One reviewed copy of a draft: its changes and comments, each with its place in the book."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import astuple, dataclass, field, replace
from pathlib import Path

from broodbook.inputs.book import Book
from broodbook.manuscript.edits.changes import Change, Place, changes_in, format_change
from broodbook.manuscript.edits.comparing import UNTRACKED, compared
from broodbook.manuscript.edits.draft import find_draft
from broodbook.manuscript.edits.guessing import guessed_draft
from broodbook.manuscript.edits.letters import OPENING, STYLES
from broodbook.manuscript.edits.placing import Placer, RefusedError, Source, Splice
from broodbook.manuscript.edits.signs import Sign, is_text, paragraphs_in, signs_of, spelled
from broodbook.manuscript.edits.unrecorded import NO_RECORD, without_differences, without_those_made
from broodbook.manuscript.word.markup import Comment, OtherChange, Paragraph, Position, Reviewed, Revision
from broodbook.manuscript.word.redline.drafts import AUTHOR as REDLINE
from broodbook.manuscript.word.reviewed import read_reviewed


@dataclass
class Copy:
    path: Path
    changes: list[Change] = field(default_factory=list)
    splices: list[Splice] = field(default_factory=list)
    comments: list[tuple[Comment, Place]] = field(default_factory=list)
    notice: str = ""


def read_copy(book: Book, path: Path, chapters: dict[tuple[str, str], Source]) -> Copy:
    reviewed = read_reviewed(path)
    signs = _without_redline(reviewed)
    texts = [spelled(each) for each in paragraphs_in([sign for sign in signs if not sign.inserted])]
    draft, is_sure = find_draft(book.root, texts, reviewed.properties)
    placer = Placer(draft or guessed_draft(book, texts), chapters)
    signs, made = (signs, []) if is_sure else without_those_made(signs, placer.draft)
    signs = compared(signs, reviewed, placer.draft, is_sure)
    copy = Copy(path, changes_in(signs))
    if is_sure:
        copy.changes = list(_missing_chapters_as_one(copy.changes, placer))
    else:
        copy.changes = without_differences(copy.changes, signs, placer)
        copy.notice = f"{path.name}: {NO_RECORD}"
    for change in copy.changes:
        first = [sign.was for sign in change.struck if sign.was >= 0] or [each.after for each in change.typed]
        change.place = change.place or placer.place(first[0] if first else _follows(signs, change.order))
        try:
            copy.splices += placer.splices(change, copy.changes) if change.status == "applicable" else []
        except RefusedError as refusal:
            change.refuse(refusal.status, refusal.reason)
    places = _Places(signs, placer, is_sure)
    for change in made:
        sign = (change.struck or [change.typed[0].sign])[0]
        change.order, change.place = places.of(Position(sign.paragraph, sign.offset))
    copy.changes += [*made, *_other_changes(reviewed, places, signs)]
    copy.changes.sort(key=lambda change: change.order)
    copy.comments = [(comment, places.of(comment.start)[1]) for comment in reviewed.comments]
    return copy


def _without_redline(reviewed: Reviewed) -> list[Sign]:
    """If a redline was reviewed, its own changes are no reviewer's, and count as accepted."""

    def is_ours(revision: Revision | None) -> bool:
        return bool(revision and revision.author == REDLINE)

    def accepted(paragraph: Paragraph) -> Paragraph:
        if not (is_ours(paragraph.inserted) or any(is_ours(run.inserted) for run in paragraph.runs)):
            return paragraph
        runs = tuple(replace(run, inserted=None) if is_ours(run.inserted) else run for run in paragraph.runs)
        return replace(paragraph, runs=runs, inserted=None if is_ours(paragraph.inserted) else paragraph.inserted)

    signs = signs_of(replace(reviewed, paragraphs=tuple(map(accepted, reviewed.paragraphs))))
    return [sign for sign in signs if not (sign.deleted and is_ours(sign.deleted))]


def _follows(signs: list[Sign], order: int) -> int:
    return next((signs[at].was for at in range(order, -1, -1) if signs[at].was >= 0), -1)


def _missing_chapters_as_one(changes: list[Change], placer: Placer) -> Iterator[Change]:
    """A reviewer may send back only part of a draft, and does not mean the rest to be deleted."""
    runs: list[list[Change]] = []
    for change in changes:
        both = (*runs[-1][-1:], change) if runs else ()
        if both and both[0].end == change.order and all(e.author == UNTRACKED.author and not e.typed for e in both):
            runs[-1].append(change)
        else:
            runs.append([change])
    for run in runs:
        struck = [sign for change in run for sign in change.struck]
        openings = (sign.was for sign in struck if sign.text == OPENING)
        if run[0].author == UNTRACKED.author and any(map(placer.is_title, openings)):
            for change in run:
                change.refuse("unplaced", "The file lacks a chapter. To leave one out, remove it from _toc.yml.")
            run = [replace(run[0], old=spelled(struck)[1:], partner=None)]
        yield from run


class _Places:
    """Finds the place in the book of a place in the Word file."""

    def __init__(self, signs: list[Sign], placer: Placer, is_sure: bool) -> None:
        self._signs, self._placer, self._is_sure = signs, placer, is_sure
        self._orders = [order for order, sign in enumerate(signs) if sign.paragraph >= 0]

    def of(self, position: Position | None) -> tuple[int, Place]:
        """Also its order among the signs."""
        signs = self._signs
        wanted = (position.paragraph, position.offset) if position else (-1, 0)
        at = bisect_right(self._orders, wanted, key=lambda order: (signs[order].paragraph, signs[order].offset))
        if not at:
            return 0, Place()
        order = self._orders[at - 1]
        own = (each for each in signs[max(0, order - 2000) : order + 1] if each.paragraph == wanted[0])
        if not self._is_sure and not any(each.was >= 0 for each in own):
            return order, Place()
        return order, self._placer.place(_follows(signs, order))


def _other_changes(reviewed: Reviewed, places: _Places, signs: list[Sign]) -> Iterator[Change]:
    """Those that no chapter can hold."""
    typed = {(sign.paragraph, sign.offset) for sign in signs if sign.inserted and sign.inserted != UNTRACKED}

    def unplaced(each: OtherChange, old: str, new: str, kind: str, reason: str) -> Change:
        order, place = places.of(each.at)
        found = Change(each.author, old, new, kind=kind, date=each.date, place=place, order=order)
        found.refuse("unplaced", reason)
        return found

    for other in (each for each in reviewed.others if each.author != REDLINE and not each.what.startswith("row ")):
        kind = other.what
        if other.what == "format":
            differing = other.before ^ other.after
            if differing and differing <= set(STYLES) and other.at and astuple(other.at) in typed:
                continue
            kind = format_change(other.before, other.after) or kind
        yield unplaced(other, other.text, other.text, kind, "The book's sources cannot hold this change here.")
    for index, paragraph in enumerate(reviewed.paragraphs):
        offset, math = 0, [run for run in paragraph.runs if run.kind == "math"]
        for run in paragraph.runs:
            in_part = run.kind == "math" and any(not (each.inserted or each.deleted) for each in math)
            for who, old, new in ((run.deleted, run.text, ""), (run.inserted, "", run.text)):
                if who and who.author != REDLINE and (in_part or not is_text(paragraph)):
                    other = OtherChange("", who.author, who.date, Position(index, offset))
                    if in_part:
                        yield unplaced(other, old, new, "in an equation", "Change the equation's TeX by hand.")
                    else:
                        yield unplaced(other, old, new, "", "The build makes the lists of contents and the page heads.")
            offset += len(run.text)
