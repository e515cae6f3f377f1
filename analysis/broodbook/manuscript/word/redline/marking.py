"""Marks in the new draft, as tracked changes, how it differs from the earlier one."""

from collections.abc import Iterable, Sequence
from copy import deepcopy
from dataclasses import replace
from datetime import UTC, datetime
from itertools import accumulate, count, pairwise
from pathlib import Path
from typing import Any

import docx
from docx.opc.constants import RELATIONSHIP_TYPE
from lxml import etree

from broodbook.manuscript.document.table_layout import LANDSCAPE, PORTRAIT
from broodbook.manuscript.word.parts import Parts, W, child_of
from broodbook.manuscript.word.redline.blocks import Block, Item, Note, Paragraph, Row, Table
from broodbook.manuscript.word.redline.drafts import AUTHOR, MATH, Draft
from broodbook.manuscript.word.redline.pairing import changed_stretches, paired
from broodbook.manuscript.word.redline.pictures import identify
from broodbook.manuscript.word.redline.remaking import FIRST_ID, Remaker, made, written

IN_A_LIST = f"{W}pPr/{W}numPr"


def write_redline(earlier: Draft, new: Path, output: Path) -> bool:
    """Returns whether the drafts differ."""
    document = docx.Document(str(new))
    parts: list[Any] = [document.part, document.part.part_related_by(RELATIONSHIP_TYPE.FOOTNOTES)]
    roots = {part.partname.membername: part.element for part in parts}
    for root in roots.values():
        _freeze_fields(root)
    etree.strip_elements(document.settings.element, f"{W}updateFields")
    draft = Draft(Parts(new), roots)
    identify(earlier.pictures, draft.pictures)
    marker = _Marker(Remaker(document, draft.styles), parts[1].element)
    marker.mark(list(paired(earlier.blocks, draft.blocks)))
    marker.part_tables(document.element.body)
    document.save(str(output))
    return marker.has_marked


def _freeze_fields(root: Any) -> None:
    """Updating a field would wipe out the changes marked in it, and count deleted captions with the others."""
    for mark in list(root.iter(f"{W}fldChar", f"{W}instrText")):
        run = mark.getparent()
        run.getparent().remove(run)


class _Marker:
    def __init__(self, remaker: Remaker, notes: Any) -> None:
        self._remaker, self._notes = remaker, notes
        self._ids, self._date = count(FIRST_ID), f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ}"
        self.has_marked = False

    def mark(self, pairs: Sequence[tuple[Block | Row | None, Block | Row | None]]) -> None:
        last: Any = None
        for index, (before, now) in enumerate(pairs):
            if now is not None:
                if before is None:
                    self._mark_whole(now.element, "ins")
                elif before.content != now.content:
                    self._compare_pair(before, now)
                last = now.element
            elif before is not None:
                was, following = next((pair for pair in pairs[index:] if pair[1]), (None, None))
                if following and (was is None or last is None):  # with what replaces it, whose page is turned to suit
                    following.element.addprevious(self._deleted(before, following.element))
                else:
                    last.addnext(self._deleted(before, last))
                    last = last.getnext()

    def part_tables(self, body: Any) -> None:
        """Two tables that touch become one, so they get a paragraph between them that is in neither draft."""
        for table in body.xpath("w:tbl[following-sibling::*[self::w:p or self::w:tbl][1][self::w:tbl]]"):
            table.addnext(made("p", made("pPr", made("rPr", self._change("ins"), self._change("del")))))

    def _compare_pair(self, earlier: Block | Row, new: Block | Row) -> None:
        if isinstance(earlier, Table) and isinstance(new, Table):
            new.element.tblPr.autofit = True  # else a number beside its old one would break in a narrow column
            self.mark(list(paired(earlier.rows, new.rows)))
        elif isinstance(earlier, Row) and isinstance(new, Row):
            for before, now in zip(earlier.cells, new.cells, strict=True):
                self._compare_enclosed(before.blocks, now.blocks)
        elif isinstance(earlier, Paragraph) and isinstance(new, Paragraph) and earlier.content != new.content:
            self._compare_words(earlier, new)

    def _compare_enclosed(self, earlier: list[Block], new: list[Block]) -> None:
        """A cell or note cannot lose its last paragraph mark, so a paragraph comes or goes with the mark before it."""
        lead = int(isinstance(earlier[0], Paragraph) and isinstance(new[0], Paragraph))
        self.mark([*zip(earlier[:lead], new[:lead], strict=True), *paired(earlier[lead:], new[lead:])])
        for previous, paragraph in pairwise(new[0].element.getparent().findall(f"{W}p")):
            for change in paragraph.xpath("w:pPr/w:rPr/w:ins | w:pPr/w:rPr/w:del"):
                _paragraph_mark(previous).insert(0, change)

    def _compare_words(self, earlier: Paragraph, new: Paragraph) -> None:
        stretches = changed_stretches(earlier, new)
        notes, new_notes = (
            _notes_outside(side, [pair[at] for pair in stretches]) for at, side in enumerate((earlier, new))
        )
        for before, now in zip(notes, new_notes, strict=True):
            self._compare_enclosed(before.blocks, now.blocks)
        runs = _cut(new, {edge for _, came in stretches for edge in (came.start, came.stop)})
        for went, came in stretches:
            letters = [replace(earlier.letters[at], text=earlier.text[at]) for at in went]
            deleted = made("p", *self._remaker.runs(letters, _is_in_note(new.element)))
            self._mark_runs(list(deleted), "del")
            _place(list(deleted), runs, came.start, new.element)
            self._mark_runs([run for start, run in runs.items() if start in came], "ins")

    def _deleted(self, block: Block | Row, beside: Any) -> Any:
        turned = isinstance(block, Table) and _is_landscape(beside)
        element = self._remaker.block(block, 20 * (LANDSCAPE if turned else PORTRAIT), _is_in_note(beside))
        if isinstance(block, Paragraph) and block.element.find(IN_A_LIST) is not None:
            for bullet in beside.findall(IN_A_LIST):
                element.pPr._insert_numPr(deepcopy(bullet))
        self._mark_whole(element, "del")
        return element

    def _mark_whole(self, element: Any, kind: str) -> None:
        for row in element.iter(f"{W}tr"):
            row.get_or_add_trPr().append(self._change(kind))
        for paragraph in list(element.iter(f"{W}p")):
            _paragraph_mark(paragraph).insert(0, self._change(kind))
            self._mark_runs(_runs_in(paragraph), kind)

    def _mark_runs(self, runs: Iterable[Any], kind: str) -> None:
        change = None
        for run in runs:
            if change is None or run.getprevious() is not change:
                run.addprevious(change := self._change(kind))
            change.append(run)
            for letters in run.findall(f"{W}t") if kind == "del" else ():
                letters.tag = f"{W}delText"
            for mark in run.findall(f"{W}footnoteReference"):
                self._mark_whole(next(each for each in self._notes if each.get(f"{W}id") == mark.get(f"{W}id")), kind)

    def _change(self, kind: str) -> Any:
        self.has_marked = True
        return made(kind, id=next(self._ids), author=AUTHOR, date=self._date)


def _paragraph_mark(paragraph: Any) -> Any:
    properties = paragraph.get_or_add_pPr()
    if (mark := child_of(properties, "rPr")) is None:
        properties.insert_element_before(mark := made("rPr"), "w:sectPr")
    return mark


def _runs_in(parent: Any) -> list[Any]:
    """An equation counts as one."""
    return [run for child in parent for run in ([child] if child.tag in (f"{W}r", *MATH) else _runs_in(child))]


def _is_in_note(element: Any) -> bool:
    return next(element.iterancestors(f"{W}footnote"), None) is not None


def _is_landscape(element: Any) -> bool:
    sections = (each.find(f".//{W}pgSz") for each in element.itersiblings(f"{W}p", f"{W}sectPr"))
    return next((size.get(f"{W}orient") == "landscape" for size in sections if size is not None), False)


def _notes_outside(paragraph: Paragraph, stretches: list[range]) -> list[Note]:
    notes = ((at, item.thing) for at, item in enumerate(paragraph.letters) if isinstance(item.thing, Note))
    return [note for at, note in notes if not any(at in stretch for stretch in stretches)]


def _cut(paragraph: Paragraph, cuts: set[int]) -> dict[int, Any]:
    """Splits runs, so that one starts at each of these letters. Returns all the runs by where they start."""
    runs = {}
    starts = accumulate((len(item.text) for item in paragraph.items), initial=0)
    for start, item in zip(starts, paragraph.items, strict=False):
        runs[start] = run = _own_run(item)
        edges = [at for at in range(len(item.text)) if at == 0 or start + at in cuts]
        for at, end in pairwise([*edges[1:], len(item.text)]):
            run.addnext(_run_like(run, written(item.text[at:end])))
            runs[start + at] = run = run.getnext()
        if len(edges) > 1:
            runs[start].replace(item.element, written(item.text[: edges[1]]))
    return runs


def _own_run(item: Item) -> Any:
    """Whatever follows the item in its run moves to a new one."""
    if item.element.tag in MATH:
        return item.element
    run = item.element.getparent()
    if rest := list(item.element.itersiblings()):
        run.addnext(_run_like(run, *rest))
    return run


def _run_like(run: Any, *content: Any) -> Any:
    return made("r", *map(deepcopy, run.findall(f"{W}rPr")), *content)


def _place(elements: list[Any], runs: dict[int, Any], at: int, paragraph: Any) -> None:
    """Before the letter `at`, or at the end."""
    for element in elements:
        if at in runs:
            runs[at].addprevious(element)
        else:
            paragraph.append(element)
