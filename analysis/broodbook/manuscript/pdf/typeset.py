"""Writes the Typst sources of the tagged PDF, which press.py prints. The look is in style/manuscript.typ."""

import json
import re
import shutil
from dataclasses import asdict
from functools import partial
from itertools import groupby
from pathlib import Path

from broodbook.manuscript.chapters.numbering import KINDS
from broodbook.manuscript.document import equations, pandoc
from broodbook.manuscript.document.convert import convert
from broodbook.manuscript.document.flow import SMALLEST_SCALE, Size, Slot, arrange
from broodbook.manuscript.document.locating import locate
from broodbook.manuscript.document.pandoc import Element, Elements, attributes, element
from broodbook.manuscript.document.pictures import place_picture
from broodbook.manuscript.document.pieces import SPACES, Caption
from broodbook.manuscript.document.table_layout import LANDSCAPE, PORTRAIT, TableLayout
from broodbook.manuscript.extension import STYLE
from broodbook.manuscript.pdf import press
from broodbook.manuscript.site.pages import Manuscript
from broodbook.reviews.fits.local_workers import apart

MEASURED_AT_ONCE = 2000
"""Typst keeps all that it has measured, about 0.4 MB a piece, until its process ends."""


class Typeset:
    """The manuscript laid out in pages. The Word file takes the same order, so it needs this even with no PDF."""

    def __init__(self, manuscript: Manuscript, work: Path) -> None:
        self._book, self._work, self._cache = manuscript.book, work, manuscript.cache
        work.mkdir()
        shutil.copy(STYLE / "manuscript.typ", work)
        front = asdict(manuscript.front) | {"title": self._book.title, "draft": self._book.manuscript.draft}
        (work / "front.json").write_text(json.dumps(front), encoding="utf-8")
        self._pieces = convert(manuscript, _Typst(work))

    def lay_out(self) -> list[Slot]:
        """The order and the size of the pieces."""
        work, blocks = self._work, [_raw('#import "manuscript.typ": *')]
        for index, piece in enumerate(self._pieces):
            blocks += [_raw(f"#let p{index}(scale) = [ // piece"), *piece.blocks, _raw("]")]
        pandoc.write(blocks, work / "pieces.typ", "typst", {}, lambda text, cause: locate(self._book, text, cause))
        slots = arrange(self._pieces, self._measure())
        (work / press.BODY).write_text(self._composed(slots), encoding="utf-8")
        return slots

    def _measure(self) -> list[Size]:
        """What is unchanged since the last build is not measured again."""
        style = (self._work / "manuscript.typ").read_text(encoding="utf-8")
        sources = re.split(
            r"(?m)^#let p\d+\(scale\) = (?=\[ // piece$)", (self._work / "pieces.typ").read_text(encoding="utf-8")
        )[1:]
        wanted = []
        for piece, source in zip(self._pieces, sources, strict=True):
            shrinks = piece.kind == "figure" or (piece.kind == "table" and piece.tables[-1].size > 9)
            room = f"{LANDSCAPE if piece.landscape else PORTRAIT}pt, {SMALLEST_SCALE if shrinks else 1}"
            wanted.append((room, re.sub(r"<ref\d+>", "", source), style))
        known = [self._cache.find(*each) for each in wanted]
        new = [index for index, found in enumerate(known) if found is None]
        for start in range(0, len(new), MEASURED_AT_ONCE):
            batch = new[start : start + MEASURED_AT_ONCE]
            calls = [f"size(p{index}, {wanted[index][0]})" for index in batch]
            job = partial(press.measure, self._book, self._work, calls)
            for index, pair in zip(batch, apart(job) if len(new) > MEASURED_AT_ONCE else job(), strict=True):
                self._cache.put(found := json.dumps(pair).encode(), *wanted[index])
                known[index] = found
        return [Size(*json.loads(each or b"")) for each in known]

    def _composed(self, slots: list[Slot]) -> str:
        lines = []
        for landscape, alike in groupby(slots, lambda slot: slot.landscape):
            run = list(map(self._placed, alike))
            lines += ["#page(flipped: true)[", *run, "]"] if landscape else run
        anchors = [piece.caption.anchor if piece.caption else piece.anchor for piece in self._pieces]
        return "\n".join(lines) + f"\n#list-pages({_value(' '.join(filter(None, anchors)))})"

    def _placed(self, slot: Slot) -> str:
        piece = self._pieces[slot.piece]
        above, below = SPACES[piece.kind]
        options = (
            f"above: {above}pt, below: {below}pt, breakable: {_value(slot.breaks)}, sticky: "
            f"{_value(piece.kind == 'heading')}"
        )
        new_page = "#pagebreak(weak: true)\n" * (slot.new_page and not slot.landscape)
        return f"{new_page}#block(width: 100%, {options}, p{slot.piece}({slot.scale:.3f}))"


class _Typst:
    def __init__(self, work: Path) -> None:
        self._work = work

    def heading(self, level: int, anchor: str, words: Elements) -> Elements:
        return [element("Header", [level, attributes(anchor), words])]

    def styled(self, style: str, blocks: Elements, anchor: str = "") -> Elements:
        return [_raw(f"#{style.lower()}-style["), *blocks, _raw(f"]{_label(anchor)}")]

    def math(self, tex: str) -> Elements:
        opening = _inline(f"#described({_value(equations.spoken(tex))})[")
        return [opening, element("Math", [element("InlineMath"), tex]), _inline("];")]

    def equation(self, tex: str, number: str, anchor: str) -> Elements:
        opening = _inline(f"#display-equation({_value(equations.spoken(tex))}, {_value(number)})[")
        body = element("Math", [element("DisplayMath"), equations.aligned(tex)])
        return [element("Plain", [opening, body, _inline(f"]{_label(anchor)}")])]

    def image(self, path: Path, alt: str, width: float | None) -> Element:
        copy, width = place_picture(path, self._work, width)
        return _inline(f"#box(image({_value(copy.name)}, width: {width:.1f}pt * scale, alt: {_value(alt)}));")

    def cross_reference(self, words: Elements, anchor: str) -> Elements:
        return [pandoc.link(words, f"#{anchor}")]

    def spanner(self, words: Elements) -> Elements:
        return [_inline("#spanner["), *words, _inline("]")]

    def figure(self, caption: Caption | None, body: Elements) -> Elements:
        return self._exhibit(caption, False, body) if caption else body

    def table(self, caption: Caption | None, table: Element, layout: TableLayout, note: Elements) -> Elements:
        name = _value(f"{KINDS[caption.kind]} {caption.number}" if caption else "Table")
        body = [
            _raw(f"#ruled({name}, {sum(layout.widths):.1f}pt, {layout.size}pt, scale, {layout.header_rows})["),
            table,
            _raw("]"),
        ]
        body += self.styled("Note", note) if note else []
        return self._exhibit(caption, True, body) if caption else body

    def _exhibit(self, caption: Caption, above: bool, body: Elements) -> Elements:
        name, first = f"{KINDS[caption.kind]} {caption.number}", caption.listed
        opening = f"#exhibit({_value(caption.kind)}, {_value(name)}, <{caption.anchor}>, {_value(above)})["
        words = [*first, _inline("]["), *caption.words[len(first) :]]
        return [element("Plain", [_inline(opening), *words, _inline("][")]), *body, _raw("]")]


def _raw(code: str) -> Element:
    return element("RawBlock", ["typst", code])


def _inline(code: str) -> Element:
    return element("RawInline", ["typst", code])


def _value(value: str | bool) -> str:
    """A Typst literal."""
    printable = "".join(filter(str.isprintable, " ".join(value.split()))) if isinstance(value, str) else value
    return json.dumps(printable, ensure_ascii=False)


def _label(anchor: str) -> str:
    return f" <{anchor}>" if anchor else ""
