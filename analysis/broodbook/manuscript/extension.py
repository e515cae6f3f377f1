"""Sets up Sphinx and MyST-NB so that a Jupyter Book builds as a manuscript, and fails when it should."""

import html
import os
import re
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.environment import BuildEnvironment
from sphinx.util import logging

from broodbook.exhibits.exhibit import BUILDING
from broodbook.exhibits.markup import TRACE
from broodbook.files import relative
from broodbook.inputs.book import Book, find_book
from broodbook.inputs.settings.parts import located
from broodbook.manuscript.chapters import citations, directives, execution, numbering, passages
from broodbook.manuscript.chapters.rewording import pages as rewording
from broodbook.manuscript.chapters.rewording.nodes import generated
from broodbook.manuscript.chapters.rewording.passage import NEEDED
from broodbook.manuscript.chapters.syntax import EXTENSIONS
from broodbook.manuscript.checks import sources
from broodbook.manuscript.edition import Edition
from broodbook.manuscript.keeping import keep_edits, record_site
from broodbook.manuscript.site import about_page, provenance_page, web
from broodbook.reviews.book import fit_book
from broodbook.reviews.exhibits.standard_methods import standard_references

STYLE = Path(__file__).parent / "style"
# A manuscript is right only with these, so they are not left to _config.yml.
FIXED_SETTINGS = {
    # The notebook cache cannot see a change in data, and leaves `eval` blank. execution.py has one that does neither.
    "nb_execution_mode": "inline",
    "nb_eval_name_regex": ".",
    "nb_execution_timeout": -1,
    "nb_execution_raise_on_error": True,
    "nb_execution_allow_errors": False,
    "nb_execution_in_temp": False,
    "nb_output_stderr": "warn",
    "nb_render_markdown_format": "myst",
    "numfig": True,
    "numfig_secnum_depth": 0,
    "bibtex_default_style": citations.STYLE_NAME,
    "bibtex_reference_style": citations.STYLE_NAME,
    "bibtex_tooltips": False,
    "html_show_search_summary": False,  # it would fetch each page, which a browser forbids for files on a disk
}


def register(app: Sphinx) -> dict[str, Any]:
    for extension in ("sphinxcontrib.bibtex", "sphinx-mathjax-offline"):
        app.setup_extension(extension)
    sources.register(app)
    citations.register(app)
    directives.register(app)
    numbering.register(app)
    passages.register(app)
    execution.register(app)
    rewording.register(app)
    web.register(app)
    about_page.register(app)
    provenance_page.register(app)
    app.add_config_value("broodbook_edition", None, "")
    app.connect("config-inited", _configure, priority=100)
    app.connect("env-get-outdated", _all_chapters)
    app.connect("doctree-read", _fold_code)
    app.connect("doctree-read", _add_notices)
    return {"parallel_read_safe": False}


def _configure(app: Sphinx, config: Config) -> None:
    if config.broodbook_edition is None:  # plain `jupyter-book build`, which must check and fit for itself
        log, found = logging.getLogger(__name__), find_book(Path(app.srcdir))
        stocks = fit_book(found, lambda title, message: log.info(f"{title}: {message}"))
        config.broodbook_edition = Edition.of(found, stocks)
        app.warningiserror = True
        if (folder := found.root / "_build") / "html" == app.outdir:
            keep_edits(folder, ["html"], {}, found.root, lambda title, message: log.info(message))
            app.connect("build-finished", lambda *_: record_site(folder), priority=999)
    edition: Edition = config.broodbook_edition
    book, work = edition.book, Path(app.doctreedir)
    work.mkdir(parents=True, exist_ok=True)
    (work / "_toc.yml").write_text(edition.table_of_contents(), encoding="utf-8")
    (work / "standard.bib").write_text(standard_references(book.references), encoding="utf-8")
    config.external_toc_path = (work / "_toc.yml").as_posix()
    config.html_title = config.project = html.escape(book.title, quote=False)  # the theme prints it as it stands
    config.author = html.escape(", ".join(each.name for each in book.manuscript.authors) or book.author, quote=False)
    if not _states_copyright(book):
        config.copyright = ""  # Jupyter Book would claim one, of the year of its own release
    os.environ[BUILDING] = ",".join(book.stocks)
    for name, value in FIXED_SETTINGS.items():
        config[name] = value
    config.bibtex_bibfiles = [
        *(config.bibtex_bibfiles or []),
        relative(work / "standard.bib", Path(app.srcdir)),
    ]
    config.include_patterns = [chapter.file for chapter in book.chapters]
    config.exclude_patterns = [*config.exclude_patterns, ".*"]
    config.external_toc_exclude_missing = False
    config.html_static_path = [*config.html_static_path, str(STYLE / "broodbook.css"), str(STYLE / "broodbook.js")]
    config.myst_enable_extensions = sorted({*config.myst_enable_extensions, *EXTENSIONS})
    schemes = config.myst_url_schemes
    config.myst_url_schemes = (schemes if isinstance(schemes, dict) else dict.fromkeys(schemes)) | {TRACE: None}
    # Unless it is collapsed, every page's sidebar copies every other page's headings.
    usual = {"navbar_persistent": [], "use_download_button": False, "collapse_navbar": True}
    config.html_theme_options = usual | config.html_theme_options
    config.html_context = {"default_mode": "light", **config.html_context}
    if book.manuscript.draft and not config.html_theme_options.get("announcement"):
        config.html_theme_options["announcement"] = "Draft"


def _states_copyright(book: Book) -> bool:
    match book.config.content:
        case {"copyright": _} | {"sphinx": {"config": {"copyright": _}}}:
            return True
    return False


def _all_chapters(app: Sphinx, env: BuildEnvironment, *changes: set[str]) -> set[str]:
    return env.found_docs


def _fold_code(app: Sphinx, doctree: nodes.document) -> None:
    for cell in doctree.findall(nodes.container):
        if cell.get("nb_element") == "cell_code" and not cell.get("hide_mode"):
            cell.attributes |= {"hide_mode": "input", "prompt_show": "Show code", "prompt_hide": "Hide code"}


def _add_notices(app: Sphinx, doctree: nodes.document) -> None:
    """Open a stock's chapter with any warning that it does not print.

    The warnings of a stock that has no chapter go on the first page.
    """
    book: Book = app.config.broodbook_edition.book
    chapter = next(chapter for chapter in book.chapters if chapter.name == app.env.docname)
    section = doctree.next_node(nodes.section)
    if section is None:
        logging.getLogger(__name__).warning("The chapter has no title. Start it with '# Title'.", location=doctree)
        return
    homes = {each.stock: each for each in reversed(book.chapters) if not each.appendix}
    printed = _letters(doctree.astext())
    untold = [
        located(warning if stock in homes else f"{stock}: {warning}", places)
        for stock, warnings in app.config.broodbook_edition.warnings.items()
        if homes.get(stock, book.chapters[0]) is chapter
        for warning, places in warnings.items()
        if _letters(warning) not in printed
    ]
    if untold:
        wordings = (generated([nodes.Text(each)], "warnings", NEEDED, section.line) for each in untold)
        section.insert(1, nodes.warning("", *(nodes.paragraph("", "", *each) for each in wordings)))


def _letters(text: str) -> str:
    return re.sub(r"\W", "", text)
