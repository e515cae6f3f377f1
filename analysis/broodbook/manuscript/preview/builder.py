"""The preview's own process, which fits, reads and writes, so that the server always answers at once."""

import gc
import os
import re
import tempfile
import threading
import time
import traceback
import uuid
from collections.abc import Callable, Container, Iterable
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from broodbook.errors import BroodbookError, InputError
from broodbook.files import remedy_for, remove_folder
from broodbook.inputs.book import Book, find_book
from broodbook.manuscript.checks.proofreading import check_setup
from broodbook.manuscript.edition import Edition
from broodbook.manuscript.omissions import omissions
from broodbook.manuscript.preview.sources import Sources, is_scratch, listing
from broodbook.manuscript.preview.status import Note, Status
from broodbook.manuscript.preview.warm_site import WarmSite
from broodbook.manuscript.site.pages import MEND
from broodbook.manuscript.stamp import source_files
from broodbook.reviews.book import fit_book

POLL_SECONDS = 1
MOST_STEPS_SHOWN = 4
SPHINX_PLACE = re.compile(r":(\d+): (?:WARNING|ERROR|CRITICAL): (?:InputError: )?")
READING = ("", "reading")


class Builder:
    def __init__(
        self,
        root: Path,
        work: Path,
        status: Status,
        send: Callable[[Status | Note], None],
        wanted: Container[str],
        woken: threading.Event,
    ) -> None:
        """Another thread keeps the pages that a browser has open in `wanted`, and sets `woken` at a file's event."""
        self._root, self._work, self._status, self._send = root, work, status, send
        self._wanted, self._woken = wanted, woken
        self._sources = Sources()
        self._site: WarmSite | None = None
        self._others: set[Path] = set()
        """What the stocks read, the chapters include and errors have named. Any may lie outside the book."""
        self._fault, self._unfinished = "", False

    def run(self) -> None:
        gc.set_threshold(200_000, 20, 20)  # garbage is collected between saves instead
        while True:
            self._woken.clear()
            seen = listing(self._status.folders)
            self.update()
            while not self._woken.is_set() and listing(self._status.folders) == seen:
                self._woken.wait(POLL_SECONDS)

    def update(self) -> None:
        """Brings the site up to date, or as far as the next save."""
        try:
            book = find_book(self._root)
            changed = self._sources.changed(files := self._files(book))
        except (BroodbookError, OSError) as error:
            inner = (path for pattern in ("*", "data/*") for path in self._root.glob(pattern))
            self._watch(path for path in inner if path.is_dir() and not is_scratch(path.name))
            self._tell(error=self._explain(error), progress=(), ready=None)
            return
        self._watch(path.parent for path in files)
        if not (changed or self._unfinished):
            self._tell(error=self._fault)
            return
        began, self._fault, self._unfinished = time.time_ns(), "", False
        try:
            self._remake(book, changed)
        except Exception as error:
            self._fault = self._explain(error)
        with suppress(BroodbookError, OSError):
            self._sources.adopt(files := self._files(book), began)
            self._watch(path.parent for path in files)
        if not self._sources.settled() or self._unfinished:
            self._woken.set()  # and an error may be only that of a file half saved
        else:
            self._tell(error=self._fault, progress=(), ready=None)
            gc.collect()

    def close(self) -> None:
        if self._site:
            self._site.close()
        self._site = None

    def _remake(self, book: Book, changed: set[Path]) -> None:
        if changed:
            self._tell(progress=(READING,), ready=None)
        if not (self._site and self._site.takes_in(book, changed)):
            self.close()
            self._site = self._start(book)
        site, version, ready = self._site, uuid.uuid4().hex, {"index.html"}
        with closing(site.write(self._wanted)) as pages:
            for page in pages:
                ready.add(page)
                if site.complete:
                    self._tell(version=version, ready=frozenset(ready), progress=(), error="")
                    if self._woken.is_set() and self._sources.saved():
                        self._unfinished = True
                        return
        self._tell(site=site.folder / "html", version=version, ready=None, progress=(), error="")
        self._clear_all_but(site.folder)

    def _start(self, book: Book) -> WarmSite:
        self._clear_all_but(self._status.site and self._status.site.parent)
        check_setup(book, self._report)
        stocks = fit_book(book, self._report)
        self._others |= {stock.plan.folder.path / name for stock in stocks for name in stock.plan.checksums}
        self._others |= {book.root / name for stock in stocks for name in stock.plan.review.checksums}
        for stock_id, omission in omissions(book, stocks):
            self._report(stock_id, f"WARNING: {omission}")
        return WarmSite(book, Edition.of(book, stocks), Path(tempfile.mkdtemp(dir=self._work)), self._reading)

    def _clear_all_but(self, kept: Path | None) -> None:
        for folder in (each for each in self._work.iterdir() if each != kept):
            remove_folder(folder)

    def _files(self, book: Book) -> set[Path]:
        self._others |= set(self._site.dependencies() if self._site else ())
        named = {Path(os.path.normpath(path)) for path in self._others}
        return {path for path in source_files(book, ()) if not is_scratch(path.name)} | named

    def _watch(self, folders: Iterable[Path]) -> None:
        inner = (self._root, self._root / "data", *self._root.glob("data/*/"))
        self._tell(folders=frozenset(filter(Path.is_dir, {*self._status.folders, *inner, *folders})))

    def _explain(self, error: Exception) -> str:
        if isinstance(error, InputError):
            self._others |= {self._root / problem.file for problem in error.problems if problem.file}
        if isinstance(error, BroodbookError):
            return SPHINX_PLACE.sub(r", line \1: ", str(error).removesuffix(MEND)).strip()
        self.close()
        if isinstance(error, OSError):
            return f"{error.filename or 'A file'}: {error.strerror or error}. {remedy_for(error)}"
        return "".join(traceback.format_exception(error))

    def _report(self, title: str, message: str) -> None:
        self._send(Note(title, message))
        if not message.startswith("WARNING"):
            others = [step for step in self._status.progress if step[0] != title and step != READING]
            self._tell(progress=(*others, (title, message))[-MOST_STEPS_SHOWN:])

    def _reading(self, chapter: str, message: str) -> None:
        self._tell(progress=((chapter, message),))

    def _tell(self, **news: Any) -> None:
        if (status := replace(self._status, **news)) != self._status:
            self._status = status
            self._send(status)
