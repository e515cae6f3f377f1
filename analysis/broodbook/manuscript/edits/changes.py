"""Gathers marked signs into changes: what one person did at one place."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby
from typing import Literal

from broodbook.manuscript.edits.letters import OPENING, unquoted
from broodbook.manuscript.edits.signs import Sign, paragraphs_in, spelled
from broodbook.manuscript.word.markup import Revision

Status = Literal["applicable", "applied", "computed", "conflict", "unplaced"]
CONTEXT = 36
"""Letters shown on each side of a change."""
SHORTEST_MOVE = 20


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
    changes: list[Change] = []
    last_kept, follows = -1, []
    for sign in signs:
        follows.append(last_kept)
        last_kept = max(last_kept, sign.was)
    for start, end in _stretches(signs):
        by_author: dict[str, Change] = {}

        for order, sign in enumerate(signs[start:end], start):
            typist, striker = (
                who and by_author.setdefault(who.author, Change(who.author, date=who.date, order=order))
                for who in (sign.inserted, sign.deleted)
            )
            if striker and striker is not typist:
                striker.struck.append(sign)
            if typist and striker is not typist:
                typist.typed.append(Typed(sign, order, follows[order], striker))
        found = [change for change in by_author.values() if change.struck or change.typed]
        for change in found:
            _describe(change, signs[max(0, start - 4 * CONTEXT) : start], signs[end : end + 4 * CONTEXT])
            change.neighbors = [other for other in found if other is not change]
        changes += found
    _pair_moves(changes)
    return changes


def _stretches(signs: list[Sign]) -> Iterator[tuple[int, int]]:
    """Runs of marked signs. A paragraph that was only deleted stands alone, so that it does not hold up the others."""
    kinds: list[object] = []
    paragraphs = paragraphs_in(signs)
    added = [all(sign.inserted for sign in each) for each in paragraphs]
    for index, paragraph in enumerate(paragraphs):
        if all(sign.deleted for sign in paragraph) and not any(added[max(0, index - 1) : index + 2]):
            kinds += ["cells" if paragraph[0].column is not None else index + 1] * len(paragraph)
        else:
            kinds += [(sign.inserted or sign.deleted) and ("format" if sign.restyles else "text") for sign in paragraph]
    start = 0
    for kind, run in groupby(kinds):
        end = start + len(list(run))
        if kind:
            yield start, end
        start = end


def _describe(change: Change, before: list[Sign], after: list[Sign]) -> None:
    typed = [each.sign for each in change.typed]
    change.old, change.new = _shown(change.struck), _shown(typed)
    if typed and typed[0].restyles:
        was, now = (frozenset().union(*(sign.styles for sign in side)) for side in (change.struck, typed))
        change.kind = format_change(was, now) or "formatted"
    elif OPENING in (change.old, change.new):
        change.kind = "paragraph split" if change.new == OPENING else "paragraphs joined"
    left = spelled([sign for sign in before if not sign.inserted]).rpartition(OPENING)[2]
    right = spelled([sign for sign in after if not sign.inserted]).partition(OPENING)[0]
    change.before = left if len(left) <= CONTEXT else "… " + left[-CONTEXT:].split(" ", 1)[-1]
    change.after = right if len(right) <= CONTEXT else right[:CONTEXT].rsplit(" ", 1)[0] + " …"
    if (change.struck or typed)[0].text == OPENING and not change.kind:
        change.before = ""


def format_change(before: frozenset[str], after: frozenset[str]) -> str:
    made = [f"made {each}" for each in sorted(after - before)]
    return ", ".join(made + [f"no longer {each}" for each in sorted(before - after)])


def _shown(signs: list[Sign]) -> str:
    text = spelled(signs)
    return text.removeprefix(OPENING) or text


def _pair_moves(changes: list[Change]) -> None:
    """By the name that Word gave a move, or else by its words, as when it was cut and pasted."""

    def names(revisions: list[Revision | None], text: str) -> list[str]:
        words = " ".join(unquoted(text).split())
        moves = {each.move for each in revisions if each and each.move}
        return [words] * (len(words) >= SHORTEST_MOVE or bool(moves)) + sorted(moves)

    sources: dict[tuple[str, str], list[Change]] = {}
    for change in (each for each in changes if not each.kind):
        for name in names([sign.deleted for sign in change.struck], change.old):
            sources.setdefault((change.author, name), []).append(change)
    for change in (each for each in changes if not each.kind):
        wanted = names([each.sign.inserted for each in change.typed], change.new)
        found = (each for name in wanted for each in sources.get((change.author, name), ()))
        source = next((each for each in found if each is not change and not each.partner), None)
        if source and not change.partner:
            change.partner, source.partner = source, change
            change.kind, source.kind = "moved here", "moved from here"
