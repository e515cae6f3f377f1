"""Times `broodbook serve`, from the saving of a file until Chromium shows the change."""

import re
import shutil
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import psutil
from playwright.sync_api import sync_playwright

from measuring import BROODBOOK

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--no-first-run"]
PATIENCE = 600_000  # milliseconds


@contextmanager
def previewing(book: Path, chapter: str) -> Iterator[Callable[[Callable[[], object], str], str]]:
    """Gives a function that saves a change, and tells how long its words took to appear in the chapter's page."""
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    command, started = (*BROODBOOK, "serve", "--port", "0"), time.monotonic()
    with (
        subprocess.Popen(command, cwd=book, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server,
        sync_playwright() as playwright,
    ):

        def cpu_seconds() -> float:
            return sum(sum(each.cpu_times()[:4]) for each in psutil.Process(server.pid).children())

        def save_to_seen(save: Callable[[], object], words: str) -> str:
            page.request.get(f"{address}search.html", timeout=PATIENCE)  # which is answered when all is written
            time.sleep(3)
            assert not page.get_by_text(words).count()
            saved, before = time.monotonic(), cpu_seconds()
            save()
            page.get_by_text(words).first.wait_for(timeout=PATIENCE)
            seconds, cpu = time.monotonic() - saved, cpu_seconds() - before
            memory = sum(each.memory_info().rss for each in psutil.Process(server.pid).children())
            return f"{seconds:.1f} s, {cpu:.1f} CPU s, {memory / 1e9:.2f} GB"

        try:
            address = re.search(r"http://\S+/", server.stdout.readline())[0]
            page = playwright.chromium.launch(executable_path=chromium, args=QUIET).new_page()
            page.goto(f"{address}{chapter}.html")
            page.locator("article h1").first.wait_for(timeout=PATIENCE)
            print(f"serve, until its first page: {time.monotonic() - started:.1f} s", flush=True)
            yield save_to_seen
        finally:
            server.terminate()
