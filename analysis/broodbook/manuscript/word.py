"""Writes the Word file's content, with live caption, contents and page fields. word_style.py gives it its look."""

from pathlib import Path
from xml.sax.saxutils import escape

import typst

from broodbook.manuscript import pandoc
from broodbook.manuscript.convert import Caption, convert
from broodbook.manuscript.numbering import AFTER_NUMBER, KINDS
from broodbook.manuscript.pandoc import Element, Elements, attributes, element, link, text
from broodbook.manuscript.pictures import place_picture
from broodbook.manuscript.site import Manuscript
from broodbook.manuscript.table_layout import TableLayout
from broodbook.manuscript.word_style import apply_style

LISTS = {"table": "List of Tables", "figure": "List of Figures", "appendix": "List of Appendices"}
PIXELS_PER_INCH = 250
NUMBER_GAP = "\u00a0" * 10  # between an equation and its number
TAB = element("RawInline", ["openxml", "<w:r><w:tab/></w:r>"])


def write_word(manuscript: Manuscript, output: Path, work: Path) -> None:
    work.mkdir()
    word = _Word(work)
    body = convert(manuscript, word)
    settings = manuscript.book.manuscript
    cover = [
        ("Title", manuscript.book.title),
        ("Author", manuscript.book.author),
        ("Author", "DRAFT" * settings.draft),
        ("Cover Notice", settings.notice),
    ]
    front = [block for style, words in cover if words for block in _paragraph(style, text(words))]
    front += [_section_end(False), *word.contents(), _section_end(False)]
    ends_landscape = body[-1] == _section_end(True)
    pandoc.write(front + (body[:-1] if ends_landscape else body), work / "plain.docx", "docx", {"lang": "en-US"})
    apply_style(work / "plain.docx", output, manuscript.book, word.layouts, ends_landscape)


class _Word:
    def __init__(self, work: Path) -> None:
        self._work = work
        self._painter = typst.Compiler(root=str(work))
        self._headings: list[tuple[str, str, Elements]] = []
        self._captions: list[Caption] = []
        self.layouts: list[TableLayout] = []

    def contents(self) -> Elements:
        """The contents and the lists of exhibits, filled in; Word adds the page numbers when it updates fields."""
        blocks = _listing("Table of Contents", r'TOC \o "1-2" \h \z', self._headings)
        for kind, title in LISTS.items():
            entries = [
                ("table of figures", each.anchor, text(f"{KINDS[kind]} {each.number}{AFTER_NUMBER}") + each.words)
                for each in self._captions
                if each.kind == kind
            ]
            blocks += _listing(title, rf'TOC \h \z \c "{KINDS[kind]}"', entries)
        return blocks

    def heading(self, level: int, anchor: str, words: Elements, new_page: bool) -> Elements:
        if level <= 2:
            self._headings.append((f"toc {level}", anchor, words))
        mark = [_openxml('<w:r><w:br w:type="page"/></w:r>')] if new_page else []
        return [element("Header", [level, attributes(anchor), mark + words])]

    def styled(self, style: str, blocks: Elements, anchor: str = "") -> Elements:
        return [element("Div", [attributes(anchor, pairs={"custom-style": style}), blocks])]

    def math(self, tex: str) -> Elements:
        return [element("Math", [element("InlineMath"), tex])]

    def equation(self, tex: str, number: str, anchor: str) -> Elements:
        numbered = rf"{tex} \text{{{NUMBER_GAP}({number})}}" if number else tex
        return self.styled("Equation", [element("Para", [element("Math", [element("DisplayMath"), numbered])])], anchor)

    def image(self, path: Path, alt: str) -> Element:
        copy, width = place_picture(path, self._work)
        if copy.suffix == ".svg":
            page = f'#set page(width: auto, height: auto, margin: 0pt)\n#image("{copy.name}", width: {width}pt)'
            source, copy = copy.with_suffix(".typ"), copy.with_suffix(".png")
            source.write_text(page, encoding="utf-8")
            self._painter.compile(source, copy, format="png", ppi=PIXELS_PER_INCH)
        return element("Image", [attributes(pairs={"width": f"{width / 72:.3f}in"}), text(alt), [copy.name, ""]])

    def spanner(self, words: Elements) -> Elements:
        return words

    def figure(self, caption: Caption | None, body: Elements) -> Elements:
        return body + self._caption("Image Caption", caption)

    def table(self, caption: Caption | None, table: Element, layout: TableLayout, note: Elements) -> Elements:
        self.layouts.append(layout)
        blocks = [
            *self._caption("Table Caption", caption),
            table,
            *self.styled("Table Note", note or [element("Para", [TAB])]),
        ]
        return [_section_end(False), *blocks, _section_end(True)] if layout.landscape else blocks

    def _caption(self, style: str, caption: Caption | None) -> Elements:
        if caption is None:
            return []
        self._captions.append(caption)
        digits = caption.number.lstrip("ABCDEFGHIJKLMNOPQRSTUVWXYZ")
        restart = r" \r 1" if digits == "1" else ""
        name = text(f"{KINDS[caption.kind]} {caption.number.removesuffix(digits)}")
        name.append(_field(rf"SEQ {KINDS[caption.kind]} \* ARABIC{restart}", digits))
        return _paragraph(
            style, [element("Span", [attributes(caption.anchor), name]), *text(AFTER_NUMBER), *caption.words]
        )


def _paragraph(style: str, words: Elements) -> Elements:
    return [element("Div", [attributes(pairs={"custom-style": style}), [element("Para", words)]])]


def _listing(title: str, instruction: str, entries: list[tuple[str, str, Elements]]) -> Elements:
    blocks = _paragraph("TOC Heading", text(title)) if entries else []
    for index, (style, anchor, words) in enumerate(entries):
        line = [link(words, f"#{anchor}"), TAB, _field(rf"PAGEREF {anchor} \h", "")]
        opening = [_openxml(_field_opening(instruction))] if index == 0 else []
        closing = [_openxml(_field_mark("end"))] if index == len(entries) - 1 else []
        blocks += _paragraph(style, opening + line + closing)
    return blocks


def _field(instruction: str, shown: str) -> Element:
    return _openxml(f"{_field_opening(instruction)}<w:r><w:t>{escape(shown)}</w:t></w:r>{_field_mark('end')}")


def _field_opening(instruction: str) -> str:
    code = f'<w:r><w:instrText xml:space="preserve"> {escape(instruction)} </w:instrText></w:r>'
    return _field_mark("begin") + code + _field_mark("separate")


def _field_mark(kind: str) -> str:
    return f'<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>'


def _openxml(xml: str) -> Element:
    return element("RawInline", ["openxml", xml])


def _section_end(landscape: bool) -> Element:
    size = '<w:pgSz w:orient="landscape"/>' if landscape else ""
    return element("RawBlock", ["openxml", f"<w:p><w:pPr><w:sectPr>{size}</w:sectPr></w:pPr></w:p>"])
