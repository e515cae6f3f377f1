"""Edits the prose of a built draft at random, and says what each paragraph should then read."""

import random
import re
from dataclasses import dataclass

from reviewing import BODY, Draft, W, _standing_runs, _text_of

PROSE = ("BodyText", "FirstParagraph")
WORDS = ["clearly", "the salmon", "in most years", "we think", "*so*", "a <b>", "$ more", "{eval}`x`", "# _", "[sic]"]
KINDS = ["replace"] * 5 + ["insert"] * 4 + ["delete"] * 4 + ["respell", "split", "add"]


@dataclass(frozen=True)
class Edit:
    author: str | None
    """Each has an author of its own, or else is made with tracking off and has words of its own."""
    old: str
    new: str
    paragraph: int
    result: list[str]


def _reading(paragraph):
    return "".join(map(_text_of, _standing_runs(paragraph)))


class Prose(Draft):
    """Finds words only in the paragraph `at`."""

    def __init__(self, path):
        super().__init__(path)
        styles = self.part(BODY).findall(f"{W}body/{W}p/{W}pPr/{W}pStyle")
        self.all = [style.getparent().getparent() for style in styles if style.get(f"{W}val") in PROSE]
        self.texts = [_reading(each) for each in self.all]
        self.at = 0

    def _paragraphs(self):
        return [self.all[self.at]]


def edit_at_random(draft, seed):
    """One edit in each paragraph that has no equation, wherever it falls: on numbers and citations too."""
    chance, edits = random.Random(seed), []
    for index, text in enumerate(draft.texts):
        draft.at = index
        words = list(re.finditer(r"[^ ]+", text))
        if len(words) < 8 or draft.all[draft.at].find(".//{*}oMath") is not None:
            continue
        kind, first = chance.choice(KINDS), chance.randrange(1, len(words) - 4)
        start, end = words[first].start(), words[first + chance.randrange(3)].end()
        new = f"{chance.choice(WORDS)} {''.join(chance.choices('bcdfgklmnprstvz', k=6))}"
        author = None if kind in ("replace", "insert", "add") and chance.random() < 0.3 else f"Reviewer {draft.at}"
        if kind == "split" and (stop := re.search(r"(?<=[a-z]{3}\.) (?=[A-Z])", text)):
            draft.split_paragraph(text[: stop.start()], author)
            edits.append(Edit(author, "", "\n", draft.at, [text[: stop.start()], text[stop.end() :]]))
            continue
        if kind == "add":
            draft.insert_paragraph(text, new, author)
            edits.append(Edit(author, "", new, draft.at, [text, new]))
            continue
        if kind == "insert":
            start, new = end, f" {new}"
            draft.insert(text[:end], new, author)
        else:
            start, end, new = {"delete": (start - 1, end, ""), "respell": (start + 1, start + 2, "q")}.get(
                kind, (start, end, new)
            )
            plain = text.replace("\xa0", " ")
            earlier = sum(plain.startswith(plain[start:end], at) for at in range(start))
            draft.replace(text[start:end], new, author, nth=earlier)
        edits.append(Edit(author, text[start:end], new, draft.at, [_reading(draft.all[index])]))
    return edits
