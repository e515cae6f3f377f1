"""What two drafts are compared by: paragraphs and tables, and the words, equations, pictures and notes in them."""

import re
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby
from typing import Any

from broodbook.manuscript.word.markup import OBJECT
from broodbook.manuscript.word.redline.pictures import Picture

WORD = re.compile(
    r"""(?:(?<!\w)[-−]?\.?(?=\d))? \w+ (?:(?:(?<=\d)[.,:](?=\d) | ['’]) \w+)* %?    # −1,234.5%  12:30  brood’s
    | \s+ | .""",
    re.VERBOSE,
)
EXHIBIT = 2_000
"""The letters that a table or a picture is worth."""


@dataclass(frozen=True)
class Equation:
    element: Any
    spelling: str
    """The same whichever program saved it."""


@dataclass(frozen=True)
class Note:
    blocks: list["Block"]


@dataclass(frozen=True)
class Item:
    """Some text that is set alike, or one `thing` that counts as a letter."""

    element: Any
    text: str = OBJECT
    format: frozenset[str] = frozenset()
    thing: Equation | Note | Picture | None = None

    @property
    def look(self) -> Hashable:
        """What its text does not tell. One note's mark is like another's."""
        match self.thing:
            case Equation():
                return self.thing.spelling
            case Picture():
                return self.thing.identity
            case Note():
                return Note
        return self.format


@dataclass(eq=False)
class Paragraph:
    element: Any
    style: str
    """Its name, in lower case."""
    items: list[Item] = field(default_factory=list)

    @cached_property
    def text(self) -> str:
        return "".join(item.text for item in self.items)

    @cached_property
    def letters(self) -> list[Item]:
        """The item of each letter of the text."""
        return [item for item in self.items for _ in item.text]

    @cached_property
    def shape(self) -> Hashable:
        """Only blocks of one shape can be edited into each other."""
        return self.style if self.style.startswith("heading ") else "text"

    @cached_property
    def content(self) -> Hashable:
        """Equal if nothing has changed."""
        alike = groupby(self.items, lambda item: item.look)
        parts = tuple((look, "".join(item.text for item in items)) for look, items in alike)
        notes = tuple(_contents(item.thing.blocks) for item in self.items if isinstance(item.thing, Note))
        return self.shape, parts, notes

    @cached_property
    def clues(self) -> Sequence[set[Hashable]]:
        """Sets that a block shares much of with an edited copy."""
        things = {item.look for item in self.items if item.thing}
        described = " ".join([self.text, *(picture.description for picture in self.pictures)])
        return [{*re.findall(r"\w+(?:[.,]\d+)*", described.lower()), *things}]

    @cached_property
    def pictures(self) -> list[Picture]:
        return [item.thing for item in self.items if isinstance(item.thing, Picture)]

    @cached_property
    def weight(self) -> int:
        """How much there would be to read, in letters, if it were marked whole."""
        return len(self.text) + 1 + EXHIBIT * len(self.pictures)

    def words(self) -> list[tuple[str, Hashable]]:
        """The whole text in words, numbers, gaps and signs, each with its look."""
        return [
            (word[0], None if word[0].isspace() else tuple(item.look for item in self.letters[slice(*word.span())]))
            for word in WORD.finditer(self.text)
        ]


@dataclass(frozen=True)
class Cell:
    span: int
    blocks: list["Block"]

    @cached_property
    def text(self) -> str:
        return " ".join(paragraph.text for paragraph in paragraphs_in(self.blocks))


@dataclass(eq=False)
class Row:
    element: Any
    cells: list[Cell]
    is_header: bool = False
    weight = 1

    @cached_property
    def shape(self) -> Hashable:
        return tuple(cell.span for cell in self.cells)

    @cached_property
    def content(self) -> Hashable:
        return self.shape, tuple(_contents(cell.blocks) for cell in self.cells)

    @cached_property
    def clues(self) -> Sequence[set[Hashable]]:
        """A row is known by its first cell, such as its year, or else by the others."""
        label = [self.is_header or self.cells[0].text]
        return [set(label), set(enumerate(cell.text for cell in self.cells))]


@dataclass(eq=False)
class Table:
    element: Any
    rows: list[Row]
    widths: list[int]
    """In twentieths of a point."""

    @cached_property
    def shape(self) -> Hashable:
        """Word does not track the adding or deleting of a column."""
        return max(sum(cell.span for cell in row.cells) for row in self.rows)

    @cached_property
    def content(self) -> Hashable:
        return _contents(self.rows)

    @cached_property
    def weight(self) -> int:
        return EXHIBIT + sum(paragraph.weight for paragraph in paragraphs_in(self.rows))

    @cached_property
    def clues(self) -> Sequence[set[Hashable]]:
        header = [row for row in self.rows if row.is_header] or self.rows[:1]
        return [
            {clue for row in header for cell in row.cells for each in cell.blocks for clue in each.clues[0]},
            {row.cells[0].text for row in self.rows},
            {cell.text for row in self.rows for cell in row.cells},
        ]


Block = Paragraph | Table


def paragraphs_in(blocks: Sequence[Block | Row]) -> Iterator[Paragraph]:
    for block in blocks:
        if isinstance(block, Paragraph):
            yield block
        elif isinstance(block, Table):
            yield from paragraphs_in(block.rows)
        else:
            yield from paragraphs_in([each for cell in block.cells for each in cell.blocks])


def _contents(blocks: Sequence[Block | Row]) -> Hashable:
    return tuple(block.content for block in blocks)
