"""Compares a reviewed file with its draft, so that what was changed with tracking off is marked like the rest."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from difflib import SequenceMatcher
from itertools import accumulate

from rapidfuzz import fuzz, process
from rapidfuzz.distance import Indel

from broodbook.manuscript.edits.draft import Draft
from broodbook.manuscript.edits.letters import OPENING, STYLES, unquoted, word_spans
from broodbook.manuscript.edits.signs import Sign, paragraphs_in, spelled
from broodbook.manuscript.word.markup import Reviewed, Revision

UNTRACKED = Revision("(tracking off)")
FEW_PARAGRAPHS = 6
"""So many are compared word by word as one text, which finds those that were split or joined."""
ALIKE = 60
"""Out of 100, for a paragraph to be taken for another's new wording."""
Paragraphs = list[list[Sign]]


def compared(signs: list[Sign], reviewed: Reviewed, draft: Draft, is_sure: bool) -> list[Sign]:
    """The signs, each with its place in the draft, and among them what the draft had and the file has lost."""
    sent = list(_signs_of(draft))
    kept = [sign for sign in signs if not sign.inserted]
    for old, new in _pairs(sent, paragraphs_in(kept), is_sure):
        _match(old, new, is_sure)
    letters = [sign for paragraph in sent for sign in paragraph]
    marked: list[Sign] = []
    following = 0
    for sign in [*signs, Sign("", was=len(letters))]:
        if sign.was > following:
            marked += [each for each in letters[following : sign.was] if each.deleted]
        if sign.was >= 0:
            following = sign.was + 1
        marked.append(sign)
    return _with_formats(marked[:-1], letters, reviewed, is_sure)


def _signs_of(draft: Draft) -> Iterator[list[Sign]]:
    starts = accumulate((len(each.text) for each in draft.paragraphs), initial=0)
    for paragraph, start in zip(draft.paragraphs, starts, strict=False):
        signs = [Sign(letter, was=place) for place, letter in enumerate(paragraph.text, start)]
        signs[0].column = paragraph.column
        for style, places in paragraph.styles.items():
            for place in places:
                signs[place].styles |= {style}
        yield signs


def _pairs(old: Paragraphs, new: Paragraphs, is_sure: bool) -> Iterator[tuple[list[Sign], list[Sign]]]:
    """Each stretch of the draft, with what has become of it."""
    keys = ([(each[0].column, unquoted(spelled(each))) for each in side] for side in (old, new))
    for same, olds, news in _stretches(old, new, *keys):
        columns = [each[0].column for each in olds]
        if same or (is_sure and None not in columns and columns == [each[0].column for each in news]):
            yield from zip(olds, news, strict=True)
        elif is_sure and _are_few(olds, news):
            yield _joined(olds), _joined(news)
        else:
            yield from _likely_pairs(olds, news, is_sure)


def _likely_pairs(old: Paragraphs, new: Paragraphs, is_sure: bool) -> Iterator[tuple[list[Sign], list[Sign]]]:
    texts = [spelled(each) for each in old]
    nearest = (process.extractOne(spelled(each), texts, scorer=fuzz.ratio, score_cutoff=ALIKE) for each in new)
    for same, olds, news in _stretches(old, new, list(range(len(old))), [-1 if not n else n[2] for n in nearest]):
        if same or (is_sure and len(olds) == len(news) == 1):
            yield from zip(olds, news, strict=True)
        else:
            yield from ((_joined(olds), []), ([], _joined(news)))


def _stretches(
    old: Paragraphs, new: Paragraphs, old_keys: Sequence[Hashable], new_keys: Sequence[Hashable]
) -> Iterator[tuple[bool, Paragraphs, Paragraphs]]:
    """Those whose keys are the same, and those between them, in turn."""
    old_end = new_end = 0
    for old_start, new_start, size in Indel.opcodes(old_keys, new_keys).as_matching_blocks():
        if (old_start, new_start) != (old_end, new_end):
            yield False, old[old_end:old_start], new[new_end:new_start]
        old_end, new_end = old_start + size, new_start + size
        if size:
            yield True, old[old_start:old_end], new[new_start:new_end]


def _are_few(old: Paragraphs, new: Paragraphs) -> bool:
    return max(len(old), len(new)) <= FEW_PARAGRAPHS and len({each[0].column for each in (*old, *new)}) == 1


def _joined(paragraphs: Paragraphs) -> list[Sign]:
    return [sign for paragraph in paragraphs for sign in paragraph]


def _match(old: list[Sign], new: list[Sign], is_sure: bool) -> None:
    """Gives the new signs their places in the draft, and marks what differs."""
    old_end = new_end = 0
    texts = spelled(old), spelled(new)
    whole = [(0, 0, len(old))] if texts[0] == texts[1] else None
    for old_start, new_start, size in whole or _same_stretches(*texts, 2 if is_sure else 4):
        lost, gained = old[old_end:old_start], new[new_end:new_start]
        updated = bool(lost and gained) and all(sign.in_field for sign in gained)
        if not updated and spelled(lost + gained).strip(" "):
            for sign in lost:
                sign.deleted = UNTRACKED
            for sign in gained:
                sign.inserted = UNTRACKED
        elif lost:  # spaces or a field's new number
            for place, sign in enumerate(gained):
                sign.was = lost[min(place, len(lost) - 1)].was
        old_end, new_end = old_start + size, new_start + size
        for before, sign in zip(old[old_start:old_end], new[new_start:new_end], strict=True):
            sign.was = before.was


def _same_stretches(old: str, new: str, fewest_words: int) -> list[tuple[int, int, int]]:
    """Where each begins in both texts, and its size; the last is empty. Stray words amid changes are left out."""
    old, new = unquoted(old), unquoted(new)
    found = [[0, 0, len(old)]] if old == new else [list(each) for each in same_words(old, new)]
    for before, after in zip(found, [*found[1:], [len(old), len(new), 0]], strict=False):
        _slide_to_opening(before, after, old, new)

    def is_telling(start: int, other: int, size: int) -> bool:
        words = old[start : start + size]
        at_edge = start == other == 0 or (start + size, other + size) == (len(old), len(new))
        return at_edge or len(words.split()) >= fewest_words or (OPENING in words and fewest_words <= 2)

    return [(a, b, size) for a, b, size in found if size and is_telling(a, b, size)] + [(len(old), len(new), 0)]


def _slide_to_opening(before: list[int], after: list[int], old: str, new: str) -> None:
    """A paragraph that begins or ends as its neighbor does was added or removed whole, not cut from the two."""
    for text, side in ((old, 0), (new, 1)):
        start, end = before[side] + before[2], after[side]
        if before[1 - side] + before[2] != after[1 - side] or OPENING not in text[start:end] or not after[2]:
            continue
        back = start - text.rfind(OPENING, 0, start + 1)
        on = text.index(OPENING, start) - start
        if back <= before[2] and text[start - back : start] == text[end - back : end]:
            shift = -back
        else:
            shift = on if on <= after[2] and text[start : start + on] == text[end : end + on] else 0
        before[2] += shift
        after[:] = after[0] + shift, after[1] + shift, after[2] - shift


def same_words(old: str, new: str) -> Iterator[tuple[int, int, int]]:
    """Where each stretch of words that two texts share begins in them, and how many letters it has."""
    old_spans, new_spans = word_spans(old), word_spans(new)
    old_words, new_words = [old[a:b] for a, b in old_spans], [new[a:b] for a, b in new_spans]
    for first, other, count in SequenceMatcher(None, old_words, new_words, autojunk=False).get_matching_blocks()[:-1]:
        yield old_spans[first][0], new_spans[other][0], old_spans[first + count - 1][1] - old_spans[first][0]


def _with_formats(signs: list[Sign], sent: list[Sign], reviewed: Reviewed, is_sure: bool) -> list[Sign]:
    """Each letter whose format was changed, struck and typed again."""
    tracked = {
        (each.at.paragraph, each.at.offset + place): Revision(each.author, each.date)
        for each in reviewed.others
        if each.what == "format" and each.at and (each.before ^ each.after).intersection(STYLES)
        for place in range(len(each.text))
    }
    marked: list[Sign] = []
    for sign in signs:
        who = tracked.get((sign.paragraph, sign.offset)) if tracked else None
        if not who and is_sure and sign.was >= 0 and sign.styles != sent[sign.was].styles and not sign.in_field:
            who = UNTRACKED if sign.text.strip() or (marked and marked[-1].restyles) else None
        if who and sign.was >= 0 and not sign.deleted:
            marked.append(replace(sign, styles=sent[sign.was].styles, deleted=who, restyles=True))
            sign = replace(sign, inserted=who, was=-1, restyles=True)
        marked.append(sign)
    return marked
