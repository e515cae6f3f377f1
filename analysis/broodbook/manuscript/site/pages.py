"""Executes the chapters once, writes the site, and hands the same pages on for print."""

import io
import os
import re
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from unittest.mock import patch

import pybtex.plugin
from docutils import nodes
from myst_nb.core.execute.base import ExecutionError
from pybtex.style.template import FieldIsMissing
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.errors import SphinxError
from sphinx.search.en import SearchEnglish
from sphinx.util.console import strip_colors
from sphinx.util.docutils import docutils_namespace, patch_docutils

from broodbook.errors import InputError, Problem
from broodbook.files import relative
from broodbook.inputs.book import Book, Chapter
from broodbook.inputs.text import read_text
from broodbook.manuscript.cache import Cache
from broodbook.manuscript.checks.sources import EXTENSION, sphinx_settings
from broodbook.manuscript.document.front_matter import FrontMatter
from broodbook.manuscript.edition import Edition
from broodbook.manuscript.site.about_page import front_of
from broodbook.reviews.fits.executor import Report

MEND = "\nMend what is named above; nothing is published with a warning."


@dataclass(frozen=True)
class Manuscript:
    book: Book
    pages: list[tuple[Chapter, nodes.document]]
    """In reading order, with every reference resolved."""
    env: BuildEnvironment
    front: FrontMatter
    cache: Cache

    def tables(self) -> dict[str, str]:
        """Each computed table as CSV, by name."""
        tables = (table for _, page in self.pages for table in page.findall(nodes.table))
        return {table["file_name"]: table["csv"] for table in tables if table.get("file_name")}


@contextmanager
def executed(edition: Edition, folder: Path, report: Report) -> Iterator[tuple[Manuscript, Callable[[], None]]]:
    """The resolved pages, and a function that writes them to `folder`/html. Any warning from Sphinx is an error."""
    book, log = edition.book, Warnings(edition.book)
    pages: dict[str, nodes.document] = {}
    with as_faults(book), _read_once(), started(edition, folder, report, log) as app:
        with patch.object(app.builder, "write_doc", pages.__setitem__):  # print can start before the site is written
            app.build()
        log.stop_if_any()

        def write_pages() -> None:
            for name, page in pages.items():
                app.builder.write_doc(name, page)
            log.stop_if_any()

        ordered = [(each, pages[each.name]) for each in book.chapters]
        yield Manuscript(book, ordered, app.env, front_of(app), edition.cache), write_pages


class Warnings(io.StringIO):
    """Where Sphinx writes its warnings."""

    def __init__(self, book: Book) -> None:
        super().__init__()
        self._root = f"{book.root}{os.sep}"

    def take(self) -> str:
        lines = strip_colors(self.getvalue()).replace(self._root, "").strip()
        self.seek(0)
        self.truncate()
        return lines

    def stop_if_any(self) -> None:
        if lines := self.take():
            raise InputError(Problem(lines, MEND))


@contextmanager
def started(edition: Edition, folder: Path, report: Report, log: Warnings) -> Iterator[Sphinx]:
    """Sphinx, set up to write `folder`/html. It has read nothing yet."""
    config = sphinx_settings(edition.book)
    config["extensions"].append(EXTENSION)
    config["broodbook_edition"] = edition
    with (
        patch.dict(os.environ),
        patch("pybtex.plugin.entry_points", cache(pybtex.plugin.entry_points)),  # else called for every citation
        patch.object(SearchEnglish, "stem", staticmethod(cache(SearchEnglish({}).stem))),  # and this on every page
        patch_docutils(),
        docutils_namespace(),
    ):
        root = edition.book.root
        app = Sphinx(root, None, folder / "html", folder / "doctrees", "html", config, None, log, freshenv=True)
        app.connect("source-read", lambda app, name, text: report(name, "executing"))
        yield app


@contextmanager
def as_faults(book: Book) -> Iterator[None]:
    """Tells the errors of Sphinx and its extensions as faults of the book."""
    try:
        yield
    except ExecutionError as error:
        raise InputError(_failed_cell(error, book)) from error
    except FieldIsMissing as error:
        raise InputError(Problem(f"The bibliography has a {error}.", "Run 'broodbook check' for its line.")) from error
    except SphinxError as error:
        if isinstance(error.__cause__, InputError):
            raise error.__cause__ from None
        raise InputError(Problem(f"{error}", "Check _config.yml, _toc.yml and the bibliography.")) from error


def _read_once() -> AbstractContextManager[object]:
    """Sphinx would unpickle a page for every reference to it."""
    return patch.object(BuildEnvironment, "get_doctree", cache(BuildEnvironment.get_doctree))


def _failed_cell(error: ExecutionError, book: Book) -> Problem:
    path, cause = Path(str(error)), error.__cause__
    code = re.search(r"^-*> *\d+ (.+)$", strip_colors(str(cause)), re.MULTILINE)
    lines = [line.strip() for line in read_text(path, path.name).splitlines()]
    place = f"line {lines.index(code[1].strip()) + 1}" if code and code[1].strip() in lines else ""
    kind = getattr(cause, "ename", "Error")
    named = "" if kind in ("InputError", "BroodbookError") else f"{kind}: "  # these two speak for themselves
    message = f"A cell failed. {named}{getattr(cause, 'evalue', cause)}"
    return Problem(message, "", relative(path, book.root), place)
