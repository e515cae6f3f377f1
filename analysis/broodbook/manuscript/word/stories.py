"""Walks through the text of a Word file, and notes every paragraph, tracked change and comment's place on the way.

A story is Word's name for a text of its own: the body, a note, a text box, a header, a footer or a comment.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import count, groupby
from typing import Any, NamedTuple

from broodbook.manuscript.word.letters import format_of, in_font, symbol
from broodbook.manuscript.word.markup import OBJECT, Cell, Kind, OtherChange, Paragraph, Part, Position, Revision, Run
from broodbook.manuscript.word.parts import NO_AUTHOR, W, author_of, child_of, value_of

M = "{http://schemas.openxmlformats.org/officeDocument/2006/math}"
R = "{http://schemas.openxmlformats.org/officeDocument/2006/relationships}"
W14 = "{http://schemas.microsoft.com/office/word/2010/wordml}"
DEEPEST_FIELD, LONGEST_INSTRUCTION = 20, 2000

INSERTIONS = (f"{W}ins", f"{W}moveTo", f"{W}cellIns", f"{W14}conflictIns")
DELETIONS = (f"{W}del", f"{W}moveFrom", f"{W}cellDel", f"{W14}conflictDel")
TRACKED = frozenset((*INSERTIONS, *DELETIONS))
OF_PROPERTIES = {
    f"{W}rPrChange": "format",
    f"{W}pPrChange": "paragraph format",
    f"{W}sectPrChange": "page layout",
    f"{W}numberingChange": "numbering",
    f"{W}cellMerge": "cells merged",
    **{f"{W}{name}Change": "table format" for name in ("tblPr", "tblPrEx", "tblGrid", "trPr", "tcPr")},
}
OF_CONTROLS = tuple(f"{W}customXml{name}RangeStart" for name in ("Ins", "Del", "MoveFrom", "MoveTo"))
REVISIONS = (*INSERTIONS, *DELETIONS, *OF_PROPERTIES, *OF_CONTROLS)
PROPERTIES = {f"{W}{name}" for name in ("pPr", "rPr", "tblPr", "tblPrEx", "tblGrid", "trPr", "tcPr", "sdtPr")}
LETTERS = {f"{W}tab": "\t", f"{W}ptab": "\t", f"{W}cr": "\n", f"{W}noBreakHyphen": "\u2011"}
CONTENTS_STYLES = ("toc ", "contents ", "table of figures", "figure index ")


class Style(NamedTuple):
    name: str
    listed: bool = False


class Around(NamedTuple):
    """What the elements around a piece of text say of it."""

    part: Part = "body"
    note: str = ""
    addresses: Mapping[str, str] = {}
    cell: Cell | None = None
    controls: tuple[str, ...] = ()
    contents: bool = False
    inserted: Revision | None = None
    deleted: Revision | None = None
    kind: Kind = "text"
    target: str = ""
    format: frozenset[str] = frozenset()
    style: str = ""
    font: str = ""


@dataclass
class _Frame:
    """A field or an equation. A change to its frame is told apart only if no text within it shows that change."""

    what: str
    at: Position
    instruction: str = ""
    text: list[str] = field(default_factory=list)
    changed_by: dict[str, str] = field(default_factory=dict)
    """Authors, with the dates."""
    text_changed_by: set[str] = field(default_factory=set)


@dataclass
class _Line:
    """The paragraph that is being read."""

    pieces: list[tuple[str, tuple[Any, ...]]] = field(default_factory=list)
    """Each a text, and the other fields of its run."""
    length: int = 0
    bookmarks: list[tuple[str, int]] = field(default_factory=list)
    controls: list[str] = field(default_factory=list)
    contents: bool = False

    def runs(self) -> tuple[Run, ...]:
        runs = []
        for look, alike in groupby(self.pieces, lambda piece: piece[1]):
            texts = [text for text, _ in alike]
            runs += [Run(text, *look) for text in (["".join(texts)] if look[0] in ("text", "math") else texts)]
        return tuple(runs)


class Stories:
    def __init__(self, styles: Mapping[str | None, Style]) -> None:
        """`styles` are by id, with that of a paragraph that names none under None."""
        self.paragraphs: list[Paragraph] = []
        self.others: list[OtherChange] = []
        self.comment_starts: dict[str, Position] = {}
        self.comment_ends: dict[str, Position] = {}
        self.note_marks: dict[tuple[str, str], Around] = {}
        self._styles, self._line, self._in_paragraph = styles, _Line(), False
        self._frames: list[_Frame] = []
        self._boxes: list[tuple[Any, Around]] = []
        self._moves: dict[str, str] = {}
        self._told: set[Any] = set()
        self._tables, self._box_numbers = count(), count()
        self._readers = self._readers_by_tag()

    def read(self, story: Any, around: Around) -> None:
        """Reads the story, and then its text boxes."""
        self._boxes = [(story, around)]
        for element, its_own in self._boxes:  # which grows as boxes are met
            self._children(element, its_own)
            while self._frames:
                self._close_frame()
            if self._line.pieces:
                self._end_paragraph(None, its_own)

    def tell_the_rest(self, root: Any, what: str = "other") -> None:
        """Notes each tracked change in a part that reading did not come upon, so that none is dropped."""
        for change in root.iter(*REVISIONS):
            if change not in self._told:
                named = next(change.iterancestors(f"{W}style"), None)
                self._tell(change, what, None, value_of(named, "name") or "")

    def _readers_by_tag(self) -> dict[str, Callable[[Any, Around], None]]:
        by_names: dict[str, Callable[[Any, Around], None]] = {
            "p": self._paragraph,
            "r": self._run,
            "t delText": self._text,
            "tab ptab cr noBreakHyphen": lambda element, around: self._add(LETTERS[element.tag], around),
            "sym": lambda element, around: self._add(symbol(element), around),
            "br softHyphen": self._break,
            "drawing pict object contentPart": self._drawing,
            "footnoteReference endnoteReference": self._note_mark,
            "hyperlink": self._link,
            "fldSimple": self._simple_field,
            "fldChar": self._field_mark,
            "instrText delInstrText": self._instruction,
            "tbl": self._table,
            "sdt": self._control,
            "sectPr": lambda element, _: self._tell_of_properties(element, self._end_of_text()),
            "altChunk subDoc": self._embedded_file,
            "bookmarkStart": self._bookmark,
            "moveFromRangeStart moveToRangeStart": self._move_name,
            "commentRangeStart commentRangeEnd commentReference": self._comment_mark,
        }
        readers = {f"{W}{name}": reader for names, reader in by_names.items() for name in names.split()}
        readers |= {f"{M}r": self._run, f"{M}t": self._text, f"{M}oMath": self._equation, f"{M}ctrlPr": self._structure}
        return readers | dict.fromkeys(TRACKED, self._tracked)

    def _children(self, element: Any, around: Around) -> None:
        """An element that is not known is looked into, since it may hold text."""
        for child in element:
            if (tag := child.tag) not in PROPERTIES:
                self._readers.get(tag, self._children)(child, around)

    def _here(self) -> Position:
        return Position(len(self.paragraphs), self._line.length)

    def _end_of_text(self) -> Position:
        if self._in_paragraph or not self.paragraphs:
            return self._here()
        return Position(len(self.paragraphs) - 1, len(self.paragraphs[-1].marked))

    def _text_since(self, first: int) -> str:
        return "\t".join(paragraph.marked for paragraph in self.paragraphs[first:])

    # Paragraphs and their text

    def _paragraph(self, element: Any, around: Around) -> None:
        self._in_paragraph = True
        self._children(element, around)
        self._end_paragraph(child_of(element, "pPr"), around)

    def _end_paragraph(self, properties: Any, around: Around) -> None:
        line, found = self._line, _by_name(properties)
        style = self._style(found["pStyle"].get(f"{W}val") if "pStyle" in found else None)
        mark, numbering = found.get("rPr"), found.get("numPr")
        around = self._under_marks(mark, around)
        paragraph = Paragraph(
            line.runs(),
            around.part,
            style.name,
            around.cell,
            tuple(line.bookmarks),
            around.inserted,
            around.deleted,
            around.contents or line.contents or _is_contents_style(style.name),
            style.listed if numbering is None else value_of(numbering, "numId") != "0",
            around.note,
            tuple(dict.fromkeys((*around.controls, *line.controls))),
        )
        self.paragraphs.append(paragraph)
        self._line, self._in_paragraph = _Line(), False
        if not found.keys().isdisjoint(("rPr", "numPr", "sectPr", "pPrChange")):
            self._tell_of_paragraph(properties, paragraph)

    def _tell_of_paragraph(self, properties: Any, paragraph: Paragraph) -> None:
        start = Position(len(self.paragraphs) - 1, 0)
        self._tell_of_format(child_of(properties, "rPr"), self._end_of_text(), "")
        if (change := child_of(properties, "pPrChange")) is not None:
            before = self._style(value_of(child_of(change, "pPr"), "pStyle")).name
            self._tell(change, "paragraph format", start, paragraph.marked, {before}, {paragraph.style})
        if (numbered := child_of(child_of(properties, "numPr"), "ins")) is not None:
            self._tell(numbered, "numbering", start, paragraph.marked)
        self._tell_of_properties(properties, start, paragraph.marked)

    def _style(self, style_id: str | None) -> Style:
        return self._styles.get(style_id) or Style((style_id or "normal").lower())

    def _run(self, element: Any, around: Around) -> None:
        properties = child_of(element, "rPr")
        if properties is None:
            self._children(element, around)
            return
        around = self._under_marks(properties, around)
        if around.kind == "text":
            style_id, fonts = value_of(properties, "rStyle"), child_of(properties, "rFonts")
            around = around._replace(
                format=format_of(properties),
                style=self._style(style_id).name if style_id else "",
                font="" if fonts is None else fonts.get(f"{W}ascii", ""),
            )
        start, first = self._here(), len(self._line.pieces)
        self._children(element, around)
        self._tell_of_format(properties, start, "".join(text for text, _ in self._line.pieces[first:]))

    def _text(self, element: Any, around: Around) -> None:
        if element.text:
            self._add(in_font(element.text, around.font).replace("\n", " "), around)

    def _add(self, text: str, around: Around) -> None:
        instruction, target = "", around.target
        for frame in self._frames:
            frame.text.append(text)
            frame.text_changed_by.update(each.author for each in (around.inserted, around.deleted) if each)
            instruction = frame.instruction.strip() or instruction
            self._line.contents |= instruction.upper().startswith("TOC")
            target = target or _link_of(instruction)
        look = (around.kind, around.format, around.style, around.inserted, around.deleted, instruction, target)
        self._line.pieces.append((text, look))
        self._line.length += len(text)

    def _break(self, element: Any, around: Around) -> None:
        if element.tag == f"{W}br" and element.get(f"{W}type") not in ("page", "column"):
            self._add("\n", around)
            return
        for revision in filter(None, (around.inserted, around.deleted)):
            self.others.append(OtherChange("break", revision.author, revision.date, self._here()))

    def _drawing(self, element: Any, around: Around) -> None:
        described = element.find(".//{*}docPr")
        description = "" if described is None else described.get("descr", "")
        self._add(OBJECT, around._replace(kind="drawing", target=description))
        for box in _outermost(element, f"{W}txbxContent"):
            inside = Around("textbox", str(next(self._box_numbers)), around.addresses)
            self._boxes.append((box, inside._replace(inserted=around.inserted, deleted=around.deleted)))

    def _note_mark(self, element: Any, around: Around) -> None:
        part, note = element.tag.removeprefix(W).removesuffix("Reference"), element.get(f"{W}id", "")
        self.note_marks[part, note] = around
        self._add(OBJECT, around._replace(kind="note", target=note))

    def _link(self, element: Any, around: Around) -> None:
        address, anchor = around.addresses.get(element.get(f"{R}id"), ""), element.get(f"{W}anchor")
        self._children(element, around._replace(target=f"{address}#{anchor}" if anchor else address))

    def _control(self, element: Any, around: Around) -> None:
        properties = child_of(element, "sdtPr")
        tags = tuple(filter(None, [value_of(properties, "tag")]))
        is_contents = value_of(child_of(properties, "docPartObj"), "docPartGallery") == "Table of Contents"
        if self._in_paragraph:
            self._line.controls += tags
        inside = around._replace(controls=around.controls + tags, contents=around.contents or is_contents)
        self._children(element, inside)

    def _embedded_file(self, element: Any, around: Around) -> None:
        told = "Another file is embedded here, and was not read. Saving this one from Word will merge the two."
        self.others.append(OtherChange("other", NO_AUTHOR, "", self._end_of_text(), told))

    def _bookmark(self, element: Any, around: Around) -> None:
        self._line.bookmarks.append((element.get(f"{W}name", ""), self._line.length))

    def _comment_mark(self, element: Any, around: Around) -> None:
        if element.tag == f"{W}commentRangeStart":
            self.comment_starts.setdefault(element.get(f"{W}id"), self._here())
        else:
            self.comment_ends.setdefault(element.get(f"{W}id"), self._end_of_text())

    # Fields and equations

    def _simple_field(self, element: Any, around: Around) -> None:
        self._in_frame(_Frame("field", self._here(), element.get(f"{W}instr", "")), element, around)

    def _equation(self, element: Any, around: Around) -> None:
        self._in_frame(_Frame("equation", self._here()), element, around._replace(kind="math"))

    def _in_frame(self, frame: _Frame, element: Any, around: Around) -> None:
        outer = len(self._frames)
        self._frames.append(frame)
        self._note_on_frame(around)
        self._children(element, around)
        while len(self._frames) > outer:
            self._close_frame()

    def _field_mark(self, element: Any, around: Around) -> None:
        mark = element.get(f"{W}fldCharType")
        if mark == "begin" and len(self._frames) < DEEPEST_FIELD:
            self._frames.append(_Frame("field", self._here()))
        self._note_on_frame(around)
        if mark == "end" and self._frames:
            self._close_frame()

    def _instruction(self, element: Any, around: Around) -> None:
        self._note_on_frame(around)
        if self._frames and len(self._frames[-1].instruction) < LONGEST_INSTRUCTION:
            self._frames[-1].instruction += element.text or ""

    def _structure(self, element: Any, around: Around) -> None:
        """The bar of a fraction, or the like."""
        for change in element.iter(*REVISIONS) if self._frames else ():
            self._told.add(change)
            self._frames[-1].changed_by[author_of(change)] = change.get(f"{W}date", "")

    def _note_on_frame(self, around: Around) -> None:
        for revision in filter(None, (around.inserted, around.deleted)):
            if self._frames:
                self._frames[-1].changed_by[revision.author] = revision.date
            else:
                self.others.append(OtherChange("field", revision.author, revision.date, self._here()))

    def _close_frame(self) -> None:
        frame = self._frames.pop()
        for author, date in frame.changed_by.items():
            if author not in frame.text_changed_by:
                text = "".join(frame.text) or frame.instruction.strip()
                self.others.append(OtherChange(frame.what, author, date, frame.at, text))

    # Tables

    def _table(self, element: Any, around: Around) -> None:
        table, first = next(self._tables), len(self.paragraphs)
        for index, row in enumerate(_outermost(element, f"{W}tr", self._between(around))):
            self._row(row, Cell(table, index, _number(child_of(row, "trPr"), "gridBefore", 0)), around)
        told: set[str] = set()
        for change in element.iter(*(tag for tag, what in OF_PROPERTIES.items() if what == "table format")):
            # Word marks every cell when a table is changed, and names nobody for its grid.
            if change not in self._told and author_of(change) not in told and (change.get(f"{W}author") or not told):
                told.add(author_of(change))
                self._tell(change, "table format", Position(first, 0), "")
            self._told.update(change.iter())

    def _row(self, row: Any, place: Cell, around: Around) -> None:
        first, properties = len(self.paragraphs), child_of(row, "trPr")
        around = self._under_marks(properties, around)
        for cell in _outermost(row, f"{W}tc", self._between(around)):
            start, of_cell = len(self.paragraphs), child_of(cell, "tcPr")
            self._children(cell, self._under_marks(of_cell, around._replace(cell=place)))
            self._tell_of_grid(of_cell, "cell", start)
            place = Cell(place.table, place.row, place.column + _number(of_cell, "gridSpan", 1))
        self._tell_of_grid(properties, "row", first)

    def _between(self, around: Around) -> Callable[[Any], None]:
        """Reads the bookmarks and ends of comments that lie between rows or cells."""

        def read(element: Any) -> None:
            if element.tag in self._readers:
                self._readers[element.tag](element, around)

        return read

    def _tell_of_grid(self, properties: Any, piece: str, first: int) -> None:
        for change in properties if properties is not None else ():
            if change.tag in TRACKED:
                what = f"{piece} {'inserted' if change.tag in INSERTIONS else 'deleted'}"
                self._tell(change, what, Position(first, 0), self._text_since(first))
            elif change.tag == f"{W}cellMerge":
                self._tell(change, "cells merged", Position(first, 0), self._text_since(first))

    # Tracked changes

    def _move_name(self, element: Any, around: Around) -> None:
        self._moves[element.tag.removesuffix("RangeStart")] = element.get(f"{W}name", "")

    def _tracked(self, element: Any, around: Around) -> None:
        for start in element.iterchildren(f"{element.tag}RangeStart"):  # LibreOffice puts it within, Word before
            self._move_name(start, around)
        self._children(element, self._under(element, around))

    def _under(self, change: Any, around: Around) -> Around:
        self._told.add(change)
        moved = change.tag in (f"{W}moveFrom", f"{W}moveTo")
        move = (self._moves.get(change.tag) or "move") if moved else ""
        revision = Revision(author_of(change), change.get(f"{W}date", ""), move)
        return around._replace(inserted=revision) if change.tag in INSERTIONS else around._replace(deleted=revision)

    def _under_marks(self, properties: Any, around: Around) -> Around:
        for change in properties if properties is not None else ():
            if change.tag in TRACKED:
                around = self._under(change, around)
        return around

    def _tell_of_format(self, properties: Any, at: Position, text: str) -> None:
        """One that goes on from the last, in the next run or the paragraph's mark, is the same change."""
        if (change := child_of(properties, "rPrChange")) is None:
            return
        self._tell(change, "format", at, text, format_of(child_of(change, "rPr")), format_of(properties))
        if len(self.others) > 1 and _goes_on(*self.others[-2:]):
            self.others[-2:] = [replace(self.others[-2], text=self.others[-2].text + text)]

    def _tell_of_properties(self, properties: Any, at: Position, text: str = "") -> None:
        for change in properties.iter(*OF_PROPERTIES) if properties is not None else ():
            if change not in self._told:
                self._tell(change, OF_PROPERTIES[change.tag], at, text)

    def _tell(
        self,
        change: Any,
        what: str,
        at: Position | None,
        text: str,
        before: Iterable[str] = (),
        after: Iterable[str] = (),
    ) -> None:
        self._told.update(change.iter())  # with the old properties that it keeps
        date = change.get(f"{W}date", "")
        self.others.append(OtherChange(what, author_of(change), date, at, text, frozenset(before), frozenset(after)))


def _goes_on(last: OtherChange, new: OtherChange) -> bool:
    follows = last.at is not None and new.at == Position(last.at.paragraph, last.at.offset + len(last.text))
    alike = not new.text or (last.before, last.after) == (new.before, new.after)
    return follows and alike and (last.what, last.author) == (new.what, new.author)


def _outermost(element: Any, tag: str, passing: Callable[[Any], None] = lambda _: None) -> Iterator[Any]:
    """The elements of this tag within it, however they are wrapped. `passing` is given the empty ones on the way."""
    for child in element:
        if child.tag == tag:
            yield child
        elif not len(child):
            passing(child)
        elif child.tag not in PROPERTIES:
            yield from _outermost(child, tag, passing)


def _is_contents_style(name: str) -> bool:
    return name.startswith(CONTENTS_STYLES) and not name.endswith("heading")


def _link_of(instruction: str) -> str:
    if not instruction.startswith("HYPERLINK"):
        return ""
    address, anchor = re.search(r'^HYPERLINK\s+"([^"]*)"', instruction), re.search(r'\\l\s+"([^"]*)"', instruction)
    return (address[1] if address else "") + (f"#{anchor[1]}" if anchor else "")


def _by_name(properties: Any) -> dict[str, Any]:
    return {} if properties is None else {each.tag.removeprefix(W): each for each in properties}


def _number(element: Any, name: str, default: int) -> int:
    value = value_of(element, name) or ""
    return int(value) if value.isdecimal() and len(value) < 6 else default
