"""Generated wording, and which entries of rewording.txt hold for it."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

from broodbook.inputs.rewording import Entry, tidy
from broodbook.manuscript.chapters.rewording.slots import refilled, shift
from broodbook.manuscript.chapters.rewording.words import ANY_NUMBER, NUMBER, REFERENCE, sentences, shape, tokens

PARAGRAPH, LINE, NEEDED = "paragraph", "line", "needed"
"""The kinds of passage: one that may be split or left out, one that may only be left out, and one that must stay."""
MUST_STAY = "A heading, caption or warning can be reworded, but not left out."


@dataclass(frozen=True)
class Passage:
    """One paragraph, heading, caption or note, or what one {eval} prints. It is plain data, to be stored as JSON."""

    chapter: str
    name: str
    """Of the cell, block or exhibit. Its paragraphs share the name."""
    generated: str
    printed: str
    """With its rewordings. Math stands between dollar signs."""
    kind: str = PARAGRAPH
    analysis: str = ""
    atoms: list[str] = field(default_factory=list)
    """Its citations, cross-references and math, which are kept whole or not at all."""
    about: dict[str, str] = field(default_factory=dict)
    occurrence: dict[str, str] = field(default_factory=dict)
    """These two are as in an `Entry`, by the number of the sentence."""
    warns: list[int] = field(default_factory=list)
    """The sentences that give a warning of an analysis."""
    before: str = ""
    after: str = ""
    """The other paragraphs into which a rewording has split it."""

    @cached_property
    def sentences(self) -> list[str]:
        return sentences(tidy(self.generated))

    def computed(self) -> list[tuple[int, int]]:
        """Where `printed` has a number, cross-reference, citation or math that is live."""
        live, found, start = set(tokens(self.generated, self.atoms)), [], 0
        for token in tokens(self.printed, self.atoms):
            if token in live and (token in self.atoms or NUMBER.fullmatch(token) or REFERENCE.fullmatch(token)):
                found.append((start, start + len(token)))
            start += len(token)
        return found

    def text(self, span: range) -> str:
        return " ".join(self.sentences[span.start : span.stop])

    def needs(self, span: range) -> bool:
        """Whether these sentences may not be left out."""
        return any(each in span for each in self.warns) or (self.kind == NEEDED and len(span) == len(self.sentences))

    def entry(self, span: range, now: str) -> Entry:
        about, occurrence = (each.get(str(span.start), "") for each in (self.about, self.occurrence))
        return Entry(self.chapter, self.text(span), now, self.name, self.analysis, about, occurrence)

    def spans_like(self, entry: Entry) -> Iterator[range]:
        """The runs of sentences that have the words which the entry quotes, whatever their numbers."""
        if entry.chapter != self.chapter or entry.passage not in ("", self.name):
            return
        quoted = shape(entry.was)
        for start in range(len(self.sentences)):
            said: list[str] = []
            for stop in range(start, len(self.sentences)):
                said += self._shapes[stop]
                if said == quoted:
                    yield range(start, stop + 1)

    def doubt(self, entry: Entry, span: range) -> str:
        """Why the entry may not hold for these sentences, although they have the words that it quotes."""
        today = self.entry(span, "")
        if entry.passage and entry.occurrence != today.occurrence:
            return "The passage has gained or lost a sentence of the same form."
        if entry.about and today.about and entry.about != today.about:
            return f"It was said of {entry.about}, and would now be said of {today.about}."
        if entry.analysis and self.analysis and entry.analysis != self.analysis:
            return f"It came from the analysis {entry.analysis}, and now comes from {self.analysis}."
        if not entry.now and self.needs(span):
            return MUST_STAY
        if moved := shift(entry.was, entry.now, today.was):
            return f"Its numbers have moved so that the wording may not hold: {moved}"
        return ""

    def rewordings(self, entries: Iterable[Entry]) -> dict[range, Entry]:
        """Those that hold. Of two for one sentence, the first is taken."""
        found: dict[range, Entry] = {}
        for entry in entries:
            for span in self.spans_like(entry):
                if not self.doubt(entry, span) and not any(set(span) & set(taken) for taken in found):
                    found[span] = entry
        return found

    def parts(self, rewordings: dict[range, Entry]) -> dict[range, str]:
        """What is printed for each sentence, or run of reworded ones, with today's numbers."""
        taken = {index for span in rewordings for index in span}
        parts = {range(at, at + 1): sentence for at, sentence in enumerate(self.sentences) if at not in taken}
        parts |= {span: refilled(each.was, each.now, self.text(span)) or "" for span, each in rewordings.items()}
        return dict(sorted(parts.items(), key=lambda part: part[0].start))

    def worded(self, rewordings: dict[range, Entry]) -> str:
        text = tidy(" ".join(self.parts(rewordings).values()))
        return text if self.kind == PARAGRAPH else text.replace("\n", " ")

    @cached_property
    def _shapes(self) -> list[list[str]]:
        return [shape(sentence) for sentence in self.sentences]


def told_apart(passages: Sequence[Passage], names: Collection[str], warnings: Iterable[str] = ()) -> list[Passage]:
    """A chapter's passages, with what keeps a sentence from being taken for another of the same cell or block."""
    naming = re.compile("|".join(map(re.escape, sorted(filter(None, names), key=len, reverse=True))) or "(?!)", re.I)
    openings = [_letters(first) for warning in warnings for first in sentences(warning)[:1]]
    totals = Counter((each.name, *form) for each in passages for form in each._shapes)
    seen: Counter[tuple[str, ...]] = Counter()
    found = []
    for each in passages:
        about, occurrence, last_named = {}, {}, ""
        for number, (sentence, form) in enumerate(zip(each.sentences, each._shapes, strict=True)):
            seen[key := (each.name, *form)] += 1
            if totals[key] > 1:
                occurrence[str(number)] = f"{seen[key]} of {totals[key]}"
            named = naming.findall(sentence)
            last_named = named[-1] if named else last_named
            if last_named and (not named or ANY_NUMBER in shape(last_named)):  # else its own words say whom it is about
                about[str(number)] = last_named
        warns = [at for at, said in enumerate(each.sentences) if any(one in _letters(said) for one in openings)]
        found.append(replace(each, about=about, occurrence=occurrence, warns=warns))
    return found


@lru_cache(maxsize=1)
def _letters(text: str) -> str:
    return re.sub(r"[\W_]", "", text.lower())
