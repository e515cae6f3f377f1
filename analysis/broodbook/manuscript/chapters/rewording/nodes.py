"""Marks which text of a page is generated or computed, and by what."""

import ast
from collections import Counter
from collections.abc import Iterable
from itertools import groupby
from typing import Any

from docutils import nodes
from myst_nb.ext.eval import EvalRoleAny

from broodbook.manuscript.chapters.rewording.passage import LINE, NEEDED, PARAGRAPH

MARKDOWN = "text/markdown"


class Generated(nodes.inline):
    """The wording of one `Passage`. On a resolved page it has that as "passage", and says its "origin" in words."""


class Computed(nodes.inline):
    """What an {eval} prints, if that is not wording. On a resolved page it says its "origin" in words."""


class Eval(EvalRoleAny):
    def run(self) -> tuple[list[nodes.Node], list[nodes.system_message]]:
        output, messages = super().run()
        if not output:
            return output, messages
        is_wording = ".value(" not in self.text and any(_markdown_in(each) for each in output)
        mark = Generated(name=_call(self.text), kind=LINE) if is_wording else Computed()
        mark.source, mark.line, mark["expression"] = self.source, self.line, self.text
        mark.extend(output)
        return [mark], messages


def generated(children: Iterable[nodes.Node], name: str, kind: str, line: int | None) -> list[nodes.Node]:
    """The children of a paragraph or the like, marked. A display equation parts them."""
    marked: list[nodes.Node] = []
    for stands_apart, run in groupby(children, lambda each: isinstance(each, nodes.math_block | nodes.target)):
        mark = Generated("", "", *run, name=name, kind=kind)
        mark.line = line
        marked += mark.children if stands_apart or not mark.astext().strip() else [mark]
    return marked


def wording_in(root: nodes.Element) -> list[nodes.Element]:
    """Its paragraphs and headings, but for those of exhibits, which mark their own."""
    found: list[nodes.Element] = []
    for child in (each for each in root.children if isinstance(each, nodes.Element)):
        if isinstance(child, nodes.paragraph | nodes.term) or (
            isinstance(child, nodes.title) and isinstance(root, nodes.section)
        ):
            found.append(child)
        elif "computed-table" not in child["classes"]:
            found += wording_in(child)
    return found


def mark_wording(blocks: Iterable[nodes.Element], name: str, line: int | None) -> None:
    """A block that has headings is named by them too, as they tell its stocks and methods apart."""
    full_name = name
    for block in blocks:
        is_heading = isinstance(block, nodes.title)
        full_name = f"{name}: {' '.join(block.astext().split())}" if is_heading else full_name
        if not block.next_node(lambda each: isinstance(each, Generated | Computed)):
            block[:] = generated(
                block.children, full_name, PARAGRAPH if isinstance(block, nodes.paragraph) else NEEDED, line
            )


def mark_cells(page: nodes.document) -> None:
    """Also numbers the repeats of one call, and lets an {eval} in a plain paragraph split that."""
    calls: Counter[str] = Counter()

    def numbered(call: str) -> str:
        calls[call] += 1
        return call if calls[call] == 1 else f"{call} ({calls[call]})"

    for node in list(page.findall(lambda each: isinstance(each, Generated | nodes.container))):
        assert isinstance(node, nodes.Element)
        if "expression" in node:
            node["name"] = numbered(node["name"])
            node["kind"] = PARAGRAPH if isinstance(node.parent, nodes.paragraph) else LINE
        elif node.get("nb_element") == "cell_code":
            blocks = [block for output in _markdown_in(node) for block in wording_in(output)]
            sources = (each for each in node.findall(nodes.container) if each.get("nb_element") == "cell_code_source")
            if blocks:
                mark_wording(blocks, numbered(next((_call(each.astext()) for each in sources), "cell")), node.line)


def print_nothing(translator: Any, node: nodes.Element) -> None:
    pass


def _markdown_in(node: nodes.Node) -> list[nodes.container]:
    return [each for each in node.findall(nodes.container) if each.get("mime_type") == MARKDOWN]


def _call(code: str) -> str:
    """The last statement of a cell, however it is spaced and quoted."""
    try:
        last = ast.unparse(ast.parse(code.strip()).body[-1]).replace("'", '"')
    except (SyntaxError, ValueError, IndexError):
        last = code.strip().rpartition("\n")[2]
    return " ".join(last.split())
