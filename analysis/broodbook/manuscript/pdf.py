"""Writes the tagged PDF, through Typst. The look is in style/manuscript.typ."""

import json
import re
import shutil
from pathlib import Path

import typst

from broodbook.errors import BroodbookError
from broodbook.manuscript import pandoc
from broodbook.manuscript.convert import Caption, convert
from broodbook.manuscript.extension import STYLE
from broodbook.manuscript.numbering import KINDS
from broodbook.manuscript.pandoc import Element, Elements, attributes, element
from broodbook.manuscript.pictures import place_picture
from broodbook.manuscript.site import Manuscript
from broodbook.manuscript.table_layout import TableLayout


def write_pdf(manuscript: Manuscript, output: Path, work: Path) -> None:
    work.mkdir()
    shutil.copy(STYLE / "manuscript.typ", work)
    front = {
        "title": manuscript.book.title,
        "author": manuscript.book.author,
        **manuscript.book.manuscript.model_dump(),
    }
    (work / "front.json").write_text(json.dumps(front), encoding="utf-8")
    opening = _raw('#import "manuscript.typ": *\n#show: manuscript.with(..json("front.json"))')
    pandoc.write([opening, *convert(manuscript, _Typst(work))], work / "main.typ", "typst", {})
    try:
        typst.compile(str(work / "main.typ"), str(output), pdf_standards=["a-2a", "ua-1"])
    except typst.TypstError as error:
        raise BroodbookError(f"Typst could not write the PDF: {error}") from error


class _Typst:
    def __init__(self, work: Path) -> None:
        self._work = work

    def heading(self, level: int, anchor: str, words: Elements, new_page: bool) -> Elements:
        before = [_raw("#pagebreak(weak: true)")] if new_page else []
        return [*before, element("Header", [level, attributes(anchor), words])]

    def styled(self, style: str, blocks: Elements, anchor: str = "") -> Elements:
        return [_raw(f"#{style.lower()}-style["), *blocks, _raw(f"]{_label(anchor)}")]

    def math(self, tex: str) -> Elements:
        return [
            _inline(f"#described({_value(_spoken(tex))})["),
            element("Math", [element("InlineMath"), tex]),
            _inline("];"),
        ]

    def equation(self, tex: str, number: str, anchor: str) -> Elements:
        opening = _inline(f"#display-equation({_value(_spoken(tex))}, {_value(number)})[")
        return [
            element("Plain", [opening, element("Math", [element("DisplayMath"), tex]), _inline(f"]{_label(anchor)}")])
        ]

    def image(self, path: Path, alt: str) -> Element:
        copy, width = place_picture(path, self._work)
        return _inline(f"#box(image({_value(copy.name)}, width: {width:.1f}pt, alt: {_value(alt)}));")

    def spanner(self, words: Elements) -> Elements:
        return [_inline("#spanner["), *words, _inline("]")]

    def figure(self, caption: Caption | None, body: Elements) -> Elements:
        return self._exhibit(caption, "above: false", body) if caption else body

    def table(self, caption: Caption | None, table: Element, layout: TableLayout, note: Elements) -> Elements:
        body = [_raw(f"#ruled({sum(layout.widths):.1f}pt, {layout.size}pt, {layout.header_rows})["), table, _raw("]")]
        body += self.styled("Note", note) if note else []
        if caption:
            body = self._exhibit(caption, f"whole: {_value(layout.kept_whole)}", body)
        return [_raw("#page(flipped: true)["), *body, _raw("]")] if layout.landscape else body

    def _exhibit(self, caption: Caption, options: str, body: Elements) -> Elements:
        name = f"{KINDS[caption.kind]} {caption.number}"
        opening = f"#exhibit({_value(caption.kind)}, {_value(name)}, <{caption.anchor}>, {options})["
        return [element("Plain", [_inline(opening), *caption.words, _inline("][")]), *body, _raw("]")]


def _raw(code: str) -> Element:
    return element("RawBlock", ["typst", code])


def _inline(code: str) -> Element:
    return element("RawInline", ["typst", code])


def _value(value: str | bool) -> str:
    """A Typst literal."""
    return json.dumps(" ".join(value.split()) if isinstance(value, str) else value, ensure_ascii=False)


def _label(anchor: str) -> str:
    return f" <{anchor}>" if anchor else ""


def _spoken(tex: str) -> str:
    """An equation in words, for screen readers."""
    words = re.sub(r"\\(mathrm|text|operatorname|left|right|q?quad|[,;! ])", " ", tex)
    words = re.sub(r"\\frac\{(.*?)\}\{", r"(\1) over {", words)
    return re.sub(r"[\\{}]", " ", words.replace("_", " sub ").replace("^", " to the power "))
