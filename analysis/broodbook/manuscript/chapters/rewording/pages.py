"""Rewords the pages of a build, and tells of each rewording that no longer holds.

Pages are reworded once their references are resolved, when they read as they do in print. Headings are reworded as a
chapter is read, because the contents are made from them.
"""

from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.transforms import SphinxTransform

from broodbook.errors import InputError
from broodbook.exhibits.markup import TRACE
from broodbook.inputs.book import Chapter
from broodbook.inputs.rewording import FILE
from broodbook.manuscript.chapters.rewording.doubts import Doubt, Settled, settle
from broodbook.manuscript.chapters.rewording.nodes import Computed, Eval, Generated, mark_cells, print_nothing
from broodbook.manuscript.chapters.rewording.passage import Passage, told_apart
from broodbook.manuscript.chapters.rewording.slots import slots
from broodbook.manuscript.chapters.rewording.typesetting import Piece, Token, pieces, symbols, text_of, typeset
from broodbook.manuscript.edition import Edition

NOTICE = "A rewording is not printed"


class Reworded(NamedTuple):
    """What became of one chapter."""

    page: nodes.document
    passages: list[Passage]
    """As they are printed."""
    doubts: list[Doubt]
    cited: set[str]
    """What the reworded passages linked to, as they were generated."""


class MarkAndRewordHeadings(SphinxTransform):
    default_priority = 800  # after quotation marks are curled, and before labels and titles are collected

    def apply(self, **_: Any) -> None:
        mark_cells(self.document)
        _reword_headings(self.config.broodbook_edition, self.document, self.env.docname)


def register(app: Sphinx) -> None:
    for mark in (Generated, Computed):
        app.add_node(mark, html=(print_nothing, print_nothing))
    app.add_role("eval", Eval(), override=True)
    app.add_transform(MarkAndRewordHeadings)
    app.connect("doctree-resolved", _reword, priority=200)  # before links to analyses are given their addresses
    app.connect("build-finished", _finish)


def doubts_of(edition: Edition) -> list[Doubt]:
    """The rewordings that are not printed. To be asked once the pages are resolved."""
    doubts = [doubt for chapter in edition.reworded.values() for doubt in chapter.doubts]
    if edition.book.stocks == edition.book.all_stocks:
        printed = {chapter.file for chapter in edition.book.chapters}
        unprinted = (entry for entry in edition.rewordings if entry.chapter not in printed)
        doubts += [Doubt(entry, f"{entry.chapter} is not in the manuscript.") for entry in unprinted]
    return sorted(doubts, key=lambda doubt: doubt.entry.line)


def origin(edition: Edition, trace: str) -> str:
    """The analysis or stock that a trace names, and the files that it read."""
    stock_id, _, name = trace.partition(".")
    plan = next((stock.plan for stock in edition.stocks if stock.plan.id == stock_id), None)
    if plan is None:
        return "the review's analyses, from the files in data/"
    analyses = [each for own, each in plan.analyses.items() if name in ("", plan.declared[own].name)]
    for analysis in analyses:
        analyses += [feed for feed in analysis.feeds.values() if not any(feed is each for each in analyses)]
    files = dict.fromkeys(f"data/{stock_id}/{file}" for each in analyses for file in each.files)
    names = dict.fromkeys(f"'{each.name}'" for each in plan.declared.values() if name in ("", each.name))
    whose = f"{'analysis' if len(names) == 1 else 'analyses'} {', '.join(names)} of {stock_id}"
    return f"{whose}, from {', '.join(files) or f'data/{stock_id}/stock.yml'}"


def _reword_headings(edition: Edition, page: nodes.document, name: str) -> None:
    chapter = _chapter(edition, name)
    if not any(entry.chapter == chapter.file for entry in edition.rewordings):
        return
    marks = [mark for mark in page.findall(Generated) if isinstance(mark.parent.parent, nodes.section)]
    marks = [mark for mark in marks if isinstance(mark.parent, nodes.title)]
    passages = _passages(edition, chapter, marks)
    for mark, passage, rewordings in zip(marks, passages, _settled(edition, chapter, passages)[0], strict=True):
        mark["generated"] = passage.generated
        if rewordings:
            mark[:] = typeset(passage.worded(rewordings), list(pieces(mark)), {})[0]


def _reword(app: Sphinx, page: nodes.document, name: str) -> None:
    edition: Edition = app.config.broodbook_edition
    chapter = _chapter(edition, name)
    marks: list[Generated] = []
    for node in page.findall(lambda each: isinstance(each, Generated | Computed | nodes.table)):
        assert isinstance(node, nodes.Element)
        if not isinstance(node, nodes.table) or "csv" in node:
            node["origin"] = _origin_of(edition, chapter, node)
        marks += [node] if isinstance(node, Generated) else []
    passages = _passages(edition, chapter, marks)
    settled, doubts = _settled(edition, chapter, passages)
    edition.reworded[name] = outcome = Reworded(page, [], doubts, set())
    for doubt in reversed(doubts):
        _add_notice(page, doubt, None if doubt.place is None else marks[doubt.place])
    known = symbols([piece for mark in marks for piece in (*pieces(mark), Piece(" "))]) if any(settled) else {}
    for mark, passage, rewordings in zip(marks, passages, settled, strict=True):
        mark["passage"] = passage
        outcome.passages.append(replace(passage, printed=passage.worded(rewordings)) if rewordings else passage)
        if rewordings and "generated" not in mark:
            outcome.cited.update(_targets([mark]))
            _replace(mark, passage, outcome.passages[-1].printed, known)


def _chapter(edition: Edition, name: str) -> Chapter:
    return next(chapter for chapter in edition.book.chapters if chapter.name == name)


def _traces(node: nodes.Element) -> set[str]:
    """Those of the exhibit that it is part of, or else of its numbers."""
    exhibit: Any = node.parent.parent[0] if "table-note" in node.parent["classes"] else node
    while exhibit is not None and "trace" not in exhibit:
        exhibit = exhibit.parent
    if exhibit is not None:
        return {exhibit["trace"]} - {""}
    links = (str(link.get("refuri", "")) for link in node.findall(nodes.reference))
    return {link.partition(":")[2] for link in links if link.startswith(f"{TRACE}:")}


def _origin_of(edition: Edition, chapter: Chapter, node: nodes.Element) -> str:
    traces = _traces(node)
    if not traces and (
        isinstance(node, nodes.table) or (isinstance(node, Computed) and ".value(" not in node["expression"])
    ):
        return f"the code of {chapter.file}"
    if node.get("name", "").startswith("standard-methods"):
        return "the standard Methods, which state what the analyses do"
    return "; ".join(origin(edition, trace) for trace in sorted(traces) or [chapter.stock or ""])


def _passages(edition: Edition, chapter: Chapter, marks: list[Generated]) -> list[Passage]:
    traces: dict[str, set[str]] = {}
    for mark in marks:
        traces.setdefault(mark["name"], set()).update(_traces(mark))
    passages = []
    for mark in marks:
        parts, own = list(pieces(mark)), traces[mark["name"]]
        printed, analysis = text_of(parts), "".join(own) if len(own) == 1 and "." in "".join(own) else ""
        atoms = list(dict.fromkeys(part.text for part in parts if part.atom is not None and part.text.strip()))
        text = mark.get("generated", printed)
        passages.append(Passage(chapter.file, mark["name"], text, printed, mark["kind"], analysis, atoms))
    parts_named = {part.label for stock in edition.stocks for part in stock.plan.parts}
    warnings = [warning for own in edition.warnings.values() for warning in own]
    return told_apart(passages, edition.names | parts_named, warnings)


def _settled(edition: Edition, chapter: Chapter, passages: list[Passage]) -> tuple[Settled, list[Doubt]]:
    """A manuscript of some stocks takes from the chapters of the whole review only what it says in the same words."""
    settled, doubts = settle([entry for entry in edition.rewordings if entry.chapter == chapter.file], passages)
    if chapter.stock or edition.book.stocks == edition.book.all_stocks:
        return settled, doubts
    return [
        {span: entry for span, entry in rewordings.items() if _numbers(entry.was) == _numbers(passage.text(span))}
        for passage, rewordings in zip(passages, settled, strict=True)
    ], []


def _numbers(text: str) -> list[str]:
    return [slot.key for slot in slots(text) if not slot.is_reference]


def _replace(mark: Generated, passage: Passage, text: str, known: dict[str, Token]) -> None:
    """A rewording of several paragraphs splits the paragraph or item that it stands in, and one of none removes it."""
    paragraphs = typeset(text, list(pieces(mark)), known) or [[]]
    marks, block = [mark, *(mark.copy() for _ in paragraphs[1:])], mark.parent
    for each, children in zip(marks, paragraphs, strict=True):
        each[:] = children
    texts = [text_of(pieces(each)) for each in marks]
    for place, each in enumerate(marks):
        before, after = "\n".join(texts[:place]), "\n".join(texts[place + 1 :])
        each["passage"] = replace(passage, printed=texts[place], before=before, after=after)
    for previous, each in pairwise(marks):
        block, rest = previous.parent, previous.parent.index(previous) + 1
        following = nodes.paragraph("", "", each, *block[rest:])
        following.source, following.line = block.source, block.line
        del block[rest:]
        if isinstance(item := block.parent, nodes.list_item) and len(item) == 1:
            item.parent.insert(item.parent.index(item) + 1, nodes.list_item("", following))
        else:
            block.parent.insert(block.parent.index(block) + 1, following)
    while (
        isinstance(block, nodes.paragraph | nodes.list_item | nodes.bullet_list | nodes.enumerated_list)
        and not block.astext().strip()
    ):
        if isinstance(block.parent, nodes.entry) or block.next_node(nodes.image):
            break
        block.parent.remove(block)
        block = block.parent


def _add_notice(page: nodes.document, doubt: Doubt, mark: Generated | None) -> None:
    """After the paragraph or exhibit in question, or else under the chapter's title."""
    notice = nodes.admonition("", nodes.title("", NOTICE), classes=["attention"])
    notice += nodes.paragraph("", f"{FILE}, line {doubt.entry.line}: {doubt.cause}")
    for label, text in doubt.shown.items():
        notice += nodes.paragraph("", "", nodes.emphasis("", f"{label}:"), nodes.Text(f" {text}"))
    notice += nodes.paragraph("", doubt.remedy.replace("\n", ". "))
    block: nodes.Element | None = page.next_node(nodes.title) if mark is None else mark
    while block is not None and not isinstance(block.parent, nodes.section | nodes.document):
        if block.parent.get("nb_element") == "cell_code_output":
            break
        block = block.parent
    if block is not None:
        block.parent.insert(block.parent.index(block) + 1, notice)


def _targets(roots: Iterable[nodes.Element]) -> set[str]:
    links = (link for root in roots for link in root.findall(nodes.reference))
    return {link.get("refid") or link.get("refuri", "").partition("#")[2] for link in links}


def _finish(app: Sphinx, error: Exception | None) -> None:
    if not error:
        refuse_doubts(app.config.broodbook_edition)
        drop_uncited(app.config.broodbook_edition)


def refuse_doubts(edition: Edition) -> None:
    if not edition.book.manuscript.draft and (doubts := doubts_of(edition)):
        raise InputError(*(doubt.problem() for doubt in doubts))


def drop_uncited(edition: Edition) -> None:
    """Takes from the references each work whose only citations were reworded away."""
    pages = [chapter.page for chapter in edition.reworded.values()]
    if cited := {target for chapter in edition.reworded.values() for target in chapter.cited}:
        uncited = cited - _targets(pages)
        for work in [work for page in pages for work in page.findall(nodes.citation)]:
            if uncited.intersection(work["ids"]):
                work.parent.remove(work)
