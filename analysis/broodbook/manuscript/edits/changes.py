"""Gathers marked signs into changes: what one person did at one place."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import accumulate, groupby
from typing import Literal

from rapidfuzz import fuzz

from broodbook.manuscript.edits.comparing import UNTRACKED
from broodbook.manuscript.edits.letters import OPENING, unquoted
from broodbook.manuscript.edits.signs import Sign, paragraphs_in, spelled

Status = Literal["applicable", "applied", "computed", "conflict", "unplaced"]
CONTEXT = 36
"""Letters shown on each side of a change."""
SHORTEST_MOVE, ALIKE = 20, 80
"""Letters, and their likeness out of 100, for words struck here and typed there to count as moved."""


@dataclass(frozen=True)
class Place:
    """In a file as it was when the draft was built."""

    file: str = ""
    text: str = ""
    offset: int = 0


@dataclass(frozen=True)
class Typed:
    sign: Sign
    order: int
    after: int
    """The letter of the draft that it follows."""
    struck_by: "Change | None"
    within: str = ""
    """The shape of the draft's paragraph that it is in, or follows."""


@dataclass(eq=False)
class Change:
    author: str
    old: str = ""
    new: str = ""
    before: str = ""
    after: str = ""
    """These two are the words around it."""
    kind: str = ""
    """Such as "moved" or "made italic", where the words do not tell."""
    date: str = ""
    status: Status = "applicable"
    reason: str = ""
    place: Place | None = None
    order: int = 0
    end: int = 0
    """These two are its place among the signs."""
    struck: list[Sign] = field(default_factory=list)
    typed: list[Typed] = field(default_factory=list)
    neighbors: list["Change"] = field(default_factory=list)
    """Those of others that it touches."""
    partner: "Change | None" = None
    """The other half of a move."""

    def refuse(self, status: Status, reason: str) -> None:
        """The first reason stands. A move is made whole or not at all."""
        for each in (self, self.partner):
            if each and each.status == "applicable":
                each.status, each.reason = status, reason


def changes_in(signs: list[Sign]) -> list[Change]:
    follows = list(accumulate((sign.was for sign in signs), max, initial=-1))
    openings = [(order, sign.shape) for order, sign in enumerate(signs) if sign.shape and not sign.inserted]
    changes: list[Change] = []
    for stretch in _stretches(signs):
        above = bisect_left(openings, (stretch.start, ""))
        changes += _changes_of(signs, stretch, follows, openings[above - 1][1] if above else "")
    _pair_moves(changes)
    return changes


def _changes_of(signs: list[Sign], stretch: range, follows: list[int], within: str) -> list[Change]:
    """One for each unbroken run of signs that a person typed or struck. What they did both to is left out."""
    going_on: dict[str, Change] = {}
    found: list[Change] = []
    for order in stretch:
        sign = signs[order]
        going_on = {
            who.author: going_on.get(who.author) or Change(who.author, date=who.date, order=order)
            for who in (sign.inserted, sign.deleted)
            if who
        }
        typist, striker = (going_on[who.author] if who else None for who in (sign.inserted, sign.deleted))
        if striker and striker is not typist:
            striker.struck.append(sign)
        if typist and striker is not typist:
            typist.typed.append(Typed(sign, order, follows[order], striker, within))
        for change in going_on.values():
            found += [change] * (change.order == order)
            change.end = order + 1
    found = [change for change in found if change.struck or change.typed]
    for change in found:
        _describe(
            change,
            signs[max(0, change.order - 4 * CONTEXT) : change.order],
            signs[change.end : change.end + 4 * CONTEXT],
        )
        change.neighbors = [other for other in found if other.order <= change.end and change.order <= other.end]
        change.neighbors.remove(change)
    return found


def _stretches(signs: list[Sign]) -> Iterator[range]:
    """Runs of marked signs. A paragraph that was only added or only removed stands alone; so do a table's rows."""
    paragraphs = paragraphs_in(signs)
    added = [all(sign.inserted for sign in each) for each in paragraphs]
    removed = [all(sign.deleted for sign in each) for each in paragraphs]
    kinds: list[object] = []
    for index, paragraph in enumerate(paragraphs):
        near = slice(max(0, index - 1), index + 2)
        if (added[index] or removed[index]) and not (any(added[near]) and any(removed[near])):
            kinds += ["cells" if paragraph[0].column is not None else index + 1] * len(paragraph)
        else:
            kinds += [(sign.inserted or sign.deleted) and ("format" if sign.restyles else "text") for sign in paragraph]
    start = 0
    for kind, run in groupby(kinds):
        end = start + len(list(run))
        if kind:
            yield range(start, end)
        start = end


def _describe(change: Change, before: list[Sign], after: list[Sign]) -> None:
    typed = [each.sign for each in change.typed]
    change.old, change.new = _shown(change.struck), _shown(typed)
    if typed and typed[0].restyles:
        was, now = (frozenset().union(*(sign.styles for sign in side)) for side in (change.struck, typed))
        change.kind = format_change(was, now) or "formatted"
    elif OPENING in (change.old, change.new):
        change.kind = "paragraph split" if change.new == OPENING else "paragraphs joined"
    in_insertion = bool(change.struck) and not any(map(_stood, change.struck)) and change.author != UNTRACKED.author
    seen = (lambda sign: not sign.deleted) if in_insertion else _stood
    left = spelled(list(filter(seen, before))).rpartition(OPENING)[2]
    right = spelled(list(filter(seen, after))).partition(OPENING)[0]
    change.before = left if len(left) <= CONTEXT else "… " + left[-CONTEXT:].split(" ", 1)[-1]
    change.after = right if len(right) <= CONTEXT else right[:CONTEXT].rsplit(" ", 1)[0] + " …"
    if (change.struck or typed)[0].text == OPENING and not change.kind:
        change.before = ""


def _stood(sign: Sign) -> bool:
    """Whether the reviewer's file shows it with all tracked changes rejected."""
    return sign.inserted in (None, UNTRACKED) and sign.deleted != UNTRACKED


def format_change(before: frozenset[str], after: frozenset[str]) -> str:
    made = [f"made {each}" for each in sorted(after - before)]
    return ", ".join(made + [f"no longer {each}" for each in sorted(before - after)])


def _shown(signs: list[Sign]) -> str:
    text = spelled(signs)
    return text.removeprefix(OPENING) or text


def _pair_moves(changes: list[Change]) -> None:
    """By their words, as when they were cut and pasted and perhaps touched up; or by the name that Word gave a move."""
    plain = [each for each in changes if not each.kind]
    for least in (100, ALIKE, 0):
        for arrival in (each for each in plain if each.typed and not each.partner):
            source = next((each for each in plain if _is_move(each, arrival, least)), None)
            if source:
                arrival.partner, source.partner = source, arrival
                arrival.kind, source.kind = "moved here", "moved from here"


def _is_move(source: Change, arrival: Change, least: int) -> bool:
    if source.author != arrival.author or source is arrival or source.partner or not source.struck:
        return False
    left, came = source.struck[0].deleted, arrival.typed[0].sign.inserted
    is_named = bool(left and came and left.move and left.move == came.move)
    if not is_named and (not least or len(source.old) < SHORTEST_MOVE or source.new or arrival.old):
        return False
    return fuzz.ratio(unquoted(source.old).strip(), unquoted(arrival.new).strip(), score_cutoff=least) >= least
