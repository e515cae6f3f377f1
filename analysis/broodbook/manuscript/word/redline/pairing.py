"""Finds what became of each block, row and word of an earlier draft."""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from difflib import SequenceMatcher
from itertools import accumulate
from typing import TypeVar

from broodbook.manuscript.word.redline.blocks import Block, Paragraph, Row

Unit = TypeVar("Unit", bound=Block | Row)
LEAST_LIKENESS = 0.35
"""Of a block and an edited copy. With less, one was deleted and the other inserted."""
MOST_COMPARISONS = 100_000
"""Of one stretch of blocks with another. Beyond this, only those that have not changed are paired."""
LONG_PARAGRAPH = 2_000  # words, gaps and signs


def paired(earlier: Sequence[Unit], new: Sequence[Unit]) -> Iterator[tuple[Unit | None, Unit | None]]:
    """All of both, in order. Stocks' chapters are much alike, so only what stands once in each draft is a landmark."""
    numbers: dict[Hashable, int] = {}
    before, now = ([numbers.setdefault(each.content, len(numbers)) for each in side] for side in (earlier, new))
    if before == now:
        yield from zip(earlier, new, strict=True)
        return
    counts = Counter(before), Counter(now)
    landmarks = [
        [at for at, number in enumerate(side) if counts[0][number] == counts[1][number] == 1] for side in (before, now)
    ]
    matches = _matches([before[at] for at in landmarks[0]], [now[at] for at in landmarks[1]])
    pairs, start, other_start = [], 0, 0
    for end, other_end in [*((landmarks[0][i], landmarks[1][j]) for i, j in matches), (len(earlier), len(new))]:
        if (end - start) * (other_end - other_start) > MOST_COMPARISONS:
            between = _matches(before[start:end], now[other_start:other_end])
        else:
            between = _likeliest(earlier[start:end], new[other_start:other_end])
        pairs += [*((start + i, other_start + j) for i, j in between), (end, other_end)]
        start, other_start = end + 1, other_end + 1
    start = other_start = 0
    for end, other_end in pairs:
        yield from ((each, None) for each in earlier[start:end])
        yield from ((None, each) for each in new[other_start:other_end])
        if end < len(earlier):
            yield earlier[end], new[other_end]
        start, other_start = end + 1, other_end + 1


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


def _matches(before: list[int], now: list[int]) -> list[tuple[int, int]]:
    runs = SequenceMatcher(None, before, now).get_matching_blocks()
    return [(i + step, j + step) for i, j, length in runs for step in range(length)]


def _likeliest(earlier: Sequence[Unit], new: Sequence[Unit]) -> list[tuple[int, int]]:
    """The pairs, in order, with the most likeness in all."""
    best = [[0.0] * (len(new) + 1) for _ in range(len(earlier) + 1)]  # of what is left from these two on
    for i in reversed(range(len(earlier))):
        for j in reversed(range(len(new))):
            best[i][j] = max(best[i + 1][j], best[i][j + 1], best[i + 1][j + 1] + _likeness(earlier[i], new[j]))
    pairs, i, j = [], 0, 0
    while i < len(earlier) and j < len(new):
        if (likeness := _likeness(earlier[i], new[j])) and best[i][j] == best[i + 1][j + 1] + likeness:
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
