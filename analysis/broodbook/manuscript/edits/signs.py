"""A Word file's paragraphs as one row of signs, each with who typed it and who struck it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

from broodbook.manuscript.edits.letters import OBJECT, OPENING, SPACE, STYLES
from broodbook.manuscript.word.markup import Paragraph, Reviewed, Revision, Run


@dataclass(slots=True, eq=False)
class Sign:
    text: str
    paragraph: int = -1
    offset: int = 0
    """These two are its place in the Word file."""
    styles: frozenset[str] = frozenset()
    inserted: Revision | None = None
    deleted: Revision | None = None
    in_field: bool = False
    shape: str = ""
    column: int | None = None
    """These two are of an OPENING."""
    was: int = -1
    """Its place among the letters of the draft."""
    restyles: bool = False
    """Whether it stands for a change of format, as a letter struck in one format and typed in another."""


def is_text(paragraph: Paragraph) -> bool:
    """The lists of contents and the running heads are the word processor's."""
    return not (paragraph.contents or paragraph.style == "toc heading" or paragraph.part in ("header", "footer"))


def signs_of(reviewed: Reviewed) -> list[Sign]:
    """Word keeps a paragraph's mark at its end. Here it opens the next, or the paragraph that comes or goes with it."""
    signs: list[Sign] = []
    pending: tuple[Revision | None, Revision | None] = (None, None)
    for index, paragraph in enumerate(reviewed.paragraphs):
        letters = list(_letters(paragraph, index)) if is_text(paragraph) else []
        mark = paragraph.inserted, paragraph.deleted
        if not paragraph.cell and all(each.text == " " for each in letters):
            pending = (pending[0] and mark[0], pending[1] and mark[1])
            continue
        whole = _shared(mark, letters)
        above = reviewed.paragraphs[index - 1]
        goes_on = index > 0 and (above.cell, above.part, above.note) == (paragraph.cell, paragraph.part, paragraph.note)
        if not goes_on or (any(whole) and not any(pending)):
            opening, pending = whole, (None if whole[0] else mark[0], None if whole[1] else mark[1])
        else:
            opening, pending = pending, mark
        column = paragraph.cell.column if paragraph.cell else None
        signs += [
            Sign(OPENING, index, -1, frozenset(), *opening, shape=_shape(paragraph, goes_on), column=column),
            *letters,
        ]
    return signs


def paragraphs_in(signs: list[Sign]) -> list[list[Sign]]:
    found: list[list[Sign]] = []
    for sign in signs:
        if sign.text == OPENING or not found:
            found.append([])
        found[-1].append(sign)
    return found


def spelled(signs: list[Sign]) -> str:
    return "".join([sign.text for sign in signs])


def _shared(
    mark: tuple[Revision | None, Revision | None], letters: list[Sign]
) -> tuple[Revision | None, Revision | None]:
    """The mark's insertion and deletion, as far as all the letters share them."""
    return (
        mark[0] if all(each.inserted for each in letters) else None,
        mark[1] if all(each.deleted for each in letters) else None,
    )


def _shape(paragraph: Paragraph, goes_on: bool) -> str:
    """A second paragraph in a cell, like any outside the body, has a shape that cannot be added to a chapter."""
    if paragraph.cell or paragraph.part != "body":
        return "cell" if paragraph.cell and not goes_on else "note"
    if heading := re.fullmatch(r"heading ([1-6])", paragraph.style):
        return f"h{heading[1]}"
    return "item" if paragraph.listed else "paragraph"


def _letters(paragraph: Paragraph, index: int) -> Iterator[Sign]:
    """An equation is one sign, which is inserted or deleted only if all of it is."""
    offset = 0
    for is_math, group in groupby(paragraph.runs, lambda run: run.kind == "math"):
        runs: list[Run] = list(group)
        if is_math:
            inserted = runs[0].inserted if all(run.inserted for run in runs) else None
            deleted = runs[0].deleted if all(run.deleted for run in runs) else None
            yield Sign(OBJECT, index, offset, frozenset(), inserted, deleted)
            offset += sum(len(run.text) for run in runs)
            continue
        for run in runs:
            styles, in_field = run.format.intersection(STYLES), run.field.startswith(("SEQ", "REF", "PAGE"))
            if not (run.kind == "note" and paragraph.part != "body"):  # a footnote's own number
                for place, letter in enumerate(SPACE.sub(" ", run.text), offset):
                    yield Sign(letter, index, place, styles, run.inserted, run.deleted, in_field)
            offset += len(run.text)
