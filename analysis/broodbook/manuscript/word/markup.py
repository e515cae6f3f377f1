"""What a reviewed Word file holds: its paragraphs, who changed what in them, and its comments."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

OBJECT = "\ufffc"
"""Stands in the text for a drawing, or for the mark of a note."""
Kind = Literal["text", "math", "drawing", "note"]
Part = Literal["body", "textbox", "footnote", "endnote", "header", "footer"]


@dataclass(frozen=True)
class Revision:
    author: str
    date: str = ""
    move: str = ""
    """Both halves of a move have a name here, and the same one if the file gives it."""


Accept = Callable[[Revision], bool]
"""Says which tracked changes to accept. The others are rejected."""


def _always(answer: bool) -> Accept:
    return lambda _: answer


ALL, NONE = _always(True), _always(False)


def by(*authors: str) -> Accept:
    return lambda revision: revision.author in authors


def _stands(inserted: Revision | None, deleted: Revision | None, accept: Accept) -> bool:
    return (inserted is None or accept(inserted)) and not (deleted is not None and accept(deleted))


@dataclass(frozen=True)
class Run:
    """A stretch of text that is alike throughout, however the file splits it."""

    text: str
    kind: Kind = "text"
    format: frozenset[str] = frozenset()
    """Of bold, italic, underline, strike, subscript, superscript and hidden, those set on the text itself."""
    style: str = ""
    inserted: Revision | None = None
    deleted: Revision | None = None
    field: str = ""
    """The instruction of the innermost field whose result this is."""
    target: str = ""
    """A link's #bookmark or address, a drawing's description, or a note's id."""

    def shown(self, accept: Accept = ALL) -> bool:
        return _stands(self.inserted, self.deleted, accept)


@dataclass(frozen=True)
class Cell:
    """Counted from 0. A cell that spans columns has the first of them."""

    table: int
    row: int
    column: int


@dataclass(frozen=True)
class Paragraph:
    """`inserted` and `deleted` are those of the mark that ends it: they split it from the next, or join the two."""

    runs: tuple[Run, ...]
    part: Part = "body"
    style: str = "normal"
    """The style's name in lower case. Word translates a style's id, but not its name."""
    cell: Cell | None = None
    bookmarks: tuple[tuple[str, int], ...] = ()
    """The name and offset of those that start here."""
    inserted: Revision | None = None
    deleted: Revision | None = None
    contents: bool = False
    """Whether it is an entry in the contents, or in a list of tables or figures."""
    listed: bool = False
    """Whether it has a bullet or a number."""
    note: str = ""
    """The id of its note. Text boxes, headers and footers are numbered here."""
    controls: tuple[str, ...] = ()
    """The tags of the content controls around it or in it."""

    @cached_property
    def marked(self) -> str:
        """The text with insertions and deletions alike. Every offset counts in this."""
        return "".join(run.text for run in self.runs)

    def text(self, accept: Accept = ALL) -> str:
        return "".join(run.text for run in self.runs if run.shown(accept))


@dataclass(frozen=True, order=True)
class Position:
    paragraph: int
    offset: int


@dataclass(frozen=True)
class Comment:
    id: str
    author: str
    date: str
    text: str
    on: str = ""
    """The marked text that it is on. A comment at a point is on none."""
    start: Position | None = None
    end: Position | None = None
    parent: str = ""
    """The id of the comment that opened the thread, if this is a reply."""
    resolved: bool = False


@dataclass(frozen=True)
class OtherChange:
    """A tracked change that no run or paragraph mark shows, such as one of format alone."""

    what: str
    author: str
    date: str = ""
    at: Position | None = None
    text: str = ""
    before: frozenset[str] = frozenset()
    after: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Reviewed:
    paragraphs: tuple[Paragraph, ...]
    """The body with its tables' cells in order; then text boxes, notes, headers and footers."""
    comments: tuple[Comment, ...]
    others: tuple[OtherChange, ...]
    properties: Mapping[str, str]
    """The file's core and custom properties, and its document variables."""

    def groups(self, accept: Accept = ALL) -> list[tuple[int, ...]]:
        """The paragraphs that make up each one of this view, for one whose mark is gone runs on into the next."""
        groups: list[list[int]] = []
        runs_on_in = None
        for index, paragraph in enumerate(self.paragraphs):
            within = (paragraph.part, paragraph.note, paragraph.cell)
            if within != runs_on_in:
                groups.append([])
            groups[-1].append(index)
            runs_on_in = None if _stands(paragraph.inserted, paragraph.deleted, accept) else within
        return [tuple(group) for group in groups]

    def texts(self, accept: Accept = ALL, part: Part = "body") -> list[str]:
        """The text of each paragraph of this view that has any."""
        groups = (group for group in self.groups(accept) if self.paragraphs[group[0]].part == part)
        joined = ("".join(self.paragraphs[index].text(accept) for index in group) for group in groups)
        return [text for text in joined if text]
