"""Turns Sphinx's resolved pages into pandoc's document model, for a print format to finish."""

import posixpath
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from docutils import nodes
from sphinx import addnodes

from broodbook.errors import InputError, Problem
from broodbook.inputs.book import Chapter
from broodbook.manuscript.numbering import number_of
from broodbook.manuscript.pandoc import Element, Elements, attributes, element, link, text
from broodbook.manuscript.site import Manuscript
from broodbook.manuscript.table_layout import TableLayout, lay_out, rows_in

INLINE_STYLES: dict[type, str] = {
    nodes.emphasis: "Emph",
    nodes.strong: "Strong",
    nodes.subscript: "Subscript",
    nodes.superscript: "Superscript",
}
UNPRINTED = (
    nodes.comment,
    nodes.substitution_definition,
    nodes.footnote,
    nodes.label,
    addnodes.index,
    addnodes.toctree,
)
UNPRINTED_CLASSES = {"cell_input", "toctree-wrapper", "site-only", "footnotes", "table-note"}
LINK_TARGETS = (nodes.section, nodes.table, nodes.figure, nodes.math_block, nodes.citation)
ALIGNMENTS = {"text-right": "AlignRight", "text-center": "AlignCenter", "spanner": "AlignCenter"}


@dataclass(frozen=True)
class Caption:
    kind: str
    number: str
    anchor: str
    words: Elements


class PrintFormat(Protocol):
    """What the PDF and the Word file each do in their own way."""

    def heading(self, level: int, anchor: str, words: Elements, new_page: bool) -> Elements: ...
    def styled(self, style: str, blocks: Elements, anchor: str = "") -> Elements: ...
    def math(self, tex: str) -> Elements: ...
    def equation(self, tex: str, number: str, anchor: str) -> Elements: ...
    def image(self, path: Path, alt: str) -> Element: ...
    def spanner(self, words: Elements) -> Elements: ...
    def figure(self, caption: Caption | None, body: Elements) -> Elements: ...
    def table(self, caption: Caption | None, table: Element, layout: TableLayout, note: Elements) -> Elements: ...


def convert(manuscript: Manuscript, form: PrintFormat) -> Elements:
    """Raises InputError, naming each thing that print cannot hold."""
    anchors: dict[tuple[str, str], str] = {}
    for chapter, page in manuscript.pages:
        for node in page.findall(nodes.Element):
            if isinstance(node, LINK_TARGETS):
                anchor = f"ref{len(anchors)}"
                anchors |= {(chapter.name, name): anchor for name in node["ids"]}
                anchors.setdefault((chapter.name, ""), anchor)
    pages = [(_Page(manuscript, chapter, anchors, form), page) for chapter, page in manuscript.pages]
    blocks = [block for converter, page in pages for block in converter.blocks(page.children)]
    if problems := [problem for converter, _ in pages for problem in converter.problems]:
        raise InputError(*problems)
    return blocks


class _Page:
    def __init__(
        self, manuscript: Manuscript, chapter: Chapter, anchors: dict[tuple[str, str], str], form: PrintFormat
    ) -> None:
        self.manuscript, self.chapter, self.anchors, self.form = manuscript, chapter, anchors, form
        self.problems: list[Problem] = []

    def blocks(self, children: Iterable[nodes.Node]) -> Elements:
        return [block for child in children if isinstance(child, nodes.Element) for block in self._block(child)]

    def inlines(self, children: Iterable[nodes.Node]) -> Elements:
        return [inline for child in children for inline in self._inline(child)]

    def _block(self, node: nodes.Element) -> Elements:
        if _is_unprinted(node):
            return []
        match node:
            case nodes.section():
                return self._section(node)
            case nodes.paragraph():
                return self._paragraph(node)
            case nodes.rubric() | nodes.title() | nodes.term():
                return [element("Para", [element("Strong", self.inlines(node.children))])]
            case nodes.math_block():
                number = number_of(self.manuscript.env, self.chapter.name, node)
                return self.form.equation(node.astext().strip(), number[1] if number else "", self._anchor(node))
            case nodes.table():
                return self._table(node)
            case nodes.figure():
                caption = node.next_node(nodes.caption)
                body = self.blocks(child for child in node.children if child is not caption)
                return self.form.figure(self._caption(node, caption), body)
            case nodes.image() | nodes.reference():
                return self.form.styled("Figure", [element("Para", self._inline(node))])
            case nodes.bullet_list():
                return [element("BulletList", [self.blocks(item.children) for item in node.children])]
            case nodes.enumerated_list():
                style = [int(node.get("start", 1)), element("Decimal"), element("Period")]
                return [element("OrderedList", [style, [self.blocks(item.children) for item in node.children]])]
            case nodes.block_quote() | nodes.definition():
                return [element("BlockQuote", self.blocks(node.children))]
            case nodes.literal_block():
                return [element("CodeBlock", [attributes(), node.astext()])]
            case nodes.transition():
                return [element("HorizontalRule")]
            case nodes.citation():
                return self.form.styled("Reference", self.blocks(node.children), self._anchor(node))
            case nodes.Admonition():
                titled = isinstance(node, nodes.admonition)
                title = [] if titled else [element("Para", [element("Strong", text(node.tagname.capitalize()))])]
                return self.form.styled("Notice", title + self.blocks(node.children))
            case nodes.container() | nodes.compound() | nodes.legend() | nodes.target():
                return self.blocks(node.children)
            case nodes.definition_list() | nodes.definition_list_item():
                return self.blocks(node.children)
        return self._unsupported(node)

    def _inline(self, node: nodes.Node) -> Elements:
        if not isinstance(node, nodes.Element):
            return text(node.astext())
        if _is_unprinted(node):
            return []
        if style := INLINE_STYLES.get(type(node)):
            return [element(style, self.inlines(node.children))]
        match node:
            case nodes.literal():
                return [element("Code", [attributes(), node.astext()])]
            case nodes.math():
                return self.form.math(node.astext())
            case nodes.reference():
                words, target = self.inlines(node.children), self._target(node)
                return [link(words, target)] if target else words
            case nodes.footnote_reference():
                assert node.document
                note = next(each for each in node.document.findall(nodes.footnote) if node["refid"] in each["ids"])
                return [element("Note", self.blocks(note.children))]
            case nodes.image() if "://" not in node["uri"]:
                return [self.form.image(self.manuscript.book.root / node["uri"], node.get("alt") or "Image")]
            case nodes.raw() if node.astext().startswith("<br"):
                return [element("LineBreak")]
            case nodes.inline() | nodes.target() | nodes.abbreviation():
                return self.inlines(node.children)
        return self._unsupported(node)

    def _section(self, node: nodes.section) -> Elements:
        level, above = 1, node.parent
        while above is not None:
            level, above = level + isinstance(above, nodes.section), above.parent
        title, *rest = node.children
        new_page = level == 1 and (self.chapter.appendix or self.chapter.stock is not None)
        return self.form.heading(level, self._anchor(node), self.inlines(title.children), new_page) + self.blocks(rest)

    def _paragraph(self, node: nodes.paragraph) -> Elements:
        """A display equation within a paragraph splits it."""
        blocks: Elements = []
        run: list[nodes.Node] = []
        for child in [*node.children, None]:
            if child is not None and not isinstance(child, nodes.math_block):
                run.append(child)
                continue
            if any(not isinstance(each, nodes.Text) or each.strip() for each in run):
                blocks.append(element("Para", self.inlines(run)))
            blocks, run = blocks + ([] if child is None else self._block(child)), []
        return blocks

    def _table(self, node: nodes.table) -> Elements:
        title = next((child for child in node.children if isinstance(child, nodes.title)), None)
        note = node.parent.children[1:] if "computed-table" in node.parent["classes"] else []
        layout = lay_out(node, " ".join(each.astext() for each in [*note, *([title] if title else [])]))
        head, body = (
            [[attributes(), [self._cell(entry) for entry in row]] for row in rows_in(node, kind)]
            for kind in (nodes.thead, nodes.tbody)
        )
        columns = [
            [element("AlignDefault"), element("ColWidth", width / sum(layout.widths))] for width in layout.widths
        ]
        plain = attributes(classes=["typst:no-figure"])
        table = element(
            "Table",
            [plain, [None, []], columns, [attributes(), head], [[attributes(), 0, [], body]], [attributes(), []]],
        )
        notes = [element("Para", self.inlines(each.children)) for each in note]
        return self.form.table(self._caption(node, title), table, layout, notes)

    def _cell(self, entry: nodes.entry) -> list[object]:
        side = next((ALIGNMENTS[name] for name in entry["classes"] if name in ALIGNMENTS), "AlignLeft")
        blocks = self.blocks(entry.children)
        if len(blocks) == 1 and blocks[0]["t"] == "Para":
            words = blocks[0]["c"]
            blocks = [element("Plain", self.form.spanner(words) if "spanner" in entry["classes"] else words)]
        return [attributes(), element(side), entry.get("morerows", 0) + 1, entry.get("morecols", 0) + 1, blocks]

    def _caption(self, node: nodes.Element, words: nodes.Element | None) -> Caption | None:
        number = number_of(self.manuscript.env, self.chapter.name, node)
        return Caption(*number, self._anchor(node), self.inlines(words.children)) if number and words else None

    def _anchor(self, node: nodes.Element) -> str:
        return self.anchors[self.chapter.name, node["ids"][0]] if node["ids"] else ""

    def _target(self, node: nodes.reference) -> str | None:
        address = node.get("refuri", f"#{node.get('refid')}")
        if "://" in address or address.startswith("mailto:"):
            return str(address)
        file, _, name = address.partition("#")
        page = posixpath.normpath(posixpath.join(posixpath.dirname(self.chapter.name), file)).removesuffix(".html")
        anchor = self.anchors.get((page if file else self.chapter.name, name))
        return f"#{anchor}" if anchor else None

    def _unsupported(self, node: nodes.Element) -> Elements:
        located: nodes.Element = node
        while not located.line and located.parent is not None:
            located = located.parent
        # MyST-NB counts the lines of an .ipynb file's nth cell from n × 10,000.
        place = f"line {located.line}" if located.line and located.line < 10_000 else ""
        what = (
            "Raw HTML, such as a DataFrame's or a chart's," if isinstance(node, nodes.raw) else f"This {node.tagname}"
        )
        remedy = "Write it in plain MyST, or build the site alone with --to html."
        self.problems.append(
            Problem(f"{what} cannot go into the PDF or the Word file.", remedy, self.chapter.file, place)
        )
        return []


def _is_unprinted(node: nodes.Element) -> bool:
    if isinstance(node, nodes.raw):
        return node.astext().lstrip().startswith("<!--")
    return (
        isinstance(node, UNPRINTED)
        or not UNPRINTED_CLASSES.isdisjoint(node["classes"])
        or node.tagname == "HideCodeCellNode"
    )
