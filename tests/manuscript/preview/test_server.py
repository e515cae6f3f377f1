"""`broodbook serve` as a user runs it, with a real browser."""

import contextlib
import http.client
import re
import signal
import socket
import subprocess
import sys

import psutil
import pytest
from playwright.sync_api import expect

from books import edit, small_book
from broodbook.manuscript.preview.server import Preview
from broodbook.manuscript.preview.status import Status
from browsing import browser_page, needs_chromium

PARAGRAPHS = "".join(f"Paragraph {number} of the creek.\n\n" for number in range(200))
# A shell's background job, which a test run may be, inherits an order to ignore Ctrl+C.
AT_A_TERMINAL = (
    "import runpy, signal; signal.signal(signal.SIGINT, signal.default_int_handler);"
    "runpy.run_module('broodbook', run_name='__main__', alter_sys=True)"
)


@pytest.fixture
def served(tmp_path):
    """A book whose first build fails, and its port. Ctrl+C must leave nothing behind."""
    book = small_book(tmp_path, "Fish {numref}`nothing`.\n\n" + PARAGRAPHS)
    command = [sys.executable, "-c", AT_A_TERMINAL, "serve", "--port", "0"]
    with subprocess.Popen(command, cwd=book, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as server:
        try:
            yield book, int(re.search(r"http://127\.0\.0\.1:(\d+)/", server.stdout.readline())[1]), server
            children = psutil.Process(server.pid).children(recursive=True)
            for process in (server, *children):
                with contextlib.suppress(psutil.NoSuchProcess):
                    process.send_signal(signal.SIGINT)
            errors = server.communicate(timeout=60)[1]
        finally:
            server.kill()
    assert (server.returncode, "Traceback" in errors) == (0, False), errors
    assert {path.name for path in (book / "_build").iterdir()} <= {"fits", "cache", ".preview.lock"}


def status_of(port, path, host=None):
    connection = http.client.HTTPConnection("127.0.0.1", port)
    try:
        connection.request("GET", path, headers={"Host": host} if host else {})
        return connection.getresponse().status
    finally:
        connection.close()


@needs_chromium
@pytest.mark.skipif(sys.platform == "win32", reason="Ctrl+C cannot be sent to one process")
def test_an_author_at_work(served, cli, monkeypatch):
    book, port, server = served
    chapter, site = book / "chapters/creek.md", f"http://127.0.0.1:{port}"
    with browser_page(site) as page:
        news = page.locator("#preview-news")
        page.goto("/")
        expect(news).to_contain_text("chapters/creek.md, line 13")
        edit(chapter, "{numref}`nothing`", "return")
        expect(page.get_by_text("Fish return.")).to_be_visible()
        expect(news).to_be_hidden()

        paragraph = page.get_by_text("Paragraph 120 ")
        paragraph.evaluate("element => element.scrollIntoView({block: 'center', behavior: 'instant'})")
        top = paragraph.bounding_box()["y"]
        saving = chapter.with_name("creek.md.tmp")
        saving.write_text(chapter.read_text().replace("Paragraph 120 of", "Paragraph 120 about"))
        saving.replace(chapter)
        expect(paragraph).to_contain_text("about")
        expect(paragraph).to_be_in_viewport()
        assert paragraph.bounding_box()["y"] == pytest.approx(top, abs=2)

        edit(book / "data/creek/annual.csv", "13680", "many")
        expect(news).to_contain_text(re.compile(r"last good version.*annual\.csv, row \d+", re.S))
        expect(paragraph).to_be_in_viewport()
        edit(book / "data/creek/annual.csv", "many", "13680")
        expect(news).to_be_hidden()

    listening = [each.laddr for each in psutil.Process(server.pid).net_connections() if each.status == "LISTEN"]
    assert listening == [("127.0.0.1", port)]
    for path in ("/chapters/creek.html", "/_static/broodbook.css"):
        assert status_of(port, path) == 200
        assert status_of(port, path, f"localhost:{port}") == 200
        assert status_of(port, path, "elsewhere.invalid") == 403
        assert status_of(port, path, "127.0.0.1.elsewhere.invalid") == 403
    for path in (
        "../../../../_config.yml",
        "%2e%2e/doctrees/_toc.yml",
        "..%5cdoctrees%5c_toc.yml",
        str(chapter),
        "_static",
    ):
        assert status_of(port, f"/{path}") == 404, path
    monkeypatch.chdir(book)
    assert cli("serve") == (1, "", "This book already has a preview. Use that one, or stop it with Ctrl+C.\n")


def test_a_page_waits_for_the_new_version_and_its_scripts_do_not(tmp_path):
    preview = Preview(tmp_path, tmp_path, print, print)
    preview.status = Status(ready=frozenset({"chapters/creek.html"}))
    for file in ("chapters/creek.html", "_static/vega.js", "searchindex.js", "_images/goal.svg"):
        assert preview.is_ready(file)
    for file in ("chapters/later.html", "_tables/goals.csv", "search.html"):
        assert not preview.is_ready(file)


def test_a_port_in_use_and_a_folder_with_no_book_are_named(tmp_path, cli, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert cli("serve")[0] == 2
    small_book(tmp_path, "")
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert cli("serve", "--port", port) == (
            1,
            "",
            f"Port {port} is in use. Give --port another, or leave it out.\n",
        )
