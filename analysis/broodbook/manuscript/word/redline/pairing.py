"""Finds what became of each block, row and word of an earlier draft."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from difflib import SequenceMatcher
from itertools import accumulate
from typing import TypeVar

from broodbook.manuscript.word.redline.blocks import Block, Paragraph, Row

Unit = TypeVar("Unit", bound=Block | Row)
LEAST_LIKENESS = 0.35
"""Of a block and an edited copy. With less, one was deleted and the other inserted."""
MOST_COMPARISONS = 100_000
"""Of one stretch of blocks with another. Beyond this, it is first split at blocks that have not changed."""
LONG_PARAGRAPH = 2_000  # words, gaps and signs


def paired(earlier: Sequence[Unit], new: Sequence[Unit]) -> Iterator[tuple[Unit | None, Unit | None]]:
    """All of both, in order."""
    return _between(earlier, new, _landmarks(earlier, new, _stays_put), _paired_closely)


def _paired_closely(earlier: Sequence[Unit], new: Sequence[Unit]) -> Iterator[tuple[Unit | None, Unit | None]]:
    if [each.content for each in earlier] == [each.content for each in new]:
        return zip(earlier, new, strict=True)
    if len(earlier) * len(new) <= MOST_COMPARISONS:
        return _between(earlier, new, _likeliest(earlier, new), _unpaired)
    if landmarks := _landmarks(earlier, new, lambda _: True):
        return _between(earlier, new, landmarks, _paired_closely)
    return _unpaired(earlier, new)


def _unpaired(earlier: Sequence[Unit], new: Sequence[Unit]) -> Iterator[tuple[Unit | None, Unit | None]]:
    yield from ((each, None) for each in earlier)
    yield from ((None, each) for each in new)


def _between(
    earlier: Sequence[Unit],
    new: Sequence[Unit],
    pairs: list[tuple[int, int]],
    pair_the_rest: Callable[[Sequence[Unit], Sequence[Unit]], Iterator[tuple[Unit | None, Unit | None]]],
) -> Iterator[tuple[Unit | None, Unit | None]]:
    start = new_start = 0
    for at, new_at in pairs:
        yield from pair_the_rest(earlier[start:at], new[new_start:new_at])
        yield earlier[at], new[new_at]
        start, new_start = at + 1, new_at + 1
    yield from pair_the_rest(earlier[start:], new[new_start:])


def _stays_put(unit: Block | Row) -> bool:
    """As pages fill, tables and figures change places with the text, but never leave their chapter."""
    return isinstance(unit, Row) or unit.shape == "heading 1"


def _landmarks(
    earlier: Sequence[Unit], new: Sequence[Unit], may_serve: Callable[[Block | Row], bool]
) -> list[tuple[int, int]]:
    """Those that stand just once in each draft, since stocks' chapters are much alike."""
    places = []
    for side in (earlier, new):
        counts = Counter(each.content for each in side if may_serve(each))
        places.append(
            {each.content: at for at, each in enumerate(side) if may_serve(each) and counts[each.content] == 1}
        )
    before, now = (list(each) for each in places)
    runs = SequenceMatcher(None, before, now).get_matching_blocks()
    return [(places[0][each], places[1][each]) for start, _, length in runs for each in before[start : start + length]]


def changed_stretches(earlier: Paragraph, new: Paragraph) -> list[tuple[range, range]]:
    """The letters that went, with those that came in their place. A gap between two changes joins them."""
    before, now = earlier.words(), new.words()
    starts, new_starts = ([0, *accumulate(len(word) for word, _ in side)] for side in (before, now))
    stretches: list[tuple[range, range]] = []
    for kind, i, i_end, j, j_end in SequenceMatcher(None, before, now, len(now) > LONG_PARAGRAPH).get_opcodes():
        if kind == "equal":
            continue
        start, new_start = starts[i], new_starts[j]
        if stretches and earlier.text[stretches[-1][0].stop : start].isspace():
            start, new_start = (each.start for each in stretches.pop())
        stretches.append((range(start, starts[i_end]), range(new_start, new_starts[j_end])))
    return stretches


def _likeliest(earlier: Sequence[Unit], new: Sequence[Unit]) -> list[tuple[int, int]]:
    """The pairs, in order, that leave the least to be marked."""
    gains = [[_likeness(before, now) * min(before.weight, now.weight) for now in new] for before in earlier]
    best = [[0.0] * (len(new) + 1) for _ in range(len(earlier) + 1)]  # of what is left from these two on
    for i in reversed(range(len(earlier))):
        for j in reversed(range(len(new))):
            best[i][j] = max(best[i + 1][j], best[i][j + 1], best[i + 1][j + 1] + gains[i][j])
    pairs, i, j = [], 0, 0
    while i < len(earlier) and j < len(new):
        if gains[i][j] and best[i][j] == best[i + 1][j + 1] + gains[i][j]:
            pairs.append((i, j))
            i, j = i + 1, j + 1
        elif best[i][j] == best[i + 1][j]:
            i += 1
        else:
            j += 1
    return pairs


def _likeness(earlier: Block | Row, new: Block | Row) -> float:
    """From 0 to 1."""
    if earlier.shape != new.shape:
        return 0
    if earlier.content == new.content:
        return 1
    shares = [2 * len(a & b) / (len(a) + len(b) or 1) for a, b in zip(earlier.clues, new.clues, strict=True)]
    return 0.45 * (max(shares) + sum(shares) / len(shares)) if max(shares) >= LEAST_LIKENESS else 0
