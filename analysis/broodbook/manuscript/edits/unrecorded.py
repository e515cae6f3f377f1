"""Keeps to what is certain where a draft has no record, so that the book may have changed in any way since."""

from dataclasses import replace
from itertools import product

from rapidfuzz import fuzz

from broodbook.manuscript.edits.changes import ALIKE, CONTEXT, Change, Place, changes_in
from broodbook.manuscript.edits.comparing import UNTRACKED
from broodbook.manuscript.edits.draft import DRAFTS, Draft
from broodbook.manuscript.edits.letters import OPENING, unquoted
from broodbook.manuscript.edits.placing import Placer, RefusedError
from broodbook.manuscript.edits.signs import Sign, spelled

NO_RECORD = (
    f"{DRAFTS} has no record of this draft, so edits made with tracking off cannot be told from later changes to the "
    "book. None of them is applied, and only those within the authors' paragraphs are listed. If the book is as it was "
    f"when the draft was sent, run 'broodbook build' first, which makes the record; or else copy {DRAFTS} from the "
    "book that built the draft."
)
NO_PARAGRAPH = "Its paragraph cannot be found in the book without the draft's record."
NEAR = 400
"""Signs between a change and words of the book that may be the same change, already made."""


def without_those_made(signs: list[Sign], draft: Draft) -> tuple[list[Sign], list[Change]]:
    """The signs with those tracked changes accepted that the book already has, and these changes."""
    book = _bare("".join(each.text for each in draft.paragraphs)) + OPENING
    sent = _bare(spelled([sign for sign in signs if not sign.inserted])) + OPENING
    made = [
        change
        for change in changes_in(signs)
        if not change.partner and not change.neighbors and _is_made(change, signs, sent, book)
    ]
    for change in made:
        change.status = "applied"
    struck = {sign for change in made for sign in change.struck}
    typed = {each.sign for change in made for each in change.typed}
    return [replace(sign, inserted=None) if sign in typed else sign for sign in signs if sign not in struck], made


def _is_made(change: Change, signs: list[Sign], sent: str, book: str) -> bool:
    """Whether the book has its words, amid those of its paragraph, more often than the draft had."""
    new = _bare(spelled([each.sign for each in change.typed]))
    lefts = _readings(signs[max(0, change.order - CONTEXT) : change.order])
    rights = _readings(signs[change.end : change.end + CONTEXT])
    for left, right in product(lefts, rights):
        left, right = left[max(0, left.rfind(OPENING)) :], "".join(right.partition(OPENING)[:2])
        is_whole = new.startswith(OPENING) and right in OPENING
        words = new + OPENING if is_whole else left + new + right
        if (new or right not in OPENING or not change.struck[0].shape) and book.count(words) > sent.count(words):
            return True
    return False


def _readings(signs: list[Sign]) -> set[str]:
    """With all changes rejected, and with all accepted."""
    views = [sign for sign in signs if not sign.inserted], [sign for sign in signs if not sign.deleted]
    return {_bare(spelled(view)) for view in views}


def _bare(text: str) -> str:
    return unquoted(text).replace(" ", "")


def without_differences(changes: list[Change], signs: list[Sign], placer: Placer) -> list[Change]:
    """A difference may be the author's later work, and must not be undone. Refuses the changes that rest on one."""
    found = {sign.paragraph for sign in signs if sign.was >= 0}
    differences = [each for each in changes if each.author == UNTRACKED.author]
    unlisted = set()
    for change in changes:
        first = next((sign for sign in change.struck if sign.inserted in (None, UNTRACKED)), None)
        if (first or _sign_before(signs, change)).paragraph not in found:
            change.refuse("unplaced", NO_PARAGRAPH)
            change.place = Place()
            unlisted |= {change} if change.author == UNTRACKED.author else set()
        elif change.author != UNTRACKED.author and any(_repeats(change, each) for each in differences):
            change.refuse("conflict", "The book already has such words here.")
    for difference in differences:
        lost, gained = difference.struck, [each.sign for each in difference.typed]
        numbers = [sign.was for sign in lost] or [difference.typed[0].after]
        in_prose = OPENING not in spelled(lost + gained) and any(map(placer.is_authors, numbers))
        for change in difference.neighbors:
            if in_prose:
                change.refuse("conflict", "The book has other words here than this draft had.")
            elif OPENING in spelled(gained):
                change.refuse("unplaced", NO_PARAGRAPH)
            else:
                refusal = placer.number_in(numbers) or RefusedError("conflict", "The book prints other words here.")
                change.refuse(refusal.status, refusal.reason)
        difference.kind, difference.partner = "", None
        difference.refuse("unplaced", "It was changed either in Word with tracking off, or since then in the book.")
        if not in_prose:
            unlisted.add(difference)
    return [change for change in changes if change not in unlisted]


def _sign_before(signs: list[Sign], change: Change) -> Sign:
    """The last that the Word file had before it was reviewed."""
    earlier = (signs[order] for order in range(change.order - 1, -1, -1))
    return next((sign for sign in earlier if sign.inserted in (None, UNTRACKED) and sign.paragraph >= 0), Sign("", -2))


def _repeats(change: Change, difference: Change) -> bool:
    """Whether it types what the book has gained nearby."""
    is_near = difference.order - NEAR < change.end and change.order < difference.end + NEAR
    typed, gained = (unquoted(text).strip() for text in (change.new, difference.old))
    only_adds = change.old.strip() in change.new and change.old != change.new
    if not (is_near and typed and gained and only_adds) or change.partner:
        return False
    return 2 * len(gained) > len(typed) - len(change.old) and fuzz.partial_ratio(typed, gained) >= ALIKE
