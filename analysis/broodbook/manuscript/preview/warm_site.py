"""Keeps Sphinx at work on one edition, so that an edit costs only the reading of its own chapter.

Numbers, references and citations are never carried over: after any edit, every page is resolved and written anew.
"""

import os
from collections.abc import Collection, Container, Generator, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any
from unittest.mock import patch

from docutils import nodes
from sphinx.builders.html import StandaloneHTMLBuilder
from sphinx.util.build_phase import BuildPhase
from sphinx.util.parallel import SerialTasks

from broodbook.inputs.book import Book
from broodbook.inputs.rewording import FILE as REWORDINGS
from broodbook.manuscript.chapters.rewording.doubts import checked_entries
from broodbook.manuscript.chapters.rewording.pages import drop_uncited, refuse_doubts
from broodbook.manuscript.chapters.syntax import PICTURES
from broodbook.manuscript.checks.sources import as_typed
from broodbook.manuscript.edition import Edition
from broodbook.manuscript.omissions import shows_map
from broodbook.manuscript.site import web
from broodbook.manuscript.site.pages import Warnings, as_faults, started
from broodbook.reviews.fits.executor import Report

INCLUDED = (".md", ".rst", *PICTURES)
"""What only the chapters that include it can have read."""


class WarmSite:
    def __init__(self, book: Book, edition: Edition, folder: Path, report: Report) -> None:
        """`book` has the chapters that the edition leaves out, too."""
        self.folder, self._book, self._edition = folder, book, edition
        self.complete = False
        """Whether it has been written whole, with its styles and scripts, at least once."""
        self._maps, self._log, self._open = _maps_shown(book), Warnings(book), ExitStack()
        self._unread = {chapter.name for chapter in edition.book.chapters}
        self._suspects: list[str] = []
        """The pages to write first, since a fault is likeliest in them."""
        with as_faults(book):
            self._app = self._open.enter_context(started(edition, folder, report, self._log))
            if self._log.getvalue():  # of the settings, which Sphinx would not repeat
                self.close()
                self._log.stop_if_any()
        assert isinstance(self._app.builder, StandaloneHTMLBuilder)
        self._builder = self._app.builder
        self._builder.finish_tasks = SerialTasks()
        self._app.connect("env-before-read-docs", self._choose_chapters)
        self._app.connect("doctree-read", self._note_read, priority=999)
        self._app.connect("doctree-resolved", _copy_held_rows, priority=101)

    def close(self) -> None:
        with self._open, suppress(Exception):
            self._app.emit("build-finished", InterruptedError())  # at which extensions undo their patches

    def dependencies(self) -> dict[Path, set[str]]:
        """The files that chapters include or show, each with those chapters."""
        found: dict[Path, set[str]] = {}
        for chapter, files in self._app.env.dependencies.items():
            for path in (Path(os.path.normpath(self._book.root / file)) for file in files):
                if not path.is_relative_to(self._book.root / "_build"):
                    found.setdefault(path, set()).add(chapter)
        return found

    def takes_in(self, book: Book, changed: Collection[Path]) -> bool:
        """Notes which chapters to read again. False if the change may reach beyond them."""
        readers = {path: chapters for path, chapters in self.dependencies().items() if path.suffix.lower() in INCLUDED}
        readers[book.root / REWORDINGS] = set()  # which are compared entry by entry
        for chapter in book.chapters:
            readers.setdefault(book.root / chapter.file, set()).add(chapter.name)
        if book != self._book or not readers.keys() >= set(changed) or _maps_shown(book) != self._maps:
            return False
        edited = {name for path in changed for name in readers[path]}
        for chapter in (each for each in self._edition.book.chapters if each.name in edited):
            self._note_edit(chapter.name)
        return True

    def write(self, wanted: Container[str]) -> Generator[str]:
        """Brings the site up to date, with the wanted pages first. Yields the file of each page that is ready."""
        app, builder = self._app, self._builder
        with as_faults(self._book):
            with as_typed(app), self._forgetting_scripts():
                self._read()
                with self._unpickling_once():
                    builder.prepare_writing(app.env.found_docs)
                    builder.copy_download_files() if self.complete else builder.copy_assets()
                    web.copy_charts(app)
                    yield from (f"{name}.html" for name in self._write_pages(wanted))
                    refuse_doubts(self._edition)
                    builder.finish()
            web.escape_search_titles(app) if self.complete else app.emit("build-finished", None)
            self.complete = True
            self._log.stop_if_any()

    def _write_pages(self, wanted: Container[str]) -> Iterator[str]:
        for name in self._suspects:
            self._write_page(name)
        # A rewording on any page may drop a work from the references, so these then come last.
        last = {each.docname for each in self._bibliographies if self._edition.rewordings}
        written, self._suspects = [name for name in self._suspects if name not in last], []
        yield from written
        waiting = [chapter.name for chapter in self._edition.book.chapters if chapter.name not in written]
        while waiting:
            waiting.remove(name := min(waiting, key=lambda each: (each in last, f"{each}.html" not in wanted)))
            self._suspects = [name]
            self._write_page(name, dropping_uncited=name in last)
            self._suspects = []
            yield name

    @property
    def _bibliographies(self) -> dict[Any, Any]:
        return dict(self._app.env.domaindata["cite"]["bibliographies"])

    @contextmanager
    def _forgetting_scripts(self) -> Iterator[None]:
        """The theme adds some for each page, and those of the last would count as the whole site's next time."""
        builder, registry = self._builder, self._app.registry
        lists: list[list[Any]] = [builder._js_files, builder._css_files, registry.js_files, registry.css_files]
        before = [list(each) for each in lists]
        try:
            yield
        finally:
            for each, files in zip(lists, before, strict=True):
                each[:] = files

    def _read(self) -> None:
        app, env = self._app, self._app.env
        app.phase = BuildPhase.READING
        self._log.take()  # these three are left behind by a chapter that failed
        env.temp_data.clear()
        env.ref_context.clear()
        self._reload_rewordings()
        try:
            self._builder.read()
        finally:
            env._pickled_doctree_cache.clear()
            vars(env).pop("master_doctree", None)
            if "duplicate" in self._log.getvalue().lower():  # the second label has displaced the first
                self._unread |= env.found_docs
        list(env.check_dependents(app, set()))  # numbers the tables and figures
        env.check_consistency()
        self._log.stop_if_any()

    def _reload_rewordings(self) -> None:
        before, now = self._edition.rewordings, checked_entries(self._book.root)
        for chapter in self._edition.book.chapters:
            old, new = ([each for each in entries if each.chapter == chapter.file] for entries in (before, now))
            if old != new:
                self._note_edit(chapter.name)
        before[:] = now

    def _note_edit(self, chapter: str) -> None:
        self._unread.add(chapter)
        if chapter not in self._suspects:
            self._suspects.append(chapter)

    def _choose_chapters(self, app: Any, env: Any, names: list[str]) -> None:
        names[:] = sorted(self._unread)

    def _note_read(self, *_: Any) -> None:
        """Sphinx warns only as it reads, so a chapter with a warning must be read again."""
        if not self._log.getvalue():
            self._unread.discard(self._app.env.docname)

    @contextmanager
    def _unpickling_once(self) -> Iterator[None]:
        """Sphinx would unpickle a page for every reference to it."""
        env = self._app.env
        self._unpickle = env.get_doctree
        env._write_doc_doctree_cache.clear()
        with patch.object(env, "get_doctree", cache(env.get_doctree)):
            yield

    def _write_page(self, name: str, dropping_uncited: bool = False) -> None:
        """A page with a fault is not written."""
        app, builder = self._app, self._builder
        for listed in (each for key, each in self._bibliographies.items() if key.docname == name):
            for entry in listed.citation_nodes.values():  # which are filled whenever their page is resolved
                entry.clear()
                entry["backrefs"] = []
        app.phase = BuildPhase.RESOLVING
        page = app.env.get_and_resolve_doctree(name, builder, self._unpickle(name))
        if dropping_uncited:
            drop_uncited(self._edition)
        app.phase = BuildPhase.WRITING
        builder.images.clear()
        builder.write_doc_serialized(name, page)
        self._log.stop_if_any()
        builder.copy_image_files()
        builder.write_doc(name, page)
        self._log.stop_if_any()


def _maps_shown(book: Book) -> list[bool]:
    """The one thing that a chapter learns from the text of another as it is read."""
    return [shows_map(book, stock) for stock in book.stocks]


def _copy_held_rows(app: Any, page: nodes.document, name: str) -> None:
    """Writing a page marks its rows, and these are to be written many times."""
    for body in list(page.findall(nodes.tbody)):
        body.parent.replace(body, body.deepcopy())
