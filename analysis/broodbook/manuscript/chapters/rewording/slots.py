"""Ties each number and cross-reference of a rewording to the one that it repeats from the generated sentences."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from difflib import SequenceMatcher
from functools import cached_property, lru_cache
from itertools import combinations, pairwise, takewhile

from broodbook.manuscript.chapters.rewording.words import ANY_NUMBER, ANY_REFERENCE, SPELLED, shape, tokens, words

NOUGHTS = ("no", "none")
"""Counts that are generated as words of their own."""
LANDMARKS = {"percent": (0, 50, 100), "decimal": (0, 0.05, 0.5, 1), "whole": (0, 1), "year": ()}
"""Values on whose far side a word such as "most", "above" or "significant" may be untrue."""
NEARBY = 2
"""In words."""
LABEL = 4
"""So many words on each side of a number may say what it counts."""
WORDS = {digits: word for word, digits in SPELLED.items() if len(digits) == 1}


@dataclass(frozen=True)
class Slot:
    text: str
    index: int
    """Among the words of its text."""
    before: tuple[str, ...]
    """The words before it, the nearest first."""
    after: tuple[str, ...]
    is_reference: bool

    @cached_property
    def key(self) -> str:
        """The same for "Three" and "3"."""
        return SPELLED.get(self.text.lower(), self.text).replace("-", "−").replace("\u00a0", " ")

    @property
    def value(self) -> float:
        digits, _, power = self.key.replace(",", "").replace("−", "-").partition(" × 10")
        number = re.match(r"-?\d+(\.\d+)?", digits)
        return float(f"{number[0]}e{power or 0}") if number else 0

    @property
    def kind(self) -> str:
        if self.after[0] == "%":
            return "percent"
        return "year" if re.fullmatch(r"\d{4}", self.text) else "decimal" if "." in self.text else "whole"

    def fit(self, other: "Slot") -> tuple[int, int]:
        """How many words before them, and after them, are the same."""
        return _shared(self.before, other.before), _shared(self.after, other.after)


@lru_cache(maxsize=512)
def slots(text: str) -> tuple[Slot, ...]:
    said = [word.lower() for word in shape(text)]
    return tuple(
        Slot(word, index, (*reversed(said[:index]), "^"), (*said[index + 1 :], "$"), said[index] == ANY_REFERENCE)
        for index, word in enumerate(words(text))
        if said[index] in (ANY_NUMBER, ANY_REFERENCE)
    )


def ties(was: str, now: str) -> dict[Slot, Slot | None]:
    """For each slot of `now`, that of `was` which it repeats. Of equal ones, it takes that with the likest words."""
    generated = slots(was)
    found: dict[Slot, Slot | None] = {}
    for slot in slots(now):
        equal = [each for each in generated if each.key == slot.key]
        found[slot] = max(equal, key=lambda each: (sum(slot.fit(each)), each not in found.values()), default=None)
    return found


def overtyped(was: str, now: str) -> str:
    """What is wrong, if a number was typed in place of a computed one."""
    generated, tied = slots(was), ties(was, now)
    had, has = Counter(each.key for each in generated), Counter(each.key for each in tied)
    noughts = _noughts(was) - _noughts(now)
    for slot, own in tied.items():
        if slot.is_reference and not own:
            return f"'{slot.text}' is typed, and would not follow a new numbering; cite it in the chapter's own text."
        lost = [each.text for each in generated if each.key in had - has and each.is_reference == slot.is_reference]
        lost += [word for word, counted in noughts if counted == slot.after[0].removesuffix("s")]
        if lost and slot.key in has - had:
            return f"'{slot.text}' is typed, and the computed '{lost[0]}' is gone."
        for other in (each for each in generated if each.key != slot.key and each.is_reference == slot.is_reference):
            if own and _fits_better(slot.fit(other), slot.fit(own)):
                return f"'{slot.text}' stands in the place of the computed '{other.text}'."
    return ""


def shift(was: str, now: str, generated: str) -> str:
    """How the numbers of the same sentences have moved, if so that other words about them may no longer hold."""
    pairs = list(zip(slots(was), slots(generated), strict=True))
    numbers = [(old, new) for old, new in pairs if not old.is_reference]
    had, has = Counter(old.key for old, _ in pairs), Counter(each.key for each in slots(now))
    for old, new in numbers:
        if old.kind == "year" and old.key != new.key and _remarks_on(old, was, now):
            return f"it spoke of {old.text}, and would now speak of {new.text}."
        if any(_side(old.value, mark) != _side(new.value, mark) for mark in LANDMARKS[old.kind]):
            return f"{old.text} has become {new.text}."
        may_be_typed = old.kind == "year" or (old.kind != "decimal" and abs(old.value) < 100)
        if may_be_typed and has[old.key] > had[old.key] and old.key != new.key:
            return f"{old.text} has become {new.text}, and the wording has it more often than the generated text."
    for (one, new_one), (other, new_other) in combinations(pairs, 2):
        parted = one.key == other.key and new_one.key != new_other.key
        comparable = one.kind == other.kind and not (one.is_reference or other.is_reference)
        if parted or (comparable and _side(one.value, other.value) != _side(new_one.value, new_other.value)):
            return f"{one.text} and {other.text} have become {new_one.text} and {new_other.text}."
    return ""


def refilled(was: str, now: str, generated: str) -> str | None:
    """`now` with the numbers of `generated`; or None, if it is not certain that they count the same things."""
    if shape(was) != shape(generated) and not _counts_the_same(was, now, generated):
        return None
    successors = _successors(was, generated)
    current = {}
    for slot, own in ties(was, now).items():
        if own and own.index not in successors:
            return None
        if own:
            current[slot.index] = _written_like(slot, own, successors[own.index])
    parts, index = [], -1
    for token in tokens(now):
        index += not token.isspace()
        parts.append(token if token.isspace() else current.get(index, token))
    return "".join(parts)


def _remarks_on(year: Slot, was: str, now: str) -> bool:
    """Whether the wording may say something of a single year, as that it had a flood."""
    if "–" in (year.before[0], year.after[0]):
        return False
    repeats = (slot for slot, own in ties(was, now).items() if own == year)
    return len(words(now)) - len(words(was)) > NEARBY or any(min(slot.fit(year)) < NEARBY for slot in repeats)


def _noughts(text: str) -> set[tuple[str, str]]:
    """Each with what it counts, as in "no broods"."""
    return {(word, noun.removesuffix("s")) for word, noun in pairwise(words(text.lower())) if word in NOUGHTS}


def _counts_the_same(was: str, now: str, generated: str) -> bool:
    """Whether other words have the same numbers in the same order, and `now` repeats no word gone from beside one."""
    old, new, own = ([word.lower() for word in shape(text)] for text in (was, generated, now))
    counts = (ANY_NUMBER, ANY_REFERENCE, *NOUGHTS)
    if [word for word in old if word in counts] != [word for word in new if word in counts]:
        return False
    successors = _successors(was, generated)
    if any(successors.get(one.index, other) != other for one, other in zip(slots(was), slots(generated), strict=True)):
        return False
    beside = {word for slot in slots(was) for word in (*slot.before[:LABEL], *slot.after[:LABEL])}
    return not beside & (Counter(old) - Counter(new)).keys() & (Counter(own) - Counter(new)).keys()


def _successors(was: str, generated: str) -> Mapping[int, Slot]:
    new = {slot.index: slot for slot in slots(generated)}
    blocks = SequenceMatcher(None, shape(was), shape(generated), autojunk=False).get_matching_blocks()
    return {old + step: new[at + step] for old, at, size in blocks for step in range(size) if at + step in new}


def _written_like(slot: Slot, old: Slot, new: Slot) -> str:
    """In digits or in letters, if the editor chose so."""
    if old.key == new.key:
        return slot.text
    if slot.text.isalpha():
        text = WORDS.get(new.key, new.text).lower()
        return text.capitalize() if slot.text[0].isupper() else text
    return new.key if old.text.isalpha() else new.text


def _fits_better(there: tuple[int, int], here: tuple[int, int]) -> bool:
    return min(there) > 0 and there[0] >= here[0] and there[1] >= here[1] and sum(there) > sum(here)


def _shared(one: tuple[str, ...], other: tuple[str, ...]) -> int:
    return len(list(takewhile(lambda pair: pair[0] == pair[1], zip(one, other, strict=False))))


def _side(value: float, other: float) -> int:
    return (value > other) - (value < other)
