"""Turns Sphinx's resolved pages into pandoc's document model, for a print format to finish."""

import posixpath
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Protocol
from urllib.parse import unquote

from docutils import nodes
from sphinx import addnodes

from broodbook.errors import InputError, Problem
from broodbook.inputs.book import Chapter
from broodbook.manuscript.chapters.numbering import KINDS, number_of
from broodbook.manuscript.chapters.syntax import HTML_STYLES, HTML_TAG, PICTURES
from broodbook.manuscript.document.captions import first_sentence
from broodbook.manuscript.document.pandoc import Element, Elements, attributes, element, link, text
from broodbook.manuscript.document.pictures import stated_width
from broodbook.manuscript.document.pieces import Caption, Kind, Piece
from broodbook.manuscript.document.table_layout import TableLayout, lay_out, rows_in
from broodbook.manuscript.site.pages import Manuscript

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
PIECE_KINDS: dict[type, Kind] = {
    nodes.table: "table",
    nodes.figure: "figure",
    nodes.image: "figure",
    nodes.math_block: "equation",
}
NUMBER_ALONE = re.compile(rf"({'|'.join(KINDS.values())}) [A-Z]*\d+|\([\d.]+\)")
SMALL_PRINT = "small-print"
TEX_BREAK = "\\\\\n"  # MyST gives each line break in TeX as well as in HTML
OWN_NUMBERING = element("RawBlock", ["typst", "#set enum(start: auto)"])  # else an inner list starts as the outer does
ALIGNMENTS = {"text-right": "AlignRight", "text-center": "AlignCenter", "spanner": "AlignCenter"}


class PrintFormat(Protocol):
    """What the PDF and the Word file each do in their own way."""

    def heading(self, level: int, anchor: str, words: Elements) -> Elements: ...
    def styled(self, style: str, blocks: Elements, anchor: str = "") -> Elements: ...
    def math(self, tex: str) -> Elements: ...
    def equation(self, tex: str, number: str, anchor: str) -> Elements: ...
    def image(self, path: Path, alt: str, width: float | None) -> Element: ...
    def cross_reference(self, words: Elements, anchor: str) -> Elements: ...
    def spanner(self, words: Elements) -> Elements: ...
    def figure(self, caption: Caption | None, body: Elements) -> Elements: ...
    def table(self, caption: Caption | None, table: Element, layout: TableLayout, note: Elements) -> Elements: ...


def convert(manuscript: Manuscript, form: PrintFormat) -> list[Piece]:
    """The same pieces, in the same order, for every format. Raises InputError, naming all that print cannot hold."""
    anchors: dict[tuple[str, str], str] = {}
    captioned = set()
    for chapter, page in manuscript.pages:
        for node in page.findall(lambda each: isinstance(each, LINK_TARGETS)):
            assert isinstance(node, nodes.Element)
            anchor = f"ref{len(anchors)}"
            anchors |= {(chapter.name, name): anchor for name in node["ids"]}
            anchors.setdefault((chapter.name, ""), anchor)
            if node["ids"] and isinstance(node, nodes.table | nodes.figure | nodes.math_block):
                captioned.add(anchor)
    pages = [(_Page(manuscript, chapter, anchors, captioned, form), page) for chapter, page in manuscript.pages]
    pieces = [piece for converter, page in pages for piece in converter.pieces(page.children)]
    if problems := [problem for converter, _ in pages for problem in converter.problems]:
        raise InputError(*problems)
    return _exhibits_last(pieces, form) if manuscript.book.manuscript.exhibits == "after-text" else pieces


def _exhibits_last(pieces: list[Piece], form: PrintFormat) -> list[Piece]:
    """The tables, then the figures, between the text and the appendices."""
    ordered = [piece for piece in pieces if not piece.appendix and not piece.caption]
    for kind in ("table", "figure"):
        if moved := [replace(each, appendix=True) for each in pieces if each.caption and each.caption.kind == kind]:
            words, anchor = text(f"{KINDS[kind]}s"), f"all{kind}s"
            ordered += [
                Piece("heading", form.heading(1, anchor, words), True, level=1, anchor=anchor, words=words),
                *moved,
            ]
    return ordered + [piece for piece in pieces if piece.appendix]


class _Page:
    def __init__(
        self,
        manuscript: Manuscript,
        chapter: Chapter,
        anchors: dict[tuple[str, str], str],
        captioned: set[str],
        form: PrintFormat,
    ) -> None:
        self.manuscript, self.chapter, self.anchors, self.captioned, self.form = (
            manuscript,
            chapter,
            anchors,
            captioned,
            form,
        )
        self.problems: list[Problem] = []
        self._layouts: list[TableLayout] = []
        self._last_caption: Caption | None = None
        self._footnotes = 0

    def pieces(self, children: Iterable[nodes.Node], level: int = 1) -> Iterator[Piece]:
        for node in children:
            if not isinstance(node, nodes.Element) or _is_unprinted(node):
                continue
            if isinstance(node, nodes.section):
                anchor, words = self._anchor(node), self.inlines(node.children[0].children)
                blocks = self.form.heading(level, anchor, words)
                yield Piece("heading", blocks, self.chapter.appendix, level=level, anchor=anchor, words=words)
                yield from self.pieces(node.children[1:], level + 1)
            elif (
                isinstance(node, nodes.container | nodes.compound | nodes.target) and SMALL_PRINT not in node["classes"]
            ):
                yield from self.pieces(node.children, level)
            else:
                self._layouts, self._last_caption, self._footnotes = [], None, 0
                blocks = self._block(node)
                kind: Kind = next((kind for kinds, kind in PIECE_KINDS.items() if isinstance(node, kinds)), "text")
                caption = self._last_caption if kind in ("table", "figure") else None
                continues = isinstance(node, nodes.math_block | nodes.Sequential) or _starts_in_lower_case(node)
                if blocks:
                    yield Piece(
                        kind,
                        blocks,
                        self.chapter.appendix,
                        caption,
                        self._layouts,
                        continues=continues,
                        footnotes=self._footnotes,
                    )

    def blocks(self, children: Iterable[nodes.Node]) -> Elements:
        return [block for child in children if isinstance(child, nodes.Element) for block in self._block(child)]

    def inlines(self, children: Iterable[nodes.Node]) -> Elements:
        """Text between <sub> and </sub>, and the like, takes that style."""
        levels: list[tuple[str, Elements]] = [("", [])]
        for child in children:
            tag = HTML_TAG.fullmatch(child.astext()) if isinstance(child, nodes.raw) else None
            if tag and not tag[1]:
                levels.append((HTML_STYLES[tag[2]], []))
            elif tag and len(levels) > 1:
                styled = element(*levels.pop())
                levels[-1][1].append(styled)
            else:
                levels[-1][1].extend(self._inline(child))
        return [inline for _, inlines in levels for inline in inlines]

    def _block(self, node: nodes.Element) -> Elements:
        if _is_unprinted(node):
            return []
        match node:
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
                items = [self.blocks(item.children) for item in node.children]
                inner = isinstance(node.parent, nodes.list_item)
                return [OWN_NUMBERING] * inner + [element("OrderedList", [style, items])]
            case nodes.block_quote() | nodes.definition():
                return [element("BlockQuote", self.blocks(node.children))]
            case nodes.literal_block():
                return [element("CodeBlock", [attributes(), node.astext()])]
            case nodes.attribution():
                return [element("Para", text("— ") + self.inlines(node.children))]
            case nodes.line_block():
                return [element("LineBlock", [self.inlines(line.children) for line in node.findall(nodes.line)])]
            case nodes.topic() | nodes.sidebar():
                return self.form.styled("Notice", self.blocks(node.children))
            case nodes.transition():
                return [element("HorizontalRule")]
            case nodes.citation():
                return self.form.styled("Reference", self.blocks(node.children), self._anchor(node))
            case nodes.Admonition():
                titled = isinstance(node, nodes.admonition)
                title = [] if titled else [element("Para", [element("Strong", text(node.tagname.capitalize()))])]
                return self.form.styled("Notice", title + self.blocks(node.children))
            case nodes.container() if SMALL_PRINT in node["classes"]:
                return self.form.styled("Details", self.blocks(node.children))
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
                if target and target[1:] in self.captioned and NUMBER_ALONE.fullmatch(node.astext()):
                    return self.form.cross_reference(words, target[1:])
                return [link(words, target)] if target else words
            case nodes.footnote_reference():
                assert node.document
                self._footnotes += 1
                note = next(each for each in node.document.findall(nodes.footnote) if node["refid"] in each["ids"])
                return [element("Note", self.blocks(note.children))]
            case nodes.image() if "://" not in node["uri"]:
                path = self.manuscript.book.root / unquote(
                    next(iter(node["candidates"].values()))
                )  # the site changed "uri"
                if path.suffix.lower() in PICTURES:
                    return [self.form.image(path, node.get("alt") or "Image", stated_width(node))]
            case nodes.raw() if "task-list-item-checkbox" in node.astext():
                return text("[x]" if "checked" in node.astext() else "[ ]")
            case nodes.raw() if node.astext().startswith("<br"):
                return [element("LineBreak")]
            case nodes.inline() | nodes.target() | nodes.abbreviation() | nodes.title_reference():
                return self.inlines(node.children)
        return self._unsupported(node)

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
        note = [
            each
            for each in node.parent.children
            if isinstance(each, nodes.paragraph) and "table-note" in each["classes"]
        ]
        if "layout" not in node:  # both formats take the same
            node["layout"] = lay_out(node, " ".join(each.astext() for each in [*note, *([title] if title else [])]))
        layout = node["layout"]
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
        self._layouts.append(layout)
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
        self._last_caption = None
        if number and words:
            whole = self.inlines(words.children)
            listed = first_sentence(whole, self.manuscript.env.config.broodbook_edition.names)
            self._last_caption = Caption(*number, self._anchor(node), whole, listed)
        return self._last_caption

    def _anchor(self, node: nodes.Element) -> str:
        return self.anchors[self.chapter.name, node["ids"][0]] if node["ids"] else ""

    def _target(self, node: nodes.reference) -> str | None:
        address = node.get("refuri", f"#{node.get('refid')}")
        if "trace" in node["classes"]:
            return None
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
        what = "Raw HTML" if isinstance(node, nodes.raw) else f"This {node.tagname.replace('_', ' ')}"
        if isinstance(node, nodes.image):
            what = f"The image {node['uri']}, not being a PNG, JPEG, GIF, WebP or SVG file in the book,"
        remedy = "Write it in plain MyST, or build the site alone with --to html."
        self.problems.append(
            Problem(f"{what} cannot go into the PDF or the Word file.", remedy, self.chapter.file, place)
        )
        return []


def _starts_in_lower_case(node: nodes.Element) -> bool:
    return isinstance(node, nodes.paragraph) and node.astext()[:1].islower()


def _is_unprinted(node: nodes.Element) -> bool:
    if isinstance(node, nodes.raw):
        return node.astext().lstrip().startswith("<!--") or node.astext() == TEX_BREAK
    return (
        isinstance(node, UNPRINTED)
        or not UNPRINTED_CLASSES.isdisjoint(node["classes"])
        or node.tagname == "HideCodeCellNode"
    )
