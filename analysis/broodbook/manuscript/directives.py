"""Turns what a cell emits into real table and figure nodes."""

import json
import os
import re
from itertools import groupby
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective

from broodbook.exhibits.svg import render_svg

MARKUP = re.compile(r"[\\*`'\"$\[<]")


def register(app: Sphinx) -> None:
    app.add_directive("computed-table", ComputedTable)
    app.add_directive("computed-figure", ComputedFigure)


class Computed(SphinxDirective):
    """Its content is one line of JSON, whose strings are inline MyST."""

    has_content = True

    def inlines(self, markup: str) -> list[nodes.Node]:
        if not MARKUP.search(markup):
            return [nodes.Text(markup)]
        parsed, messages = self.state.inline_text(markup, self.lineno)
        return [*parsed, *messages]

    def label(self, node: nodes.Element, name: str) -> None:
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
        body = nodes.tbody("", *(self._row(cells, sides) for cells in zip(*(c["cells"] for c in columns), strict=True)))
        group = nodes.tgroup("", *(nodes.colspec(colwidth=1) for _ in columns), head, body, cols=len(columns))
        title = nodes.title("", "", *self.inlines(content["caption"]))
        table = nodes.table("", title, group, classes=["colwidths-auto"], csv=content["csv"], file_name=content["name"])
        self.label(table, content["name"])
        exhibit = nodes.container("", table, classes=["computed-table"])
        if content["note"]:
            exhibit += nodes.paragraph("", "", *self.inlines(f"*Note:* {content['note']}"), classes=["table-note"])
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
        path = Path(self.env.doctreedir) / "figures" / f"{content['name']}.svg"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(render_svg(content["spec"]), encoding="utf-8")
        image = nodes.image(uri="/" + Path(os.path.relpath(path, self.env.srcdir)).as_posix(), alt=content["alt"])
        figure = nodes.figure("", image, nodes.caption("", "", *self.inlines(content["caption"])))
        self.label(figure, content["name"])
        return [figure]
