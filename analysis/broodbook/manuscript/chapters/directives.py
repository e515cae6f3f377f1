"""Turns what a cell emits into real table and figure nodes."""

import hashlib
import json
import re
from itertools import groupby
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.transforms import SphinxTransform
from sphinx.util.docutils import SphinxDirective

from broodbook.errors import InputError, Problem
from broodbook.exhibits.svg import render_svg
from broodbook.exhibits.web_chart import for_the_web
from broodbook.files import relative
from broodbook.manuscript.chapters.rewording.nodes import generated
from broodbook.manuscript.chapters.rewording.passage import LINE, NEEDED

NEEDS_SPHINX = re.compile(r"""['"$]|\{(?!su[bp]\})""")  # for quotation marks, math or a reference
MARKUP = re.compile(r"[\\*`'\"$\[<]")


def register(app: Sphinx) -> None:
    app.add_directive("computed-table", ComputedTable)
    app.add_directive("computed-figure", ComputedFigure)
    app.add_transform(OwnCaptions)
    app.connect("doctree-resolved", _restore_rows, priority=100)


def _restore_rows(app: Sphinx, doctree: nodes.document, name: str) -> None:
    for body in list(doctree.findall(nodes.tbody)):
        if "held" in body:
            body.parent.replace(body, app.config.broodbook_edition.held_rows[body["held"]])


class Computed(SphinxDirective):
    """Its content is one line of JSON, whose strings are inline MyST."""

    has_content = True

    def inlines(self, markup: str) -> list[nodes.Node]:
        if not MARKUP.search(markup):
            return [nodes.Text(markup)]
        parsed, messages = self.state.inline_text(markup, self.lineno)
        return [*parsed, *messages]

    def wording(self, markup: str, name: str, kind: str = NEEDED) -> list[nodes.Node]:
        return generated(self.inlines(markup), name.strip(), kind, self.lineno)

    def label(self, node: nodes.Element, name: str) -> None:
        if name:
            self.options["name"] = name
            self.add_name(node)
        self.set_source_info(node)


class ComputedTable(Computed):
    def run(self) -> list[nodes.Node]:
        content = json.loads(self.content[0])
        columns = content["columns"]
        sides = ["text-right" if column["numeric"] else "text-left" for column in columns]
        head = nodes.thead()
        if any(column["spanner"] for column in columns):
            runs = [(text, len(list(run))) for text, run in groupby(column["spanner"] for column in columns)]
            spanners = [self._entry(text, "spanner" if text else "text-left", width) for text, width in runs]
            head += nodes.row("", *spanners)
        head += self._row([column["heading"] for column in columns], sides)
        for heading in list(head.findall(nodes.paragraph)):
            heading[:] = generated(heading.children, f"{content['name']} headings".strip(), LINE, self.lineno)
        body = nodes.tbody("", *(self._row(cells, sides) for cells in zip(*(c["cells"] for c in columns), strict=True)))
        if not any(NEEDS_SPHINX.search(cell) for column in columns for cell in column["cells"]):
            place = f"{self.env.docname} {self.env.new_serialno('held')}"
            self.config.broodbook_edition.held_rows[place] = body
            body = nodes.tbody(held=place)
        group = nodes.tgroup("", *(nodes.colspec(colwidth=1) for _ in columns), head, body, cols=len(columns))
        caption = self.wording(content["caption"], f"{content['name']} caption")
        title = [nodes.title("", "", *caption)] if content["caption"] else []
        table = nodes.table(
            "", *title, group, classes=["colwidths-auto"], csv=content["csv"], file_name=content["name"]
        )
        table["trace"] = content["trace"]
        self.label(table, content["name"])
        exhibit = nodes.container("", table, classes=["computed-table"])
        if content["note"]:
            note = self.wording(f"*Note:* {content['note']}", f"{content['name']} note", LINE)
            exhibit += nodes.paragraph("", "", *note, classes=["table-note"])
        return [exhibit]

    def _row(self, cells: Any, sides: list[str]) -> nodes.row:
        return nodes.row("", *(self._entry(cell, side) for cell, side in zip(cells, sides, strict=True)))

    def _entry(self, markup: str, style: str, width: int = 1) -> nodes.entry:
        entry = nodes.entry("", nodes.paragraph("", "", *self.inlines(markup)), classes=[style])
        if width > 1:
            entry["morecols"] = width - 1
        return entry


class ComputedFigure(Computed):
    def run(self) -> list[nodes.Node]:
        content = json.loads(self.content[0])
        cache, spec = self.config.broodbook_edition.cache, json.dumps(content["spec"])
        name = content["name"] or f"chart-{hashlib.sha256(spec.encode()).hexdigest()[:12]}"
        path = Path(self.env.doctreedir) / "figures" / f"{name}.svg"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(cache.get(lambda: self._draw(content["spec"]), "svg", spec))
        live = cache.get(lambda: json.dumps(for_the_web(content["spec"]), separators=(",", ":")).encode(), "web", spec)
        path.with_suffix(".js").write_bytes(
            b"broodbookChart(%s,%s,%s)" % (json.dumps(name).encode(), live, json.dumps(content["control"]).encode())
        )
        uri = "/" + relative(path, Path(self.env.srcdir))
        image = nodes.image(uri=uri, alt=content["alt"], classes=["chart"], chart=name)
        if not content["caption"]:
            self.set_source_info(image)
            return [image]
        caption = nodes.caption("", "", *self.wording(content["caption"], f"{content['name']} caption"))
        figure = nodes.figure("", image, caption, trace=content["trace"])
        self.label(figure, content["name"])
        return [figure]

    def _draw(self, spec: dict[str, Any]) -> bytes:
        try:
            return render_svg(spec).encode()
        except ValueError as error:
            cause, file = (
                f"The chart cannot be drawn: {str(error).splitlines()[:2][-1]}",
                self.env.doc2path(self.env.docname, False),
            )
            remedy = "Give it its data as a DataFrame; nothing is fetched."
            raise InputError(Problem(cause, remedy, str(file), f"line {self.lineno}")) from error


class OwnCaptions(SphinxTransform):
    """MyST-NB makes a figure of any output that is given a caption. A DataFrame with one is a table instead."""

    default_priority = 200  # before labels are collected

    def apply(self, **_: Any) -> None:
        for figure in list(self.document.findall(nodes.figure)):
            caption, table = figure.next_node(nodes.caption), figure.next_node(nodes.table)
            for image in figure.findall(nodes.image):
                if caption is not None and image.get("alt") in (None, "", image["uri"]):
                    image["alt"] = caption.astext()
            if caption is not None and table is not None and "csv" in table and not table["file_name"]:
                table.insert(0, nodes.title("", "", *caption.children))
                table["ids"], table["names"] = figure["ids"], figure["names"]
                table["file_name"] = next(iter(figure["ids"]), "")
                self.document.ids.update(dict.fromkeys(figure["ids"], table))
                figure.parent.replace(figure, table.parent)
