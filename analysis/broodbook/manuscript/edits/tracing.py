"""Tells, for each paragraph of a built page, which letters of its chapter printed it and which parts are live."""

import re
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path

from docutils import nodes

from broodbook.inputs.book import Chapter
from broodbook.manuscript.chapters.numbering import AFTER_NUMBER, KINDS, number_of
from broodbook.manuscript.chapters.rewording.nodes import Computed, Generated
from broodbook.manuscript.document.convert import UNPRINTED_CLASSES
from broodbook.manuscript.edits.draft import Live, Printed
from broodbook.manuscript.edits.files import myst_of, offset_of_line
from broodbook.manuscript.edits.letters import OBJECT, OPENING, SPACE, Letter, paragraphs_of, unquoted
from broodbook.manuscript.edits.reading import TYPESET, read_letters
from broodbook.manuscript.site.pages import Manuscript

WORDED = (nodes.paragraph, nodes.title, nodes.caption, nodes.rubric, nodes.term, nodes.line, nodes.attribution)
STYLED = (nodes.emphasis, nodes.strong, nodes.subscript, nodes.superscript)
UNPRINTED = UNPRINTED_CLASSES - {"footnotes", "table-note"}
SPELLED_OUT = {sign: typed for typed, sign in TYPESET.items()}
Own = tuple[str, Letter, list[Letter]]
"""A file, and the opening and letters of one of its paragraphs."""


class Tracer:
    """Of one page. `texts` gains the files that the page is made from."""

    def __init__(self, manuscript: Manuscript, chapter: Chapter, page: nodes.document, texts: dict[str, str]) -> None:
        self.manuscript, self.chapter, self.page, self.texts = manuscript, chapter, page, texts
        root = manuscript.book.root
        included = sorted(path for path in (Path(each).resolve() for each in _sources_of(page)) if path.is_file())
        files = [chapter.file, *(each.relative_to(root).as_posix() for each in included if each.is_relative_to(root))]
        texts |= {file: myst_of(root, file) for file in files}
        self._unmatched: list[Own] = [
            (file, opening, letters)
            for file in dict.fromkeys(files)
            if not file.endswith(".rst")
            for opening, letters in paragraphs_of(read_letters(texts[file]))
            if opening.key != "\nfixed"
        ]

    def paragraphs(self) -> Iterator[tuple[nodes.Element | None, Printed]]:
        """Each with the footnote, table or figure that it is part of, since print moves those."""
        for node, within in _worded(self.page, []):
            kinds = (nodes.footnote, nodes.table, nodes.figure, nodes.citation)
            holder = next((each for each in within if isinstance(each, kinds)), None)
            if "table-note" in node["classes"]:
                holder = node.parent.next_node(nodes.table)
            printed = self._generated(node, within, holder)
            if not printed.live or any("expression" in each for each in node.findall(nodes.inline)):
                printed = self._own(node, printed) or printed
            number = None if holder is None else number_of(self.manuscript.env, self.chapter.name, holder)
            if number and node.parent is holder and isinstance(node, nodes.title | nodes.caption):
                printed = _after_label(f"{KINDS[number[0]]} {number[1]}{AFTER_NUMBER}", printed)
            printed.floats = bool(number) or isinstance(holder, nodes.footnote)
            if isinstance(holder, nodes.citation):
                self._cite(holder, printed)
            yield holder if printed.floats else None, printed

    def _generated(self, node: nodes.Element, within: list[nodes.Element], holder: nodes.Element | None) -> Printed:
        cell = [each for each in within if each.get("nb_element") == "cell_code"]
        line = next((each.line for each in (*cell, *node.findall(Generated), node, *within[::-1]) if each.line), 1)
        file = self.chapter.file
        printed = Printed(OPENING, file=file, offset=offset_of_line(self.texts[file], line))
        for child in node.children:
            _add(printed, child, isinstance(child, Generated | Computed))
        if not printed.live and (cell or (holder is not None and "origin" in holder)):
            origin = holder.get("origin", "") if holder is not None else ""
            printed.live = [Live(1, len(printed.text), "number", origin or f"the code of {file}")]
        return printed

    def _own(self, node: nodes.Element, plain: Printed) -> Printed | None:
        """Of like paragraphs it is the first that is left, unless its line says otherwise."""
        children = list(node.children)
        lettered = self.chapter.appendix and node is self.page.next_node(nodes.title)
        label = children.pop(0).astext() if lettered else ""
        matches = [(own, found) for own in self._unmatched if (found := _matched(children, own))]
        if not matches:
            return None
        in_cell = isinstance(node.parent, nodes.entry)
        own, printed = min(matches, key=lambda match: 0 if in_cell else abs(match[1].offset - plain.offset))
        self._unmatched.remove(own)
        return _after_label(label, printed)

    def _cite(self, work: nodes.citation, printed: Printed) -> None:
        book, citations = self.manuscript.book, self.manuscript.env.domaindata["cite"]["citations"]
        key = next((each.key for each in citations if each.citation_id in work["ids"]), "")
        for file in book.bibliographies:
            text = self.texts.get(file) or self.texts.setdefault(file, myst_of(book.root, file))
            if entry := re.search(rf"@\w+\s*[{{(]\s*{re.escape(key)}\s*,", text):
                printed.file, printed.offset = file, entry.start()


def _sources_of(page: nodes.document) -> set[str]:
    found = {node.source for node, _ in _worded(page, [])}
    return {each for each in found if each and each.endswith((".md", ".txt")) and "_build" not in Path(each).parts}


def _worded(parent: nodes.Element, within: list[nodes.Element]) -> Iterator[tuple[nodes.Element, list[nodes.Element]]]:
    """In the order of print, which has a figure's caption last."""
    for node in sorted(parent.children, key=lambda child: isinstance(child, nodes.caption)):
        if isinstance(node, nodes.Element) and UNPRINTED.isdisjoint(node["classes"]):
            yield from [(node, within)] if isinstance(node, WORDED) else _worded(node, [*within, node])


def _shown(node: nodes.Node) -> str:
    if isinstance(node, nodes.math | nodes.math_block | nodes.footnote_reference | nodes.image):
        return OBJECT
    if isinstance(node, nodes.raw):
        return " " * node.astext().startswith("<br")
    return "".join(map(_shown, node.children)) if isinstance(node, nodes.Element) else SPACE.sub(" ", node.astext())


def _add(printed: Printed, node: nodes.Node, is_live: bool) -> int:
    """Returns how many letters it added."""
    start = len(printed.text)
    printed.text += _shown(node)
    end = len(printed.text)
    if isinstance(node, Generated) and "passage" in node:
        printed.live.append(Live(start, end, "passage", node["origin"], asdict(node["passage"])))
    elif isinstance(node, Generated | Computed):
        printed.live.append(Live(start, end, "number", node.get("origin", "")))
    elif is_live:
        printed.live.append(Live(start, end, "reference"))
    return end - start


def _matched(children: list[nodes.Node], own: Own) -> Printed | None:
    """The paragraph, if these are what its letters print."""
    file, opening, letters = own
    printed = Printed(OPENING, file=file, offset=opening.start, sources=[opening.start])
    left = [each for each in reversed(letters) if not (each.text == OBJECT and each.source.startswith("<"))]
    waiting = children[::-1]
    while waiting:
        node = waiting.pop()
        following = next((each for each in reversed(left) if each.text != " "), None)
        shown = _shown(node)
        if not isinstance(node, STYLED) and following and _is_printed_by(node, shown, following, left):
            del left[left.index(following) :]
            printed.sources += [following.start] * _add(printed, node, True)
        elif isinstance(node, Generated | Computed):
            return None
        elif isinstance(node, nodes.Element) and node.children and not isinstance(node, nodes.raw):
            waiting += node.children[::-1]
        else:
            for sign in shown:
                if (source := _take(sign, left)) is None:
                    return None
                printed.text += sign
                printed.sources.append(source)
    return (
        None
        if any(each.text not in (" ", OBJECT) for each in left) or (letters and len(printed.text) == 1)
        else printed
    )


def _is_printed_by(node: nodes.Node, shown: str, letter: Letter, left: list[Letter]) -> bool:
    if letter.text != OBJECT or not shown.strip():
        return False
    if letter.source.startswith("{eval}") or isinstance(node, Generated | Computed):
        code = node.get("expression", "") if isinstance(node, nodes.Element) else ""
        return bool(code) and "".join(code.split()) == "".join(letter.source[6:].strip("`").split())
    is_own_link = isinstance(node, nodes.reference) and any(wrap.style == "link" for wrap in letter.wraps)
    return not is_own_link and (isinstance(node, nodes.Element) or letter is left[-1])


def _take(sign: str, left: list[Letter]) -> int | None:
    """The offset of the next letter, if it prints as this sign; -1 if no one letter does."""
    if sign == " ":
        return left.pop().start if left and left[-1].text == " " else -1
    while left and (left[-1].text == " " or (left[-1].text == OBJECT and left[-1].source.startswith("{eval}"))):
        left.pop()  # an {eval} that printed nothing
    if left and unquoted(left[-1].text) == unquoted(sign):
        return left.pop().start
    if sign in SPELLED_OUT and all(_take(each, left) is not None for each in SPELLED_OUT[sign]):
        return -1
    return None


def _after_label(label: str, printed: Printed) -> Printed:
    """With "Table 3.–" or the like before it."""
    size = len(label)
    printed.text = OPENING + label + printed.text[1:]
    printed.sources[1:1] = [-1] * size * bool(printed.sources)
    printed.live = [Live(e.start + size, e.end + size, e.kind, e.origin, e.passage) for e in printed.live]
    return printed
