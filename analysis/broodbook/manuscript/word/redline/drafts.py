"""Reads a Word file into blocks, as it was when it was sent: without the changes that reviewers tracked in it."""

import posixpath
import re
from collections.abc import Iterator, Mapping
from copy import deepcopy
from dataclasses import replace
from typing import Any
from urllib.parse import unquote

from docx.oxml.ns import qn
from lxml import etree

from broodbook.manuscript.word.letters import OFF, format_of, in_font, symbol
from broodbook.manuscript.word.parts import DAMAGED, NOT_WORD, Parts, W, child_of, value_of
from broodbook.manuscript.word.redline.blocks import Block, Cell, Equation, Item, Note, Paragraph, Row, Table
from broodbook.manuscript.word.redline.pictures import Picture
from broodbook.manuscript.word.redline.spelling import M, spelled

AUTHOR = "Broodbook"
"""Of a redline's changes. They count as accepted in an earlier draft, which may itself be a redline."""
ADDED = (f"{W}ins", f"{W}moveTo", f"{W}cellIns")
REMOVED = (f"{W}del", f"{W}moveFrom", f"{W}cellDel")
MATH = (f"{M}oMath", f"{M}oMathPara")
SIGNS = {f"{W}tab": "\t", f"{W}br": "\n", f"{W}cr": "\n", f"{W}noBreakHyphen": "\u2011"}
COMPARED_FORMATS = frozenset({"bold", "italic", "subscript", "superscript"})
LIST_STYLES = ("toc ", "table of figures")
MOST_COLUMNS = 63  # Word's limit
NUMBER_WITHIN = re.compile(r"\u00a0{10}(\([\d.]+\))$")
"""How an equation ends in the Word files of earlier releases."""


class Draft:
    def __init__(self, parts: Parts, roots: Mapping[str, Any] | None = None) -> None:
        """`roots` are parts that are already parsed, by name."""
        self._parts, self._roots = parts, dict(roots or {})
        self._part, self._files = parts.main, dict[str, bytes]()
        self._addresses: dict[str, dict[str, str]] = {}
        self.pictures: list[Picture] = []
        self.was_marked_up = False
        self.styles: dict[str, str] = {
            style.get(f"{W}styleId", ""): (value_of(style, "name") or "").lower()
            for name in parts.related(parts.main, "styles")
            for style in self._root(name).iterchildren(f"{W}style")
        }
        """Their names, by id."""
        self._notes = {
            (f"{note.tag}Reference", note.get(f"{W}id")): (name, note)
            for name in parts.related(parts.main, "footnotes", "endnotes")
            for note in self._root(name)
        }
        if (body := child_of(self._root(parts.main), "body")) is None:
            raise parts.refusal(*NOT_WORD)
        try:
            self.blocks = [each for each in self._blocks(body) if isinstance(each, Table) or each.items]
        except RecursionError as error:
            raise parts.refusal(*DAMAGED) from error

    def _root(self, name: str) -> Any:
        if name not in self._roots:
            self._roots[name] = self._parts.xml(name)
        return self._roots[name]

    def _is_void(self, mark: Any) -> bool:
        """Whether it marks something that was not in the draft as sent."""
        if mark.tag not in ADDED and mark.tag not in REMOVED:
            return False
        is_own = mark.get(f"{W}author") == AUTHOR
        self.was_marked_up |= not is_own
        return mark.tag in (REMOVED if is_own else ADDED)

    def _is_voided(self, properties: Any) -> bool:
        return properties is not None and any(map(self._is_void, properties))

    def _within(self, parent: Any, *tags: str) -> Iterator[Any]:
        """Through links, content controls and whatever else is wrapped around them."""
        for child in parent:
            if child.tag in tags:
                yield child
            elif len(child) and not child.tag.endswith("Pr") and not self._is_void(child):
                yield from self._within(child, *tags)

    def _blocks(self, parent: Any) -> Iterator[Block]:
        unended: list[Paragraph] = []  # whose marks were not there, so that they run on into the next
        for element in self._within(parent, f"{W}p", f"{W}tbl"):
            if element.tag == f"{W}tbl":
                yield from _joined(unended)
                yield from self._table(element)
                unended = []
                continue
            properties = child_of(element, "pPr")
            style = self.styles.get(value_of(_as_sent(properties), "pStyle") or "", "")
            items = list(self._items(element))
            if style.startswith(LIST_STYLES):  # updating a list can lose its subscripts
                items = [replace(item, format=frozenset()) for item in items]
            unended.append(Paragraph(element, style, items))
            if not self._is_voided(child_of(properties, "rPr")):
                yield from [_with_number_apart(each) for each in _joined(unended)] or unended[-1:]
                unended = []
        yield from _joined(unended)

    def _enclosed(self, parent: Any) -> list[Block]:
        return list(self._blocks(parent)) or [_lone([], "")]

    def _table(self, element: Any) -> Iterator[Table]:
        rows = []
        for row in self._within(element, f"{W}tr"):
            properties = child_of(row, "trPr")
            cells = [
                Cell(_whole(value_of(child_of(cell, "tcPr"), "gridSpan"), MOST_COLUMNS), self._enclosed(cell))
                for cell in self._within(row, f"{W}tc")
                if not self._is_voided(child_of(cell, "tcPr"))
            ]
            if cells and not self._is_voided(properties):
                is_header = child_of(properties, "tblHeader") is not None
                rows.append(Row(row, cells, is_header and value_of(properties, "tblHeader") not in OFF))
        if rows:
            columns = element.iterfind(f"{W}tblGrid/{W}gridCol")
            yield Table(element, rows, [_whole(column.get(f"{W}w"), 30_000) for column in columns])

    def _items(self, paragraph: Any) -> Iterator[Item]:
        for element in self._within(paragraph, f"{W}r", *MATH):
            if element.tag in MATH:
                math = etree.Element(element.tag)
                math.extend(self._math(element))
                if spelling := spelled(math):
                    yield Item(element, thing=Equation(math, spelling))
            else:
                yield from self._run(element)

    def _run(self, run: Any) -> Iterator[Item]:
        properties = _as_sent(child_of(run, "rPr"))
        fonts, format_ = child_of(properties, "rFonts"), format_of(properties) & COMPARED_FORMATS
        for part in run:
            if part.tag in (f"{W}t", f"{W}delText"):
                if part.text:
                    yield Item(part, in_font(part.text, "" if fonts is None else fonts.get(f"{W}ascii", "")), format_)
            elif part.tag in SIGNS:
                if part.get(f"{W}type") not in ("page", "column"):
                    yield Item(part, SIGNS[part.tag], format_)
            elif part.tag == f"{W}sym":
                yield Item(part, symbol(part), format_)
            elif part.tag == f"{W}drawing":
                yield from (Item(part, thing=self._picture(part, blip)) for blip in part.iter(qn("a:blip")))
            elif found := self._notes.pop((part.tag, part.get(f"{W}id")), None):  # once, so none can hold itself
                yield Item(part, thing=self._note(*found))

    def _note(self, part: str, element: Any) -> Note:
        outer, self._part = self._part, part
        blocks = self._enclosed(element)
        self._part = outer
        items = blocks[0].items if isinstance(blocks[0], Paragraph) else []
        while items and items[0].text[0].isspace():  # the gap after the number, which each program makes its own way
            rest = items[0].text.lstrip()
            items[:1] = [replace(items[0], text=rest)] if rest else []
        return Note(blocks)

    def _math(self, parent: Any) -> Iterator[Any]:
        """Copies of the mathematics alone, without any field, link or tracked change that lies within it."""
        for child in parent:
            if self._is_void(child) or child.tag == f"{M}ctrlPr" or self._is_voided(child.find(f"*/{M}ctrlPr")):
                continue
            if child.tag.startswith(M):
                copy = etree.Element(child.tag, {key: value for key, value in child.items() if key == f"{M}val"})
                copy.text = child.text if child.tag == f"{M}t" else None
                copy.extend(self._math(child))
                yield copy
            else:
                yield from self._math(child)

    def _picture(self, drawing: Any, blip: Any) -> Picture:
        svg, extent, names = (drawing.find(path) for path in (".//{*}svgBlip", "*/{*}extent", "*/{*}docPr"))
        width, height = (_whole(None if extent is None else extent.get(side), 20_000_000) for side in ("cx", "cy"))
        description = "" if names is None else names.get("descr", "")
        self.pictures.append(Picture(self._file(blip), self._file(svg), description, (width, height)))
        return self.pictures[-1]

    def _file(self, link: Any) -> bytes:
        """Empty unless it lies within the Word file."""
        if self._part not in self._addresses:
            self._addresses[self._part] = self._parts.addresses(self._part)
        target = "" if link is None else self._addresses[self._part].get(link.get(qn("r:embed")), "")
        name = posixpath.normpath(posixpath.join("/", posixpath.dirname(self._part), unquote(target))).lstrip("/")
        if name not in self._files:
            self._files[name] = self._parts.content(name) if name in self._parts else b""
        return self._files[name]


def _as_sent(properties: Any) -> Any:
    change = None if properties is None else next(properties.iterchildren(f"{properties.tag}Change"), None)
    return properties if change is None else change.find(properties.tag)


def _whole(value: str | None, most: int) -> int:
    return min(max(int(value), 1), most) if value and re.fullmatch("[0-9]{1,12}", value) else 1


def _joined(paragraphs: list[Paragraph]) -> list[Paragraph]:
    """As one, with the look of the first that holds anything; or none, if all are empty."""
    filled = [each for each in paragraphs if each.items]
    for later in filled[1:]:
        filled[0].items += later.items
    return filled[:1]


def _lone(items: list[Item], style: str) -> Paragraph:
    return Paragraph(etree.Element(f"{W}p"), style, items)


def _with_number_apart(paragraph: Paragraph) -> Block:
    """An earlier release's numbered equation as it is now written, so that it does not count as changed."""
    equation = paragraph.items[0].thing
    if len(paragraph.items) > 1 or not isinstance(equation, Equation):
        return paragraph
    math = deepcopy(equation.element)
    last = list(math.iter(f"{M}t"))[-1:]
    if not last or not (number := NUMBER_WITHIN.search(last[0].text or "")):
        return paragraph
    last[0].text = last[0].text[: number.start()]
    left = _lone([Item(None, thing=Equation(math, spelled(math)))], "equation")
    right = _lone([Item(None, number[1])], "equation number")
    return Table(None, [Row(None, [Cell(1, [left]), Cell(1, [right])])], [8640, 720])
