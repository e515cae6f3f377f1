"""Traces each change to the letters that printed what it changes, in a chapter or in a generated passage."""

import re
from bisect import bisect_right
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import accumulate, groupby, pairwise

from rapidfuzz.distance import Indel

from broodbook.manuscript.chapters.rewording.passage import PARAGRAPH, Passage
from broodbook.manuscript.edits.changes import Change, Place, Status, Typed
from broodbook.manuscript.edits.comparing import UNTRACKED, same_words
from broodbook.manuscript.edits.draft import SETTINGS, Draft, Live, Printed
from broodbook.manuscript.edits.letters import OBJECT, OPENING, STYLES, Block, Letter, Wrap, text_of, unquoted
from broodbook.manuscript.edits.reading import read_letters
from broodbook.manuscript.edits.signs import Sign, spelled

NUMBER_GOES_ON = re.compile(r"(\d[.,]?|(?<![\w\ufffc])[-−.])\0|\0[.,]?\d")
"""Typed signs that would read as part of the live number that \\0 stands for."""
FENCE = re.compile(r"\s*[`:~]{3,}\s*(\S*)")
IN_PROMPT = "It is in a prompt for the author. In the chapter, replace the whole author-prompt block with the answer."
FIRST_PAGES = (
    "The first pages take their title, names and dates from the settings: change those there. "
    "Their other words, such as the list of symbols, can be changed only in the final Word file."
)
NO_MOVE = (
    "Generated numbers follow the data only in their own paragraph. Move the sentences that have none, "
    "or, in the chapter, the whole block that prints these."
)
NO_NEW_BLOCK = (
    "Within generated text, a paragraph can only be added beside a paragraph, and an item beside an item. "
    "Type this in the chapter, before or after the block that prints that text."
)


@dataclass(eq=False)
class Source:
    """A chapter or a generated passage, as it was when the draft was built."""

    file: str
    letters: list[Letter]
    passage: Passage | None = None
    origin: str = ""

    @cached_property
    def indices(self) -> dict[tuple[int, bool], int]:
        """By a letter's offset, and whether it is an opening."""
        return {(letter.start, bool(letter.block)): index for index, letter in enumerate(self.letters)}

    @cached_property
    def prompts(self) -> list[range]:
        """The letters of each author-prompt block, from its opening fence to its closing one."""
        fences = [(at, found[1]) for at, each in enumerate(self.letters) if (found := FENCE.match(each.source))]
        return [range(start, end + 1) for (start, name), (end, _) in pairwise(fences) if name == "{author-prompt}"]

    def prompt_at(self, index: int) -> range | None:
        return next((each for each in self.prompts if each.start <= index < each.stop - 1), None)


@dataclass(frozen=True)
class Addition:
    at: int
    order: int
    letter: Letter
    struck_by: Change | None


@dataclass
class Splice:
    """What a change does to some neighboring letters of one source."""

    change: Change
    source: Source
    start: int
    end: int
    additions: list[Addition] = field(default_factory=list)


class RefusedError(Exception):
    def __init__(self, status: Status, reason: str) -> None:
        self.status, self.reason = status, reason


class Placer:
    """A letter of the draft is known by its number, counted through all its paragraphs."""

    def __init__(self, draft: Draft, chapters: dict[tuple[str, str], Source]) -> None:
        """`chapters` are shared by all drafts, so that each text is read once."""
        self.draft, self._chapters = draft, chapters
        self._starts = list(accumulate((len(each.text) for each in draft.paragraphs), initial=0))
        self._text = "".join(each.text for each in draft.paragraphs)
        self._passages: dict[int, tuple[Source, dict[int, int]]] = {}

    def place(self, number: int) -> Place:
        paragraph, at = self._paragraph(number)
        if not paragraph.file:
            return Place()
        offsets = [each for each in paragraph.sources[: at + 1] if each >= 0]
        return Place(paragraph.file, self.draft.texts.get(paragraph.file, ""), max(offsets, default=paragraph.offset))

    def splices(self, change: Change, others: list[Change]) -> list[Splice]:
        """Raises RefusedError. `others` are all the changes of its file."""
        struck = list(dict.fromkeys(sign.was for sign in change.struck if sign.was >= 0))
        typed = change.typed
        if change.old == OBJECT and change.author == UNTRACKED.author and not change.neighbors:
            raise RefusedError("unplaced", "An equation, picture or note is gone, perhaps by no one's wish.")
        if struck and typed and self._text[struck[0]] == typed[0].sign.text == OPENING:  # one paragraph for another
            own = self._in_chapter(struck[0])
            if not own or own[0].letters[own[1]].key == OPENING + typed[0].sign.shape:
                struck, typed = struck[1:], [replace(each, after=max(each.after, struck[0])) for each in typed[1:]]
        struck, typed = self._whole_values(change, struck, typed)
        splices = self._cuts(change, struck)
        moved = [sign.was for sign in change.partner.struck if sign.was >= 0] if change.partner else []
        kept = self._kept(struck + moved, typed)
        self._check_what_goes(change, splices, struck, kept, others)
        if typed:
            home = min(splices, key=_unfitness) if splices else Splice(change, *self._gap(typed[0]))
            home.additions = self._additions(home, typed, kept)
            splices += [home] * (home not in splices)
            self._check_numbers(home, typed)
        if any(each.source.prompt_at(each.start - 1) for each in splices):
            raise RefusedError("unplaced", IN_PROMPT)
        _keep_space_at_edge(splices)
        return splices

    def number_in(self, numbers: list[int]) -> RefusedError | None:
        """The refusal that is due if any of these letters is part of a computed number."""
        for number in numbers:
            if (found := self._live(number)) and found[0].kind == "number":
                return self._computed(*found)
        return None

    def is_authors(self, number: int) -> bool:
        return bool(self._in_chapter(number)) and not self._live(number)

    def is_title(self, number: int) -> bool:
        own = self._in_chapter(number)
        return bool(own and own[0].letters[own[1]].key == "\nh1")

    def _paragraph(self, number: int) -> tuple[Printed, int]:
        if not 0 <= number < len(self._text):
            return Printed(OPENING), 0
        index = bisect_right(self._starts, number) - 1
        return self.draft.paragraphs[index], number - self._starts[index]

    def _live(self, number: int) -> tuple[Live, range] | None:
        """What the letter is part of, and the numbers of all its letters."""
        paragraph, at = self._paragraph(number)
        live = next((each for each in paragraph.live if each.start <= at < each.end), None)
        return (live, range(number - at + live.start, number - at + live.end)) if live else None

    def _chapter(self, file: str) -> Source:
        text = self.draft.texts[file]
        if (file, text) not in self._chapters:
            self._chapters[file, text] = Source(file, read_letters(text))
        return self._chapters[file, text]

    def _in_chapter(self, number: int) -> tuple[Source, int] | None:
        paragraph, at = self._paragraph(number)
        if not paragraph.sources:
            return None
        source = self._chapter(paragraph.file)
        index = source.indices.get((paragraph.sources[at], at == 0))
        return None if index is None else (source, index)

    def _in_passage(self, number: int) -> tuple[Source, int] | None:
        found = self._live(number)
        if not found or not found[0].passage:
            return None
        live, numbers = found
        if numbers.start not in self._passages:
            source = _source_of(Passage(**found[0].passage), live.origin)
            same = Indel.opcodes(unquoted(self._text[numbers.start : numbers.stop]), unquoted(text_of(source.letters)))
            indices = {numbers[a + step]: b + step for a, b, size in same.as_matching_blocks() for step in range(size)}
            self._passages[numbers.start] = source, indices
        source, indices = self._passages[numbers.start]
        return (source, indices[number]) if number in indices else None

    def _computed(self, live: Live, numbers: range) -> RefusedError:
        shown = self._text[numbers.start : numbers.stop]
        origin = f": {live.origin}" if live.origin else ""
        return RefusedError("computed", f"{shown or 'This'} is computed{origin}. Change the data or the settings.")

    def _no_source(self, number: int) -> RefusedError:
        paragraph, _ = self._paragraph(number)
        if paragraph.file.endswith(".bib"):
            return RefusedError("unplaced", "The references are printed from the bibliography. Change the entry there.")
        if paragraph.file == SETTINGS:
            return RefusedError("unplaced", FIRST_PAGES)
        if self._text[number : number + 1] == OPENING and paragraph.live and not paragraph.sources:
            return RefusedError("unplaced", "A generated paragraph cannot be joined to another. Reword each alone.")
        return RefusedError("unplaced", "No text in the book's sources prints these words as they stand.")

    def _whole_values(self, change: Change, struck: list[int], typed: list[Typed]) -> tuple[list[int], list[Typed]]:
        """A change to part of a number or a citation, as if all of it had been struck and the rest typed again."""
        first, last = (struck[0], struck[-1]) if struck else (typed[0].after + 1, typed[0].after) if typed else (0, -1)
        before = after = range(0)
        if (found := self._live(first)) and not found[0].passage and first - 1 in found[1]:
            before = range(found[1].start, first)
        if (found := self._live(last)) and not found[0].passage and last + 1 in found[1]:
            after = range(last + 1, found[1].stop)
        if (before or after) and typed and typed[0].sign.restyles:
            raise RefusedError("unplaced", "Only the whole of a number or a reference can take a format.")
        sides = ((before, change.order - 1), (after, change.end))
        again = [[Typed(Sign(self._text[n]), order, last, None) for n in side] for side, order in sides]
        return [*before, *struck, *after], [*again[0], *typed, *again[1]]

    def _cuts(self, change: Change, struck: list[int]) -> list[Splice]:
        all_struck, splices = set(struck), list[Splice]()
        takes_prose = any(map(self.is_authors, struck))
        for number in struck:
            paragraph, at = self._paragraph(number)
            live = self._live(number)
            spot = self._in_chapter(number)
            if live and live[0].passage and not (spot and takes_prose and all_struck.issuperset(live[1])):
                spot = self._in_passage(number)
            if spot is None:
                whole = at == 0 and all_struck.issuperset(range(number, number + len(paragraph.text)))
                if self._text[number] == " " or (whole and len(paragraph.text) > 1):
                    continue
                raise self.number_in(struck) or self._no_source(number)
            if splices and splices[-1].source is spot[0] and splices[-1].end - 1 <= spot[1] <= splices[-1].end:
                splices[-1].end = spot[1] + 1
            else:
                splices.append(Splice(change, spot[0], spot[1], spot[1] + 1))
        self._check_join(struck, splices)
        return splices

    def _check_join(self, struck: list[int], splices: list[Splice]) -> None:
        if not any(self._text[number] == OPENING for number in struck) or self._text[struck[-1] + 1 :][:1] in OPENING:
            return
        above, own = self._in_chapter(struck[0] - 1), [each for each in splices if not each.source.passage]
        if len(own) != 1 or above != (own[0].source, own[0].start - 1):
            raise RefusedError("unplaced", "It joins paragraphs that are not neighbors in one chapter.")

    def _kept(self, struck: list[int], typed: list[Typed]) -> dict[int, int]:
        """For each typed sign that only repeats a struck letter, that letter's number."""
        old, new = unquoted("".join(self._text[n] for n in struck)), unquoted(spelled([each.sign for each in typed]))
        kept = {b + step: struck[a + step] for a, b, size in same_words(old, new) for step in range(size)}
        values = list(dict.fromkeys(found[1] for found in map(self._live, struck) if found))
        intact = [numbers for numbers in values if _is_intact(numbers, kept)]
        live, taken = {n for each in values for n in each}, {n for each in intact for n in each}
        kept = {index: number for index, number in kept.items() if number in taken or number not in live}
        for numbers in (each for each in values if each not in intact):
            shown = re.escape(unquoted(self._text[numbers.start : numbers.stop]))
            for found in re.finditer(rf"(?<![^\W_])(?<!\d[.,]){shown}(?![^\W_]|[.,]\d)", new):
                if not any(kept.get(index) in live for index in range(*found.span())):
                    kept |= dict(zip(range(*found.span()), numbers, strict=True))
                    break
        return kept

    def _check_what_goes(
        self, change: Change, splices: list[Splice], struck: list[int], kept: dict[int, int], others: list[Change]
    ) -> None:
        """A number may go with its clause, but never give way to typed text, here or elsewhere."""
        partner, staying = change.partner, set(kept.values())
        if partner:
            staying |= set(self._kept(struck, partner.typed).values())
        going = [number for number in struck if number not in staying]
        spared = set(going) - {sign.was for sign in change.struck}
        words = re.findall(r"\w+", "".join(self._text[number] for number in going if not self._live(number)))
        for live, numbers in self._lives(going):
            shown, in_chapter = self._text[numbers.start : numbers.stop], self._in_chapter(numbers.start)
            in_passage = self._in_passage(numbers.start)
            if in_passage and any(each.source is in_passage[0] for each in splices):
                continue
            if in_chapter and in_chapter[0].letters[in_chapter[1]].source.startswith("[^"):
                raise RefusedError("unplaced", "It removes a footnote. Remove its mark and its text in the chapter.")
            if live.kind == "reference":
                if spared or re.search(r"\d", change.new) or change.new[:6] == shown[:6]:
                    reason = f"'{shown}' is a live citation or reference, whose form is the same throughout."
                    raise RefusedError("unplaced", f"{reason} To cite something else, edit the chapter.")
            elif (live.kind == "number" or re.search(r"\d", shown)) and (
                spared
                or partner
                or change.new.strip(" .,;:\n")
                or not words
                or self._is_retyped(shown, numbers.start, others)
            ):
                raise self._computed(live, numbers)
        for splice in (each for each in splices if each.source.passage):
            figures = re.findall(r"\d[\d,.]*\d|\d", "".join(self._text[n] for n in struck if self._in_passage(n)))
            homes = [self._in_passage(each.typed[0].after) for each in (change, partner) if each and each.typed]
            leaves = any(not home or home[0] is not splice.source for home in homes)
            if figures and leaves and partner and all(each in partner.new for each in figures):
                raise RefusedError("unplaced", NO_MOVE)
            if figures and leaves and (partner or len(splices) > 1):
                reason = f"Outside its passage {figures[0]} would no longer be computed: {splice.source.origin}."
                raise RefusedError("computed", reason)

    def _lives(self, numbers: list[int]) -> list[tuple[Live, range]]:
        return list({found[1]: found for found in map(self._live, numbers) if found}.values())

    def _is_retyped(self, shown: str, number: int, others: list[Change]) -> bool:
        paragraph = self._paragraph(number)[0]
        return any(
            shown in each.new or (self._paragraph(each.typed[0].after)[0] is paragraph and re.search(r"\d", each.new))
            for each in others
            if each.typed and not each.typed[0].sign.restyles
        )

    def _gap(self, first: Typed) -> tuple[Source, int, int]:
        """Where words go that replace nothing."""
        left, right = first.after, first.after + 1
        between_paragraphs = self._text[right : right + 1] in OPENING
        if first.sign.text == OPENING and between_paragraphs:
            return self._gap_between(left, first.sign.shape, first.within)
        live = self._live(left)
        if (own := self._in_chapter(left)) and not (live and right in live[1]):
            return own[0], own[1] + 1, own[1] + 1
        if found := self._in_passage(left):
            return found[0], found[1] + 1, found[1] + 1
        if found := self._in_chapter(right) or self._in_passage(right):
            return found[0], found[1], found[1]
        raise self.number_in([left, right]) or self._no_source(left)

    def _gap_between(self, left: int, shape: str, within: str) -> tuple[Source, int, int]:
        """A new paragraph follows the one above it, or else stands before the one below."""
        above, below = self._paragraph(left)[0], self._paragraph(left + 1)[0]
        if shape == "cell" and (computed := self.number_in([left, left + 2])):
            raise computed
        if (own := self._in_chapter(left)) and (not above.floats or shape == "cell"):
            at = prompt.stop if (prompt := own[0].prompt_at(own[1])) else own[1] + 1
            return own[0], at, at
        if shape == within == "item" and (found := self._in_passage(left)):
            return found[0], found[1] + 1, found[1] + 1
        if (own := self._in_chapter(left + 1)) and not below.floats and not self.is_title(left + 1):
            return own[0], own[1], own[1]
        goes_on = (below.file, below.offset) == (above.file, above.offset)
        if above.file in self.draft.texts and not goes_on and (above.column is None or shape != "cell"):
            source = self._chapter(above.file)
            for index, letter in enumerate(source.letters):
                if letter.block and letter.block.shape == "fixed" and letter.start <= above.offset <= letter.block.end:
                    return source, index + 2, index + 2
        if not above.floats and (found := self._in_passage(left)) and _can_part(found[0], shape, within):
            return found[0], found[1] + 1, found[1] + 1
        if not below.floats and (found := self._in_passage(left + 2)) and _can_part(found[0], shape, "paragraph"):
            return found[0], 0, 0
        raise RefusedError("unplaced", NO_NEW_BLOCK) if above.live or below.live else self._no_source(left)

    def _additions(self, home: Splice, typed: list[Typed], kept: dict[int, int]) -> list[Addition]:
        additions, source = [], home.source
        find = self._in_passage if source.passage else self._in_chapter

        def value(index: int) -> object:
            found = None if source.passage or index not in kept else self._live(kept[index])
            return found[1] if found else index

        for _, group in groupby(range(len(typed)), value):
            indices = list(group)
            first, origin = typed[indices[0]], find(kept[indices[0]]) if indices[0] in kept else None
            left = find(first.after)
            at = min(max(left[1] + 1, home.start), home.end) if left and left[0] is source else home.start
            if origin and first.sign.text != OPENING:
                letter = origin[0].letters[origin[1]]
                if origin[0] is not source and letter.source.startswith(("{eval}", "[^", "!")):
                    raise RefusedError("unplaced", "Its live numbers or notes belong to the chapter that it is in.")
                letters = [self._restyled(letter, [(kept[index], typed[index].sign) for index in indices])]
            elif len(indices) > 1:  # generated words, taken out of their passage
                letters = [_typed_letter(typed[index].sign, home, at) for index in indices]
            else:
                letters = [_typed_letter(first.sign, home, at)]
            additions += [Addition(at, first.order, letter, first.struck_by) for letter in letters]
        if source.passage:
            leads = home.end == 0 and typed[0].sign.text == OPENING  # new paragraphs, before the passage
            for each in (each for each in typed if each.sign.text == OPENING):
                if not _can_part(source, each.sign.shape, "paragraph" if leads else each.within):
                    raise RefusedError("unplaced", NO_NEW_BLOCK)
            additions += [replace(additions[0], order=typed[-1].order + 1)] * leads
        if source.passage and typed[0].sign.restyles:
            raise RefusedError("unplaced", "The format of generated wording cannot be changed.")
        if source.passage and any(each.sign.styles for index, each in enumerate(typed) if index not in kept):
            home.change.reason = "Generated text takes the words without their format."
        if source.passage and (refusal := self.number_in(list(kept.values()))):
            raise refusal
        return additions

    def _restyled(self, letter: Letter, signs: list[tuple[int, Sign]]) -> Letter:
        """With the formats that all of its signs have gained, and without those that they have lost."""
        wraps = letter.wraps
        for style in STYLES:
            paragraph, at = self._paragraph(signs[0][0])
            had = set(range(at, at + len(signs))) <= set(paragraph.styles.get(style, ()))
            has = all(style in sign.styles for _, sign in signs)
            if had != has and signs[0][1].paragraph >= 0:
                wraps = _with_style(wraps, style) if has else tuple(each for each in wraps if each.style != style)
        return replace(letter, start=-1, wraps=wraps)

    def _check_numbers(self, home: Splice, typed: list[Typed]) -> None:
        """Digits or a sign typed against a live number would change it."""
        letters = home.source.letters
        before, after = letters[max(0, home.start - 2) : home.start], letters[home.end : home.end + 2]

        def joins(row: list[Letter]) -> int:
            text = "".join("\0" if each.source.startswith("{eval}") else each.text for each in row)
            return len(NUMBER_GOES_ON.findall(text))

        if joins([*before, *(each.letter for each in home.additions), *after]) > joins(
            [*before, *letters[home.start : home.end], *after]
        ):
            around = [typed[0].after, typed[-1].after + 1, *(sign.was for sign in home.change.struck)]
            if refusal := self.number_in(around):
                raise refusal


def _unfitness(splice: Splice) -> tuple[bool, bool]:
    """Typed words go where words were struck, and into a chapter rather than a passage."""
    return not text_of(splice.source.letters[splice.start : splice.end]).strip(), bool(splice.source.passage)


def _can_part(source: Source, shape: str, own_shape: str) -> bool:
    """Whether a passage can gain a paragraph of this shape."""
    return bool(source.passage and source.passage.kind == PARAGRAPH) and shape == own_shape in ("paragraph", "item")


def _keep_space_at_edge(splices: list[Splice]) -> None:
    """A passage cannot begin or end with a space, so one that a cut leaves there goes into the chapter."""
    for first, second in pairwise(splices):
        if (
            second.source.passage
            and not first.source.passage
            and text_of(second.source.letters[second.end :])[:1] == " "
        ):
            first.additions.append(Addition(first.end, first.change.end, Letter(" "), None))
        if (
            first.source.passage
            and not second.source.passage
            and text_of(first.source.letters[: first.start])[-1:] == " "
        ):
            second.additions.append(Addition(second.start, -1, Letter(" "), None))


def _is_intact(numbers: range, kept: dict[int, int]) -> bool:
    start = next((index for index, number in kept.items() if number == numbers.start), -1)
    return all(kept.get(index) == number for index, number in enumerate(numbers, start))


def _source_of(passage: Passage, origin: str) -> Source:
    text, letters = passage.printed, []
    math = {start: end for start, end in passage.computed() if text[start] == text[end - 1] == "$"}
    start = 0
    while start < len(text):
        end = math.get(start, start + 1)
        letters.append(Letter(OBJECT if start in math else text[start], text[start:end], start))
        start = end
    return Source(passage.chapter, letters, passage, origin)


def _typed_letter(sign: Sign, home: Splice, at: int) -> Letter:
    """It joins the markup beside it, as far as it has that format or lies within it."""
    if sign.text == OBJECT:
        raise RefusedError("unplaced", "It has a new equation, picture or footnote, which must be added by hand.")
    if sign.text == OPENING:
        return Letter(OPENING, block=Block(sign.shape))
    letters = home.source.letters
    left, right = (letters[index].wraps if 0 <= index < len(letters) else () for index in (at - 1, at))
    replaced = [letter.wraps for letter in letters[home.start : home.end]] or [left, right]
    wraps = tuple(
        wrap
        for wrap in dict.fromkeys((*left, *right))
        if wrap.style in sign.styles or (wrap.style not in STYLES and all(wrap in each for each in replaced))
    )
    for style in sorted(sign.styles):
        wraps = _with_style(wraps, style)
    return Letter(sign.text, wraps=wraps)


def _with_style(wraps: tuple[Wrap, ...], style: str) -> tuple[Wrap, ...]:
    if any(wrap.style == style for wrap in wraps):
        return wraps
    new = Wrap(style, *STYLES[style])
    return (*wraps, new) if new.is_verbatim else (new, *wraps)
