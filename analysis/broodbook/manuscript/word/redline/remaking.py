"""Makes anew, within the new draft, what only the earlier one had.

No markup is copied but that of equations, so no field, link, macro or embedded object can come along.
"""

import hashlib
import re
from collections.abc import Iterator, Mapping, Sequence
from copy import deepcopy
from itertools import count, groupby
from typing import Any

from docx.opc.constants import RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.opc.part import Part
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.oxml.shape import CT_Inline
from docx.shared import Emu
from docx.table import Table as DocxTable

from broodbook.manuscript.document.table_layout import PORTRAIT, TableLayout
from broodbook.manuscript.word.parts import W, child_of, value_of
from broodbook.manuscript.word.redline.blocks import Block, Equation, Item, Note, Paragraph, Row, Table, paragraphs_in
from broodbook.manuscript.word.redline.pictures import Picture
from broodbook.manuscript.word.redline.spelling import M
from broodbook.manuscript.word.style import rule_table

SIDES = {"left": "left", "start": "left", "center": "center", "right": "right", "end": "right"}
UNREADABLE_PICTURE = "[picture]"
FIRST_ID = 1_000_000
"""Of a picture or a note: beyond those of the new draft."""


def made(name: str, *children: Any, **attributes: object) -> Any:
    element = OxmlElement(f"w:{name}", {W + key: str(value) for key, value in attributes.items()})
    element.extend(children)
    return element


def written(text: str) -> Any:
    element = made("t")
    element.text = text
    element.set(qn("xml:space"), "preserve")
    return element


class Remaker:
    def __init__(self, document: Any, styles: Mapping[str, str]) -> None:
        """`styles` are the new draft's names by id."""
        self._document, self._style_ids = document, {name: key for key, name in styles.items()}
        self._notes = document.part.part_related_by(RELATIONSHIP_TYPE.FOOTNOTES)
        self._ids, self._files = count(FIRST_ID), dict[str, Part]()

    def block(self, block: Block | Row, room: int, in_note: bool) -> Any:
        """A table is made no wider than `room`, in twentieths of a point."""
        if isinstance(block, Table):
            return self._table(block, room, in_note)
        if isinstance(block, Row):
            row = made("tr", made("trPr", made("cantSplit"), *[made("tblHeader")] * block.is_header))
            for cell in block.cells:
                span = [made("gridSpan", val=cell.span)] if cell.span > 1 else []
                row.append(made("tc", made("tcPr", *span), *self._enclosed(cell.blocks, room, in_note)))
            return row
        return made("p", self._properties(block), *self.runs(block.items, in_note))

    def runs(self, items: Sequence[Item], in_note: bool) -> Iterator[Any]:
        for (format_, is_text), alike in groupby(items, lambda item: (item.format, item.thing is None)):
            if is_text:
                yield _text_run("".join(item.text for item in alike), format_)
            else:
                yield from (self._thing(item.thing, in_note) for item in alike if item.thing)

    def _enclosed(self, blocks: Sequence[Block], room: int, in_note: bool) -> list[Any]:
        """A cell or a note must end with a paragraph."""
        return [self.block(each, room, in_note) for each in blocks] + [made("p")] * isinstance(blocks[-1], Table)

    def _thing(self, thing: Equation | Note | Picture, in_note: bool) -> Any:
        if isinstance(thing, Equation):
            math = deepcopy(thing.element)
            for letters in math.iter(f"{M}t"):
                letters.set(qn("xml:space"), "preserve")
            return math
        if isinstance(thing, Note):
            return self._note(thing)
        if not thing.pixels:
            return _text_run(UNREADABLE_PICTURE, frozenset())
        name = f"{hashlib.sha256(thing.content).hexdigest()[:16]}.{thing.pixels.format}"
        file = Part(PackURI(f"/word/media/earlier-{name}"), f"image/{thing.pixels.format}", thing.content)
        part = self._notes if in_note else self._document.part
        link = part.relate_to(self._files.setdefault(name, file), RELATIONSHIP_TYPE.IMAGE)
        picture = CT_Inline.new_pic_inline(next(self._ids), link, name, *map(Emu, thing.size))
        picture.docPr.set("descr", thing.description)
        return made("r", made("drawing", picture))

    def _note(self, note: Note) -> Any:
        def mark(content: Any) -> Any:
            return made("r", made("rPr", made("vertAlign", val="superscript")), content)

        number = str(next(self._ids))
        element = made("footnote", *self._enclosed(note.blocks, PORTRAIT * 20, True), id=number)
        element.find(f"{W}p")[1:1] = [mark(made("footnoteRef")), _text_run(" ", frozenset())]
        self._notes.element.append(element)
        return mark(made("footnoteReference", id=number))

    def _properties(self, paragraph: Paragraph) -> Any:
        properties = made("pPr")
        if style := self._style_ids.get(paragraph.style):
            properties.append(made("pStyle", val=style))
        if side := SIDES.get(value_of(child_of(paragraph.element, "pPr"), "jc") or ""):
            properties.append(made("jc", val=side))
        return properties

    def _table(self, table: Table, room: int, in_note: bool) -> Any:
        columns = max(sum(cell.span for cell in row.cells) for row in table.rows)
        widths = table.widths if len(table.widths) == columns and min(table.widths) > 20 else [room] * columns
        widths = [width * min(room, sum(widths)) // sum(widths) for width in widths]
        properties = made("tblPr", made("tblW", w=sum(widths), type="dxa"), made("tblLayout", type="fixed"))
        grid = made("tblGrid", *(made("gridCol", w=width) for width in widths))
        element = made("tbl", properties, grid, *(self.block(row, room, in_note) for row in table.rows))
        style = next(paragraphs_in([table])).style
        if style != "equation":
            layout = TableLayout([width / 20 for width in widths], 10, False, sum(row.is_header for row in table.rows))
            rule_table(DocxTable(element, self._document), layout, self._style_ids.get(style, ""))
        return element


def _text_run(text: str, format_: frozenset[str]) -> Any:
    switches = [made(name[0]) for name in ("bold", "italic") if name in format_]
    switches += [made("vertAlign", val=name) for name in ("subscript", "superscript") if name in format_][:1]
    signs = {"\t": "tab", "\n": "br"}
    parts = [made(signs[part]) if part in signs else written(part) for part in re.split("([\t\n])", text) if part]
    return made("r", *([made("rPr", *switches)] if switches else []), *parts)
