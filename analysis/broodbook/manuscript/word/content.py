"""Writes the Word file's content, with live caption, reference and page fields. style.py gives it its look."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import groupby
from pathlib import Path
from typing import Any

import typst

from broodbook.manuscript.cache import Cache
from broodbook.manuscript.chapters.numbering import AFTER_NUMBER, KINDS, LISTS
from broodbook.manuscript.document import equations, pandoc
from broodbook.manuscript.document.convert import convert
from broodbook.manuscript.document.flow import Slot
from broodbook.manuscript.document.front_matter import FrontMatter, Line
from broodbook.manuscript.document.locating import locate
from broodbook.manuscript.document.pandoc import Element, Elements, attributes, element, link, text
from broodbook.manuscript.document.pictures import place_picture
from broodbook.manuscript.document.pieces import Caption, Piece
from broodbook.manuscript.document.table_layout import PORTRAIT, TableLayout
from broodbook.manuscript.site.pages import Manuscript
from broodbook.manuscript.word import fields
from broodbook.manuscript.word.page_numbers import PAGE_OF
from broodbook.manuscript.word.style import EQUATION_TABLE, apply_style, reference_of

PIXELS_PER_INCH = 250
NUMBER_ROOM = 36  # points, beside an equation
LISTED = "listed_"  # with a caption's anchor, names the part of it that stands in a list
TAB = fields.openxml("<w:r><w:tab/></w:r>")
NEW_PAGE = element("RawBlock", ["openxml", '<w:p><w:r><w:br w:type="page"/></w:r></w:p>'])


def word_pieces(manuscript: Manuscript, work: Path) -> list[Piece]:
    work.mkdir()
    return convert(manuscript, _Word(work, manuscript.cache))


def write_word(
    manuscript: Manuscript,
    pieces: list[Piece],
    slots: list[Slot],
    output: Path,
    work: Path,
) -> None:
    """`slots` are those of the PDF. page_numbers.py finishes the lists."""
    book = manuscript.book
    blocks = [*_front(manuscript.front), _section_end(False)]
    blocks += [*_contents([pieces[slot.piece] for slot in slots]), _section_end(False)]
    for landscape, run in groupby(slots, lambda slot: slot.landscape):
        for slot in run:
            blocks += [NEW_PAGE] * (slot.new_page and not landscape) + _scaled(pieces[slot.piece].blocks, slot.scale)
        blocks.append(_section_end(landscape))
    layouts = [
        replace(each, kept_whole=not slot.breaks, size=each.size if slot.scale == 1 else min(each.size, 9))
        for slot in slots
        for each in pieces[slot.piece].tables
    ]
    options, theirs = reference_of(book)
    pandoc.write(
        blocks[:-1], work / "plain.docx", "docx", {"lang": "en-US"}, lambda *fault: locate(book, *fault), options
    )
    apply_style(work / "plain.docx", output, manuscript, layouts, slots[-1].landscape, theirs)


class _Word:
    def __init__(self, work: Path, cache: Cache) -> None:
        self._work, self._cache = work, cache

    @cached_property
    def _painter(self) -> typst.Compiler:
        return typst.Compiler(root=str(self._work))

    def heading(self, level: int, anchor: str, words: Elements) -> Elements:
        return [element("Header", [level, attributes(anchor), words])]

    def styled(self, style: str, blocks: Elements, anchor: str = "") -> Elements:
        return [element("Div", [attributes(anchor, pairs={"custom-style": style}), blocks])]

    def math(self, tex: str) -> Elements:
        return [element("Math", [element("InlineMath"), equations.upright(tex)])]

    def equation(self, tex: str, number: str, anchor: str) -> Elements:
        display = [element("Math", [element("DisplayMath"), equations.as_array(tex)])]
        if not number:
            return self.styled("Equation", [element("Para", display)], anchor)
        name = element("Span", [attributes(anchor), [*text("("), *fields.counted("Equation", number), *text(")")]])
        return _side_by_side(_paragraph("Equation", display), _paragraph("Equation Number", [name]))

    def image(self, path: Path, alt: str, width: float | None) -> Element:
        copy, width = place_picture(path, self._work, width)
        if copy.suffix not in (".png", ".jpg", ".jpeg", ".gif"):
            page = f'#set page(width: auto, height: auto, margin: 0pt)\n#image("{copy.name}", width: {width}pt)'
            source, copy = copy.with_suffix(".typ"), copy.with_suffix(".png")
            source.write_text(page, encoding="utf-8")
            copy.write_bytes(self._cache.get(lambda: self._paint(source), page))  # the name in it is the picture's hash
        return element("Image", [attributes(), text(alt), [copy.name, str(width)]])  # see finish_pictures

    def cross_reference(self, words: Elements, anchor: str) -> Elements:
        return [fields.opening(rf"REF {anchor} \h \* MERGEFORMAT"), *words, fields.closing()]

    def spanner(self, words: Elements) -> Elements:
        return words

    def figure(self, caption: Caption | None, body: Elements) -> Elements:
        return body + _caption("Image Caption", caption)

    def table(self, caption: Caption | None, table: Element, layout: TableLayout, note: Elements) -> Elements:
        after = self.styled("Table Note", note) if note else self.styled("Table End", [element("Para", [TAB])])
        return [*_caption("Table Caption", caption), table, *after]

    def _paint(self, source: Path) -> bytes:
        picture: Any = self._painter.compile(source, format="png", ppi=PIXELS_PER_INCH)
        return bytes(picture)


def _front(front: FrontMatter) -> Iterator[Element]:
    def lines(page: list[Line]) -> Elements:
        return [block for style, words in page for block in _paragraph(style, text(words))]

    yield from lines(front.cover)
    if front.symbols:
        yield from [NEW_PAGE, *_paragraph("TOC Heading", text("Symbols and Abbreviations"))]
    for each in front.symbols:
        name = [element("Emph", text(each.name))] if each.italic else text(each.name)
        name += [element("Subscript", text(each.subscript))] * bool(each.subscript)
        yield from _paragraph("Symbol", [*name, TAB, *text(each.meaning)])
    yield from [NEW_PAGE, *lines(front.title_page), *lines(front.citing)]


def _contents(pieces: list[Piece]) -> Elements:
    """A list of exhibits refers to each caption's first sentence. Word's own kind of list would take all of it."""
    headings = [each for each in pieces if each.level in (1, 2)]
    blocks = _paragraph("TOC Heading", text("Table of Contents")) if headings else []
    for each in headings:
        line = [link(_without_notes(each.words), f"#{each.anchor}"), *_page_of(each.anchor)]
        opening = [fields.opening(r'TOC \o "1-2" \h \z')] if each is headings[0] else []
        closing = [fields.closing()] if each is headings[-1] else []
        blocks += _paragraph(f"toc {each.level}", opening + line + closing)
    for kind, title in LISTS.items():
        captions = [piece.caption for piece in pieces if piece.caption and piece.caption.kind == kind]
        blocks += _paragraph("TOC Heading", text(title)) if captions else []
        for caption in captions:
            words = text(f"{KINDS[kind]} {caption.number}{AFTER_NUMBER}") + _without_notes(caption.listed)
            entry = [fields.opening(rf"REF {LISTED}{caption.anchor} \h"), *words, fields.closing()]
            blocks += _paragraph("table of figures", entry + _page_of(caption.anchor))
    return blocks


def _page_of(anchor: str) -> Elements:
    return [TAB, *fields.field(rf"PAGEREF {anchor} \h", PAGE_OF + anchor)]


def _caption(style: str, caption: Caption | None) -> Elements:
    if caption is None:
        return []
    name = [*text(f"{KINDS[caption.kind]} "), *fields.counted(KINDS[caption.kind], caption.number)]
    listed = [element("Span", [attributes(caption.anchor), name]), *text(AFTER_NUMBER), *caption.listed]
    rest = caption.words[len(caption.listed) :]
    return _paragraph(style, [element("Span", [attributes(LISTED + caption.anchor), listed]), *rest])


def _without_notes(words: Elements) -> Elements:
    return [each for each in words if each["t"] != "Note"]


def _side_by_side(equation: Elements, number: Elements) -> Elements:
    """In a table without rules. Word shrinks the fractions of an equation that shares its paragraph with text."""
    widths = [20 * (PORTRAIT - NUMBER_ROOM), 20 * NUMBER_ROOM]
    columns = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
    left, right = (
        f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/><w:vAlign w:val="center"/></w:tcPr>' for width in widths
    )
    start = (
        f'<w:tbl><w:tblPr><w:tblW w:w="{sum(widths)}" w:type="dxa"/><w:tblLayout w:type="fixed"/><w:tblCellMar>'
        '<w:left w:w="0" w:type="dxa"/><w:right w:w="0" w:type="dxa"/></w:tblCellMar>'
        f'<w:tblCaption w:val="{EQUATION_TABLE}"/></w:tblPr><w:tblGrid>{columns}</w:tblGrid>'
        f"<w:tr><w:trPr><w:cantSplit/></w:trPr>{left}"
    )
    before, between, after = (
        element("RawBlock", ["openxml", xml]) for xml in (start, f"</w:tc>{right}", "</w:tc></w:tr></w:tbl>")
    )
    return [before, *equation, between, *number, after]


def _scaled(content: Any, scale: float) -> Any:
    if scale == 1 or not isinstance(content, list | dict):
        return content
    if isinstance(content, list):
        return [_scaled(each, scale) for each in content]
    if content["t"] == "Image":
        *described, (file, width) = content["c"]
        return element("Image", [*described, [file, str(float(width) * scale)]])
    return {key: _scaled(each, scale) for key, each in content.items()}


def _paragraph(style: str, words: Elements) -> Elements:
    return [element("Div", [attributes(pairs={"custom-style": style}), [element("Para", words)]])]


def _section_end(landscape: bool) -> Element:
    size = '<w:pgSz w:orient="landscape"/>' if landscape else ""
    return element("RawBlock", ["openxml", f"<w:p><w:pPr><w:sectPr>{size}</w:sectPr></w:pPr></w:p>"])
