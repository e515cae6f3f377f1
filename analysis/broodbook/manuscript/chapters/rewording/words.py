"""Cuts printed text into sentences, words and numbers."""

import re
from collections.abc import Iterable
from difflib import SequenceMatcher
from functools import lru_cache

from broodbook.manuscript.document.captions import ABBREVIATION, SHORT_WORDS

COUNTED = (
    "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen seventeen "
    "eighteen nineteen twenty"
)
SPELLED = {word: str(value) for value, word in enumerate(COUNTED.split())}
SPELLED |= {"thirty": "30", "forty": "40", "fifty": "50", "sixty": "60", "seventy": "70", "eighty": "80"}
SPELLED |= {"ninety": "90", "hundred": "100", "thousand": "1,000", "million": "1,000,000"}
TENS = [word for word, digits in SPELLED.items() if re.fullmatch("[2-9]0", digits)]
UNITS = COUNTED.split()[1:10]
SPELLED |= {f"{ten}-{unit}": SPELLED[ten][0] + SPELLED[unit] for ten in TENS for unit in UNITS}
COMPOUND = rf"(?i:(?:{'|'.join(TENS)})-(?:{'|'.join(UNITS)}))\b"
REFERENCE = re.compile(r"(?:Table|Figure|Appendix)[ \u00a0](?:[A-Z]{0,2}\d+|[A-Z]{1,2})\b")
DIGITS = r"(?:−|(?<![^\s(])-)?(?:\d{1,3}(?:,\d{3})+(?!\d)|\d+)(?:\.\d+)*(?:\s×\s10−?\d+|(?:st|nd|rd|th)\b)?"
NUMBER = re.compile(rf"{DIGITS}|(?i:{'|'.join(SPELLED)})")
TOKEN = rf"{REFERENCE.pattern}|{DIGITS}|{COMPOUND}|\w+|[\s\S]"
SENTENCE_END = re.compile(r"([^\s(“‘/–-]*[.!?])[”’\")]* +(?=[A-Z\d“\"(])")
STRAIGHT = str.maketrans("“”‘’", "\"\"''")
ANY_NUMBER, ANY_REFERENCE = "<number>", "<reference>"


def tokens(text: str, whole: Iterable[str] = ()) -> list[str]:
    """Words, numbers, cross-references and single signs, which join to the text again. `whole` ones are not cut."""
    longest_first = sorted(filter(str.strip, whole), key=len, reverse=True)
    uncut = (r"[^\S\n]+".join(map(re.escape, each.split())) + r"(?!\w)" * each[-1].isalnum() for each in longest_first)
    return re.findall("|".join([*uncut, TOKEN]), text)


def words(text: str) -> list[str]:
    return [token for token in tokens(text) if not token.isspace()]


def straight(text: str) -> str:
    """With quotation marks as they are typed."""
    return text.translate(STRAIGHT)


def shape(text: str) -> list[str]:
    """What a sentence says, apart from its numbers."""
    return [_shape_of(word) for word in words(text)]


@lru_cache(maxsize=4096)
def _shape_of(word: str) -> str:
    return ANY_REFERENCE if REFERENCE.fullmatch(word) else ANY_NUMBER if NUMBER.fullmatch(word) else straight(word)


def sentences(text: str) -> list[str]:
    """In doubt, two are taken for one."""
    found, start = [], 0
    for end in SENTENCE_END.finditer(text):
        sentence = text[start : end.end()]
        shortened = ABBREVIATION.fullmatch(end[1]) and end[1][:-1] not in SHORT_WORDS
        if not shortened and sentence.count("(") <= sentence.count(")"):
            found.append(sentence.strip())
            start = end.end()
    return found + [text[start:].strip()] * bool(text[start:].strip())


def likeness(one: str, other: str) -> float:
    """From 0 to 1, whatever their numbers."""
    return SequenceMatcher(None, shape(one), shape(other), autojunk=False).ratio()
