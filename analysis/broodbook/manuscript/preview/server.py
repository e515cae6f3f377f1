"""Serves the preview to this computer alone, and tells each open page when to reload."""

import asyncio
import errno
import json
import socket
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from html import escape
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout
from tornado.httpserver import HTTPServer
from tornado.web import Application, ErrorHandler, StaticFileHandler
from tornado.websocket import WebSocketClosedError, WebSocketHandler
from watchfiles import awatch

from broodbook.errors import BroodbookError
from broodbook.files import remove_folder
from broodbook.manuscript.preview.process import BuilderProcess
from broodbook.manuscript.preview.sources import is_scratch
from broodbook.manuscript.preview.status import Note, Status

ADDRESS, USUAL_PORTS = "127.0.0.1", range(8000, 8020)
OWN_NAMES = r"(127\.0\.0\.1|localhost)$"
"""Under any other, a web site could point its own name here and read the draft."""
SCRIPT = Path(__file__).parent.parent / "style" / "preview.js"
LIBRARIES = ("_static/mathjax/", "_static/vendor/", "_static/vega.js")
REWRITTEN, SEARCH_INDEX = (".html", ".csv"), "searchindex.js"
BLANK = '<!DOCTYPE html><html lang="en"><meta charset="utf-8"><link rel="icon" href="data:,"><title>Preview</title>'
NOT_YET = "<p>The book will appear here.</p>"
NO_PAGE = '<p>The book has no such page. <a href="/">Go to its first.</a></p>'
STOPPED = "The preview stopped unexpectedly; memory may have run out. Reload this page to start it again."


def serve(root: Path, port: int | None, announce: Callable[[str], None], report: Callable[[str, str], None]) -> None:
    """Runs until it is interrupted. `announce` gets the address, each error, and word that it is mended."""
    with _work_folder(root) as work, _listening(port) as listener:
        announce(f"The preview is at http://{ADDRESS}:{listener.getsockname()[1]}/. Press Ctrl+C to stop it.")
        asyncio.run(Preview(root, work, announce, report).run(listener))


@contextmanager
def _work_folder(root: Path) -> Iterator[Path]:
    work = root / "_build" / ".preview"
    work.mkdir(parents=True, exist_ok=True)
    try:
        held = FileLock(root / "_build" / ".preview.lock").acquire(timeout=0)
    except Timeout:
        raise BroodbookError("This book already has a preview. Use that one, or stop it with Ctrl+C.") from None
    with held:
        try:
            yield work
        finally:
            remove_folder(work)


def _listening(port: int | None) -> socket.socket:
    for each in (*USUAL_PORTS, 0) if port is None else (port,):
        try:
            return socket.create_server((ADDRESS, each))
        except OSError as error:
            cause = "is in use" if error.errno == errno.EADDRINUSE else f"cannot be used: {error.strerror}"
    raise BroodbookError(f"Port {each} {cause}. Give --port another, or leave it out.")


class Preview:
    def __init__(
        self, root: Path, work: Path, announce: Callable[[str], None], report: Callable[[str, str], None]
    ) -> None:
        self._root, self._work, self._announce, self._report = root, work, announce, report
        self.status = Status()
        self.search_index = b""
        """That of the last whole version. Every page loads it, also while the next is being written."""
        self.readers: set[_Reader] = set()
        self._asked: Counter[str] = Counter()
        self._news, self._other_folders = asyncio.Event(), asyncio.Event()
        self._builder: BuilderProcess | None = None

    async def run(self, listener: socket.socket) -> None:
        own = {"preview": self}
        application = Application(
            default_handler_class=ErrorHandler,
            default_handler_args={"status_code": 403},
            static_hash_cache=False,
            log_function=lambda handler: None,
        )
        routes: Any = [
            (r"/_preview/news", _Reader, own),
            (r"/_preview/(preview\.js)", _Asset, {"path": str(SCRIPT.parent)}),
            (r"/(.*)", _Site, own),
        ]
        application.add_handlers(OWN_NAMES, routes)
        server = HTTPServer(application)
        listener.setblocking(False)
        server.add_socket(listener)
        self.revive()
        try:
            await self._watch()
        finally:
            server.stop()
            if builder := self._builder:
                self._builder = None
                builder.stop()

    def revive(self) -> None:
        if self._builder is None:
            loop = asyncio.get_running_loop()

            def hear(news: Status | Note | None) -> None:
                with suppress(RuntimeError):  # the loop has closed
                    loop.call_soon_threadsafe(self._hear, news)

            self._show(replace(self.status, error="", progress=(("", "starting"),)))
            self._builder = BuilderProcess(self._root, self._work, self.status, hear)

    def send_wanted(self) -> None:
        if self._builder:
            self._builder.send(frozenset({reader.page for reader in self.readers} | set(self._asked)))

    def is_ready(self, file: str) -> bool:
        """A page's styles, scripts and pictures must never wait, or the browser would show nothing meanwhile."""
        return self.status.ready is None or file in self.status.ready or not file.endswith(REWRITTEN)

    async def until_ready(self, file: str) -> None:
        if not self.is_ready(file):
            self._asked += Counter([file])
            self.send_wanted()
            while not self.is_ready(file):
                await self._news.wait()
            self._asked -= Counter([file])

    async def _watch(self) -> None:
        """The builder also looks for itself every second, so a drive that sends no events costs only that long."""
        while True:
            stop = self._other_folders = asyncio.Event()
            with suppress(OSError, RuntimeError):  # a folder has gone, or cannot be watched
                folders = self.status.folders or [self._root]
                async for _ in awatch(*folders, watch_filter=_matters, stop_event=stop, recursive=False):
                    self.revive()
                    assert self._builder
                    self._builder.send(None)
            await stop.wait()

    def _hear(self, news: Status | Note | None) -> None:
        if isinstance(news, Note):
            self._report(news.title, news.message)
        elif news:
            self._show(news)
        elif builder := self._builder:
            self._builder = None
            builder.stop()
            self._show(replace(self.status, error=STOPPED, progress=(), ready=None))

    def _show(self, status: Status) -> None:
        before, self.status = self.status, status
        if status.error and status.error != before.error:
            self._announce(status.error)
        elif status.version != before.version or (before.error and not status.error and not status.progress):
            self._announce("The preview is up to date.")
        if status.folders != before.folders:
            self._other_folders.set()
        for reader in list(self.readers):
            reader.tell()
        self._news.set()
        self._news = asyncio.Event()


def _matters(change: object, path: str) -> bool:
    return not is_scratch(Path(path).name)


class _Reader(WebSocketHandler):
    """An open page. Tornado refuses one that came from another site."""

    def initialize(self, preview: Preview) -> None:
        self._preview = preview
        self.page = self.get_query_argument("page", "")

    def open(self, *_: str, **__: str) -> None:
        self._preview.readers.add(self)
        self._preview.revive()
        self._preview.send_wanted()
        self.tell()

    def on_message(self, message: str | bytes) -> None:
        pass

    def on_close(self) -> None:
        self._preview.readers.discard(self)
        self._preview.send_wanted()

    def tell(self) -> None:
        status, ready = self._preview.status, self._preview.is_ready(self.page)
        steps = [f"{title}: {message}" for title, message in status.progress if title]
        news = {"version": status.version if ready else None, "busy": bool(status.progress) or not ready}
        with suppress(WebSocketClosedError):
            sent = self.write_message(json.dumps(news | {"steps": steps, "error": status.error}))
            sent.add_done_callback(lambda done: done.cancelled() or done.exception())  # the page may have just left


class _Asset(StaticFileHandler):
    def set_default_headers(self) -> None:
        self.set_header("Cross-Origin-Resource-Policy", "same-origin")  # a chart's script holds its data

    def set_extra_headers(self, path: str) -> None:
        lasting = path.startswith(LIBRARIES) or {"v", "digest"} & set(self.request.arguments)  # which is a checksum
        self.set_header("Cache-Control", "max-age=3600" if lasting else "no-cache")

    def get_cache_time(self, *_: Any) -> int:
        return 0

    def get_content_type(self) -> str:
        """Windows's registry may call a style or a script plain text."""
        known = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml", ".csv": "text/csv"}
        return known.get(Path(self.path).suffix) or super().get_content_type()


class _Site(_Asset):
    def initialize(self, preview: Preview) -> None:  # type: ignore[override]
        self._preview = preview

    async def get(self, path: str, include_body: bool = True) -> None:
        path = path or "index.html"
        await self._preview.until_ready(path)
        status = self._preview.status
        file = status.site and _within(status.site, path)
        if file and path == SEARCH_INDEX:
            if status.ready is None:
                self._preview.search_index = file.read_bytes()
            self.set_header("Content-Type", "text/javascript")
            self.set_header("Cache-Control", "no-store")
            self.write(self._preview.search_index)
            return
        if not path.endswith(".html"):
            if not file:
                self.send_error(404)
                return
            super().initialize(str(status.site))
            await super().get(path, include_body)
            return
        page = file.read_bytes() if file else (BLANK + (NO_PAGE if status.site else NOT_YET)).encode()
        script = f'<script defer src="/_preview/preview.js" data-version="{status.version}" data-page="{escape(path)}">'
        self.set_status(404 if status.site and not file else 200)
        self.set_header("Cache-Control", "no-store")
        self.write(page + f"{script}</script>".encode())

    def compute_etag(self) -> str | None:
        return super().compute_etag() if hasattr(self, "absolute_path") else None


def _within(site: Path, address: str) -> Path | None:
    """Judged by its spelling first: on Windows, merely looking up another computer's path would sign in to it."""
    parts = address.split("/")
    if any(not part.strip(". ") or set(part) & set("\\:\0") for part in parts):
        return None
    with suppress(OSError):
        return path if (path := site.joinpath(*parts)).is_file() else None
    return None
