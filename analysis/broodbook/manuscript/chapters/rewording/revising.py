"""Turns edits of a passage, as a draft printed it, into entries of rewording.txt."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from difflib import SequenceMatcher
from typing import Literal, NamedTuple

from rapidfuzz.distance import Indel

from broodbook.inputs.rewording import entries_in, tidy, with_entries
from broodbook.manuscript.chapters.rewording.passage import MUST_STAY, NEEDED, PARAGRAPH, Passage
from broodbook.manuscript.chapters.rewording.slots import overtyped, slots
from broodbook.manuscript.chapters.rewording.words import likeness, sentences, straight, tokens, words

Edit = tuple[int, int, str]
"""A stretch of text, and what takes its place."""
SAME_SENTENCE = 0.7
"""The likeness from which an edited sentence is taken to have borrowed nothing from its neighbors."""


class Revision(NamedTuple):
    status: Literal["applicable", "applied", "computed", "conflict"]
    content: str
    line: int = 0
    reason: str = ""


class _Group(NamedTuple):
    """Generated sentences, and the text that stands for them."""

    span: range
    now: str


def revise(content: str, passage: Passage, edits: Iterable[Edit]) -> Revision:
    """Merges edits of `passage.printed` with what the file, whose text is `content`, has for the passage today."""
    edits = sorted(edits, key=lambda edit: edit[:2])
    stored = passage.rewordings(entries_in(content))
    today, line = passage.worded(stored), min((entry.line for entry in stored.values()), default=0)
    printed = _with_edits(passage, [])
    if fault := _spoiled(passage, edits):
        return Revision("computed", content, line, fault)
    if _is_made(printed, _with_edits(passage, edits), today):
        return Revision("applied", content, line)
    waiting = [edit for edit in edits if not _is_made(printed, _with_edits(passage, [edit]), today)]
    merged = _merged(*(tokens(text, passage.atoms) for text in (printed, today, _with_edits(passage, waiting))))
    if merged is None:
        return Revision("conflict", content, line, f"These words have been changed since. They now read: {today}")
    if straight(merged) == straight(today):
        return Revision("applied", content, line)
    groups = [each for each in _groups(passage, merged, stored) if each.now != passage.text(each.span)]
    if (not merged and passage.kind == NEEDED) or any(not now and passage.needs(span) for span, now in groups):
        return Revision("conflict", content, line, MUST_STAY)
    if fault := next(filter(None, (overtyped(passage.text(span), now) for span, now in groups)), ""):
        return Revision("computed", content, line, fault)
    unchanged = {span for span, now in groups if span in stored and passage.parts(stored)[span] == now}
    added = [passage.entry(span, now) for span, now in groups if span not in unchanged]
    content = with_entries(content, (entry for span, entry in stored.items() if span not in unchanged), added)
    return Revision("applicable", content, next((each.line for each in entries_in(content) if each in added), 0))


def _edited(parts: list[str], edits: list[Edit]) -> str:
    parts = list(parts)
    for start, end, new in reversed(edits):
        parts[start:end] = [new]
    return "".join(parts)


def _with_edits(passage: Passage, edits: list[Edit]) -> str:
    text = _edited(list(passage.printed), edits)
    text = text if passage.kind == PARAGRAPH else text.replace("\n", " ")
    return tidy(f"{passage.before}\n{text}\n{passage.after}")


def _spoiled(passage: Passage, edits: list[Edit]) -> str:
    """What is wrong, if an edit changes just a number, or leaves a part of a citation or of math."""
    printed, edited = _with_edits(passage, []), _with_edits(passage, edits)
    lost = Counter(tokens(printed, passage.atoms)) - Counter(tokens(edited, passage.atoms))
    numbers_lost = Counter(slot.key for slot in slots(printed)) - Counter(slot.key for slot in slots(edited))
    for start, end in passage.computed():
        atom = passage.printed[start:end]
        for first, last, new in edits:
            if (
                start <= first < last <= end
                and new.strip()
                and (fault := overtyped(atom, atom[: first - start] + new + atom[last - start :]))
            ):
                return fault
        if atom in lost and atom in passage.atoms:
            left = set(range(start, end)).difference(*(range(*edit[:2]) for edit in edits))
            touched = any(first < end and last > start for first, last, _ in edits)
            if (touched and left) or any(slot.kind == "year" and slot.key not in numbers_lost for slot in slots(atom)):
                return f"'{atom}' is generated whole, and cannot be changed in part."
    return ""


def _is_made(printed: str, edited: str, today: str) -> bool:
    """Whether an edit lies on the shortest way from the draft to today's wording.

    Spaces tell a deleted word from a replaced one, but blur what was typed beside another edit.
    """

    def on_the_way(cut: Callable[[str], list[str]]) -> bool:
        start, step, end = (cut(straight(text)) for text in (printed, edited, today))
        return Indel.distance(start, step) + Indel.distance(step, end) == Indel.distance(start, end)

    types_words = bool(Counter(words(straight(edited))) - Counter(words(straight(printed))))
    return on_the_way(tokens) or (types_words and on_the_way(words))


def _merged(printed: list[str], today: list[str], edited: list[str]) -> str | None:
    """Both sets of changes, or None if they touch the same words."""
    base, ours, theirs = ([straight(token) for token in each] for each in (printed, today, edited))
    stored, new = set(_changes(base, ours, today)), set(_changes(base, theirs, edited))
    for start, end, _ in new - stored:
        for other_start, other_end, _ in stored:
            inserts = start == end or other_start == other_end
            if max(start, other_start) < min(end, other_end) + inserts:
                return None
    return tidy(_edited(printed, sorted(stored | new)))


def _changes(old: list[str], new: list[str], as_typed: list[str]) -> Iterator[Edit]:
    if old == new:
        return
    for kind, start, end, first, last in SequenceMatcher(None, old, new, autojunk=False).get_opcodes():
        if kind != "equal":
            yield start, end, "".join(as_typed[first:last])


def _groups(passage: Passage, text: str, together: Iterable[range]) -> list[_Group]:
    """The text, cut as finely as can be done while each part rests only on its own generated sentences."""
    new = [
        "\n" * (number > 0 and place == 0) + sentence
        for number, paragraph in enumerate(text.split("\n"))
        for place, sentence in enumerate(sentences(paragraph))
    ]
    groups = list(_aligned(passage.sentences, new))
    spans = list(together)
    for one in groups:
        for other in groups:
            if other is not one and _borrows(passage, one, other):
                spans.append(range(min(one.span.start, other.span.start), max(one.span.stop, other.span.stop)))
    joined: list[_Group] = []
    for span, now in groups:
        within = any(each.start < span.start < each.stop for each in spans)
        if joined and (within or not span or not joined[-1].span):
            last = joined.pop()
            span, now = range(last.span.start, span.stop), f"{last.now} {now}"
        joined.append(_Group(span, now))
    return [_Group(span, tidy(now)) for span, now in _with_leading_breaks_kept(joined)]


def _with_leading_breaks_kept(groups: list[_Group]) -> list[_Group]:
    """An entry cannot start with a new paragraph, so one that would is joined to that before it."""
    for place in reversed(range(1, len(groups))):
        if groups[place].now.lstrip(" ").startswith("\n"):
            before, after = groups[place - 1], groups.pop(place)
            groups[place - 1] = _Group(range(before.span.start, after.span.stop), f"{before.now} {after.now}")
    return groups


def _aligned(old: list[str], new: list[str]) -> Iterator[_Group]:
    matcher = SequenceMatcher(None, list(map(straight, old)), list(map(straight, new)), autojunk=False)
    for _, start, end, first, last in matcher.get_opcodes():
        if first == last:
            yield from (_Group(range(index, index + 1), "") for index in range(start, end))
            continue
        tail: list[_Group] = []
        while min(end - start, last - first) > 1 and likeness(old[start], new[first]) >= SAME_SENTENCE:
            yield _Group(range(start, start + 1), new[first])
            start, first = start + 1, first + 1
        while min(end - start, last - first) > 1 and likeness(old[end - 1], new[last - 1]) >= SAME_SENTENCE:
            end, last = end - 1, last - 1
            tail.insert(0, _Group(range(end, end + 1), new[last]))
        yield _Group(range(start, end), " ".join(new[first:last]))
        yield from tail


def _borrows(passage: Passage, group: _Group, other: _Group) -> bool:
    """Whether the group has taken over a number of the other's, or a sentence that the other has lost."""
    own, others = passage.text(group.span), passage.text(other.span)
    if group.now.strip() == own:
        return False
    had, has, lent, kept = (Counter(slot.key for slot in slots(text)) for text in (own, group.now, others, other.now))
    if any(key in lent and (key not in had or key in lent - kept) for key in has - had):
        return True
    moved = (each for each in sentences(group.now) if likeness(each, own) < SAME_SENTENCE)
    return other.now.strip() != others and any(likeness(each, others) >= SAME_SENTENCE for each in moved)
