"""Finds where each change belongs in a chapter as it is today, and whether it is there already."""

from bisect import bisect_left
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from difflib import SequenceMatcher
from itertools import combinations

from rapidfuzz.distance import Indel

from broodbook.manuscript.edits.changes import Change
from broodbook.manuscript.edits.letters import OPENING, Letter, text_of, tidied, word_spans, words_of
from broodbook.manuscript.edits.placing import Source, Splice

CONTEXT = 5
"""So many words around a change must be as they were, for its place to be certain."""
Taken = frozenset[Change]


@dataclass(frozen=True)
class Piece:
    letter: Letter
    typed_by: Change | None = None
    struck_by: Change | None = None

    def shows(self, taken: Collection[Change]) -> bool:
        return (self.typed_by is None or self.typed_by in taken) and self.struck_by not in taken


@dataclass(eq=False)
class Site:
    """Whole words of a source, with all that one reviewed file does to them."""

    source: Source
    start: int
    end: int
    pieces: list[Piece]
    changes: list[Change]
    taken: Taken = field(default_factory=frozenset)
    """The changes that today's text has."""
    now: tuple[int, int] | None = None
    """Its letters in today's text; None if that has changed here."""

    def letters(self, taken: Collection[Change]) -> list[Letter]:
        return [piece.letter for piece in self.pieces if piece.shows(taken)]

    def edited(self, today: Sequence[Letter], wanted: Collection[Change]) -> list[Letter]:
        """What takes the place of its letters of today."""
        assert self.now
        old = today[self.now[0] : self.now[1]]
        present, taken, new = iter(old), self.taken | set(wanted), []
        for piece in self.pieces:
            letter = next(present) if piece.shows(self.taken) else piece.letter
            new += [letter] * piece.shows(taken)
        return new

    def choices(self) -> list[Taken]:
        """The changes that it might have, with all of them first and then the fewest."""
        sizes = range(len(self.changes) if len(self.changes) <= 6 else 2)
        some = (each for size in sizes for each in combinations(self.changes, size))
        return [frozenset(self.changes), *map(frozenset, some)]


def sites_of(splices: list[Splice]) -> Iterator[Site]:
    """Of one source and one reviewed file."""
    group: list[Splice] = []
    start = end = 0
    for (first, last), splice in sorted(((_whole_words(each), each) for each in splices), key=lambda pair: pair[0]):
        touches = any(splice.change in each.change.neighbors for each in group) or first == last or start == end
        if group and (first > end or (first == end and not touches)):
            yield _site(group, start, end)
            group = []
        start, end = (start, max(end, last)) if group else (first, last)
        group.append(splice)
    if group:
        yield _site(group, start, end)


def _whole_words(splice: Splice) -> tuple[int, int]:
    letters, start, end = splice.source.letters, splice.start, splice.end
    first, last = max(0, start - 40), end + 40
    before, after = text_of(letters[first:start]), text_of(letters[end:last])
    for middle in (text_of(letters[splice.start : splice.end]), text_of([each.letter for each in splice.additions])):
        for a, b in word_spans(before + middle + after):
            if a < len(before) < b:
                start = min(start, first + a)
            if a < len(before + middle) < b:
                end = max(end, splice.end + b - len(before + middle))
    return start, end


def _site(splices: list[Splice], start: int, end: int) -> Site:
    source = splices[0].source
    strikers = {index: each.change for each in splices for index in range(each.start, each.end)}
    rows = [((index, 1, 0), Piece(source.letters[index], None, strikers.get(index))) for index in range(start, end)]
    for splice in splices:
        rows += [
            ((each.at, 0, each.order), Piece(each.letter, splice.change, each.struck_by)) for each in splice.additions
        ]
    pieces = [piece for _, piece in sorted(rows, key=lambda row: row[0])]
    changes = [each.change for each in splices] + [piece.struck_by for piece in pieces if piece.struck_by]
    return Site(source, start, end, pieces, list(dict.fromkeys(changes)))


def locate(sites: list[Site], today: list[Letter]) -> None:
    """Sets `taken` and `now` of sites that are in one source, in order, and do not overlap."""
    taken = _nearest_choice(sites, words_of(today))
    expected, spans = _with(sites, taken)
    old, new = _Words(expected), _Words(today)
    blocks = SequenceMatcher(None, old.words, new.words, autojunk=False).get_matching_blocks()
    for site, (start, end) in zip(sites, spans, strict=True):
        first, last = old.within(start, end)
        margin = 3 if any(piece.letter.block for piece in site.pieces) else 1
        shifts = [
            b - a
            for a, b, size in blocks
            if a < first
            and min(last + margin, len(old.words)) <= a + size
            and size >= min(last - first + CONTEXT, len(old.words))
        ]
        site.taken, site.now = taken[site], None
        if shifts:
            site.now = _span(site, old, new, (start, end), shifts[0])
        else:
            _locate_moved(site, sites, taken, new)


def _nearest_choice(sites: list[Site], today: list[str]) -> dict[Site, Taken]:
    """The changes with which the draft's text is most like today's."""
    spelled = {site: {each: words_of(site.letters(each)) for each in site.choices()} for site in sites}
    letters = sites[0].source.letters
    edges = zip([0, *(site.end for site in sites)], [*(site.start for site in sites), len(letters)], strict=True)
    between = [words_of(letters[start:end]) for start, end in edges]

    def distance(taken: dict[Site, Taken]) -> int:
        words = list(between[0])
        for site, following in zip(sites, between[1:], strict=True):
            words += spelled[site][taken[site]] + following
        return Indel.distance(_spaced(words), today)

    authors = {change.author for site in sites for change in site.changes}
    guesses = [
        {
            site: found
            if (found := frozenset(c for c in site.changes if c.author in who)) in spelled[site]
            else frozenset()
            for site in sites
        }
        for who in (set(), authors, *({author} for author in sorted(authors)))
    ]
    taken = min(guesses, key=distance)
    for site in sites * (2 if distance(taken) else 1):
        taken[site] = min(spelled[site], key=lambda choice: (distance(taken | {site: choice}), choice != taken[site]))
        if _keys(site.letters(taken[site])) == _keys(site.letters(site.changes)) or _is_idle(site):
            taken[site] = frozenset(site.changes)
    return taken


def _is_idle(site: Site) -> bool:
    """Whether its changes print as nothing, as a second space does."""
    letters = site.source.letters
    before, after = letters[max(0, site.start - 2) : site.start], letters[site.end : site.end + 2]
    old, new = (_keys(tidied([*before, *site.letters(taken), *after])) for taken in ((), site.changes))
    return old == new


def _keys(letters: Sequence[Letter]) -> list[str]:
    return [letter.key for letter in letters]


def _spaced(words: list[str]) -> list[str]:
    """As `tidied` would leave them."""
    kept: list[str] = []
    for word in words:
        if word[0] == OPENING and kept and kept[-1] == " ":
            kept.pop()
        if word != " " or (kept and kept[-1][0] not in " \n"):
            kept.append(word)
    return kept


def _with(sites: list[Site], taken: dict[Site, Taken]) -> tuple[list[Letter], list[tuple[int, int]]]:
    """The source with these changes, and where each site then is."""
    letters, spans, cursor = list[Letter](), [], 0
    for site in sites:
        letters += site.source.letters[cursor : site.start]
        middle, cursor = site.letters(taken[site]), site.end
        spans.append((len(letters), len(letters) + len(middle)))
        letters += middle
    return letters + sites[0].source.letters[cursor:], spans


class _Words:
    """Without spaces and empty paragraphs. An opening is two words: the end of what is above, and its own shape."""

    def __init__(self, letters: list[Letter]) -> None:
        self.letters, self.words, self.starts = letters, list[str](), list[int]()
        for (start, _), word in zip(word_spans(text_of(letters)), words_of(letters), strict=True):
            if word[0] == OPENING:
                self._end_paragraph(start)
            if word != " ":
                self.words.append(word)
                self.starts.append(start)
        self._end_paragraph(len(letters))

    def _end_paragraph(self, start: int) -> None:
        if self.words and self.words[-1][0] == OPENING and self.words[-1] != "\ncell":
            del self.words[-2:], self.starts[-2:]
        self.words.append(OPENING)
        self.starts.append(start)

    def within(self, start: int, end: int) -> tuple[int, int]:
        return bisect_left(self.starts, start), bisect_left(self.starts, end)

    def places_of(self, words: list[str]) -> list[int]:
        return [
            at for at, word in enumerate(self.words) if word == words[0] and self.words[at : at + len(words)] == words
        ]


def _span(site: Site, old: _Words, new: _Words, span: tuple[int, int], shift: int) -> tuple[int, int] | None:
    """The site's letters of today, which lie as far from the word before it as they did."""
    word = old.within(*span)[0] - 1
    start = span[0] - old.starts[word] + new.starts[word + shift]
    end = start + span[1] - span[0]
    if site.taken == set(site.changes):
        return start, end
    if _keys(old.letters[old.starts[word] : span[1]]) == _keys(new.letters[new.starts[word + shift] : end]):
        return start, end
    if old.starts[word + 1] != span[0]:
        return None
    start = new.starts[word + 1 + shift]  # only the spaces before it differ, as when a second was typed
    end = start + span[1] - span[0]
    return (start, end) if _keys(old.letters[span[0] : span[1]]) == _keys(new.letters[start:end]) else None


def _locate_moved(site: Site, sites: list[Site], taken: dict[Site, Taken], new: _Words) -> None:
    """By the words around it in its own paragraph, if no other place has them, then or now."""
    if any(piece.letter.block for piece in site.pieces):
        return
    for choice in site.choices():
        expected, spans = _with(sites, taken | {site: choice})
        old, span = _Words(expected), spans[sites.index(site)]
        first, last = old.within(*span)
        top = max((index for index in range(first) if old.words[index] == OPENING), default=0)
        bottom = old.words.index(OPENING, last) + 1
        start, end = max(top, first - CONTEXT), min(bottom, last + CONTEXT)
        places = new.places_of(old.words[start:end])
        if end - start - (last - first) > CONTEXT and len(places) == len(old.places_of(old.words[start:end])) == 1:
            site.taken = choice
            site.now = _span(site, old, new, span, places[0] - start)
            return


def keeping_lines(today: list[Letter], edits: list[tuple[int, int, list[Letter]]]) -> list[Letter]:
    """Today's letters with the edits, which are in order. A line's end that an edit removes moves to the next space."""
    letters: list[Letter] = []
    cursor, owed = 0, None

    def add(more: Sequence[Letter]) -> None:
        nonlocal owed
        for letter in more:
            if owed and letter.text == " " and "\n" not in letter.source:
                letter = replace(owed, wraps=letter.wraps)
            if letter.text in (" ", OPENING):
                owed = None
            letters.append(letter)

    for start, end, new in edits:
        add(today[cursor:start])
        ends = [each for each in today[start:end] if each.text == " " and "\n" in each.source]
        lost = ends and not any(each.text == OPENING or "\n" in each.source for each in new)
        if lost and not new and letters[-1].text == " ":
            letters[-1] = replace(ends[0], wraps=letters[-1].wraps)
        elif lost and letters[-1].text != OPENING and "\n" not in letters[-1].source:
            owed = ends[0]
        add(new)
        cursor = end
    add(today[cursor:])
    return letters
