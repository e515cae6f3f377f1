"""What only the site has: live charts, a CSV beside each table, and links from each number to its analysis."""

import csv
import html
import io
import json
from pathlib import Path
from typing import Any

import markupsafe
import vl_convert
from docutils import nodes
from sphinx.application import Sphinx

from broodbook.exhibits.exhibit import for_spreadsheet
from broodbook.exhibits.markup import TRACE

PROVENANCE = "provenance"
EXPORTS = "window.vegaEmbed = vegaEmbed;"
SEARCH_INDEX = "Search.setIndex("


def register(app: Sphinx) -> None:
    app.add_css_file("broodbook.css")
    app.add_js_file("broodbook.js", loading_method="defer")
    app.connect("doctree-resolved", _add_links)
    app.connect("html-page-context", _escape_title, priority=900)
    app.connect("build-finished", _finish)


def _add_links(app: Sphinx, doctree: nodes.document, page: str) -> None:
    root = "../" * page.count("/")
    for number, node in enumerate(
        list(doctree.findall(lambda each: isinstance(each, nodes.table | nodes.figure | nodes.reference)))
    ):
        assert isinstance(node, nodes.Element)
        if isinstance(node, nodes.reference):
            if (address := node.get("refuri", "")).startswith(f"{TRACE}:"):
                node["refuri"], node["internal"] = f"{root}{PROVENANCE}.html#{address.partition(':')[2]}", True
                node["classes"], node["reftitle"] = [TRACE], "How this was computed"
            continue
        links = {"How this was computed": f"{root}{PROVENANCE}.html#{node['trace']}"} if node.get("trace") else {}
        if isinstance(node, nodes.table):
            file = f"_tables/{node.get('file_name') or page.replace('/', '-') + f'-{number}'}.csv"
            (app.outdir / "_tables").mkdir(parents=True, exist_ok=True)
            (app.outdir / file).write_text(node.get("csv") or _as_csv(node), encoding="utf-8-sig")
            links = {"Download as CSV": root + file} | links
        if links:
            row = nodes.paragraph(classes=["site-only", "exhibit-links"])
            row += [nodes.reference(text=words, refuri=target, internal=True) for words, target in links.items()]
            computed = "computed-table" in node.parent["classes"]
            node.parent.insert(len(node.parent) if computed else node.parent.index(node) + 1, row)


def _as_csv(table: nodes.table) -> str:
    text = io.StringIO()
    rows = ([for_spreadsheet(entry.astext()) for entry in row.children] for row in table.findall(nodes.row))
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()


def _escape_title(
    app: Sphinx, name: str, template: str, context: dict[str, Any], doctree: nodes.document | None
) -> None:
    """The theme prints these titles as they stand, but escapes the book's once more for the browser's tab."""
    context["docstitle"] = markupsafe.escape(app.config.broodbook_edition.book.title)
    if "pagetitle" in context:
        context["pagetitle"] = html.escape(context["pagetitle"])


def _finish(app: Sphinx, error: Exception | None) -> None:
    if error or app.builder.format != "html":
        return
    copy_charts(app)
    bundle = app.config.broodbook_edition.cache.get(lambda: vl_convert.javascript_bundle(EXPORTS).encode(), "vega")
    (app.outdir / "_static" / "vega.js").write_bytes(b"(function(){%s\n})();" % bundle)  # its names must not be global
    escape_search_titles(app)


def copy_charts(app: Sphinx) -> None:
    """Only those that differ, since a preview's reader may be loading the others."""
    charts = app.outdir / "_static" / "charts"
    charts.mkdir(parents=True, exist_ok=True)
    scripts = {script.name: script.read_bytes() for script in Path(app.doctreedir, "figures").glob("*.js")}
    for path in charts.iterdir():
        if path.read_bytes() == scripts.get(path.name):
            del scripts[path.name]
        elif path.name not in scripts:
            path.unlink()
    for name, script in scripts.items():
        (charts / name).write_bytes(script)


def escape_search_titles(app: Sphinx) -> None:
    if (path := app.outdir / "searchindex.js").is_file():
        index = json.loads(path.read_text(encoding="utf-8").removeprefix(SEARCH_INDEX)[:-1])
        # Search results show these titles as HTML.
        index["alltitles"] = {
            html.escape(html.unescape(title), False): where for title, where in index["alltitles"].items()
        }
        path.write_text(f"{SEARCH_INDEX}{json.dumps(index)})", encoding="utf-8")
