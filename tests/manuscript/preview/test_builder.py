"""The builder is driven by hand here, one look at the files at a time."""

import os
import re
import shutil
import threading
from contextlib import closing

import pytest
from bs4 import BeautifulSoup

from books import NOTEBOOK, cell, edit, small_book
from broodbook.inputs.book import find_book
from broodbook.manuscript.edition import Edition
from broodbook.manuscript.preview.builder import Builder
from broodbook.manuscript.preview.status import Status
from broodbook.manuscript.site.pages import executed
from broodbook.reviews.book import fit_book

pytestmark = pytest.mark.filterwarnings("ignore::PendingDeprecationWarning", "ignore::DeprecationWarning")
ENTRY = "@article{%s, author={Smith, A.}, title={%s}, journal={Fish}, year={2020}}\n"
OPENING = NOTEBOOK + "\n# Later\n" + cell('import broodbook\ncreek = broodbook.stock("creek")')


class Previewed:
    def __init__(self, book, work):
        work.mkdir()
        self.status, self.read, self.versions, self.on_news = Status(), [], [], lambda news: None
        self.woken, self.wanted = threading.Event(), set()
        self.builder = Builder(book, work, self.status, self.hear, self.wanted, self.woken)

    def hear(self, news):
        if isinstance(news, Status):
            self.read += [name for name, step in news.progress if step == "executing" and name not in self.read]
            self.versions += [news] * (news.version != self.status.version)
            self.status = news
            self.on_news(news)

    def update(self):
        """Returns the error, if there is one."""
        self.read.clear()
        self.woken.set()
        while self.woken.is_set():
            self.woken.clear()
            self.builder.update()
        assert (self.status.progress, self.status.ready) == ((), None)
        return self.status.error

    def page(self, name):
        return (self.status.site / f"chapters/{name}.html").read_text(encoding="utf-8")

    def close(self):
        self.builder.close()


def pages_of(site):
    """Without the checksums of styles, some of which Sphinx writes only after the pages."""
    paths = (path for path in site.rglob("*") if path.suffix in (".html", ".csv"))
    return {path.relative_to(site): re.sub(r"\?v=\w+", "", path.read_text("utf-8")).splitlines() for path in paths}


@pytest.fixture
def book(tmp_path):
    book = small_book(
        tmp_path / "book", "Fish return {cite:p}`tags`.\n\n(part)=\n## A part\n\n```{include} ../../note.md\n```\n"
    )
    (tmp_path / "note.md").write_text("A shared note.\n")
    later = "See {numref}`creek-goals`, {ref}`part` and {cite:p}`tags`.\n" + cell('creek.table("goals")')
    (book / "chapters/later.md").write_text(f"{OPENING}{later}\n```{{bibliography}}\n```\n")
    (book / "chapters/works.bib").write_text(ENTRY % ("tags", "Tags") + ENTRY % ("ages", "Ages"))
    edit(book / "_config.yml", "title", "bibtex_bibfiles: [chapters/works.bib]\ntitle")
    edit(book / "_toc.yml", "chapters/creek", "chapters/creek\nchapters:\n- file: chapters/later")
    return book


@pytest.fixture
def preview(book):
    (book / "_build").mkdir()
    with closing(Previewed(book, book / "_build/.preview")) as preview:
        yield preview


def test_only_an_edited_chapter_is_read_and_yet_every_page_is_as_a_new_build_would_make_it(book, preview):
    creek = book / "chapters/creek.md"
    assert not preview.update()
    assert "Table 1</span></a>" in preview.page("later")

    edit(creek, "(part)=", cell('creek.table("data")') + "Ages differ {cite:p}`ages`.\n\n(part)=")
    edit(creek, "## A part", "## A renamed part")
    assert not preview.update()
    assert preview.read == ["chapters/creek"]
    assert preview.versions[-1].ready == {"index.html", "chapters/creek.html"}
    for words in ("Table 2</span></a>", "A renamed part", "Ages."):
        assert words in preview.page("later")

    (book.parent / "note.md").write_text("A reworded note.\n")
    assert not preview.update()
    assert preview.read == ["chapters/creek"]
    assert "A reworded note." in preview.page("creek")

    good, mended = preview.page("later"), creek.read_text()
    for old, new, place in [
        ("Fish return", "{numref}`nothing`", "chapters/creek.md, line 13"),
        ("Fish return", "{nothing}`here`", "chapters/creek.md, line 13"),
        ("# Creek", "---\n# Creek\n{cite:p}`nobody`", "nobody"),
        ("(part)=", "", "chapters/later.md, line 13"),
        ("(part)=", "(creek-goals)=\n## Twice\n\n(part)=", "duplicate label"),
    ]:
        edit(creek, old, new)
        assert place in preview.update()
        assert place in preview.update()
        assert preview.page("later") == good
        creek.write_text(mended)
        assert not preview.update()

    caption = BeautifulSoup(good, "html.parser").select_one(".caption-text").get_text()
    (book / "rewording.txt").write_text(f"chapter: chapters/later.md\nwas: {caption}\nnow: The goals.\n", "utf-8")
    assert not preview.update()
    assert preview.read == ["chapters/later"]
    assert BeautifulSoup(preview.page("later"), "html.parser").select_one(".caption-text").get_text() == "The goals."

    preview.close()
    found = find_book(book)
    with executed(Edition.of(found, fit_book(found, print)), book / "_build/afresh", print) as (_, write_pages):
        write_pages()
    assert pages_of(preview.status.site) == pages_of(book / "_build/afresh/html")


def test_scratch_files_are_no_change_and_no_save_is_lost(book, preview):
    creek = book / "chapters/creek.md"
    assert not preview.update()
    for name in ("~$annual.xlsx", "3F9A10C0", "annual.tmp", "annual.csv~", ".~lock.annual.csv#", "4913"):
        (book / "data/creek" / name).write_text("x")
    creek.write_bytes(creek.read_bytes())
    preview.update()
    assert len(preview.versions) == 1

    def save_at(moment, old, new):
        def save(news):
            if moment(news) and old in creek.read_text():
                edit(creek, old, new)
                preview.woken.set()

        preview.on_news = save

    edit(creek, "Fish return", "Fish come")
    save_at(lambda news: news.ready, "Fish come", "Fish arrive")
    assert not preview.update()
    assert "Fish arrive" in preview.page("creek")

    stamp = creek.stat()
    edit(creek, "Fish arrive", "Fish ascend")  # as on a drive with a coarse clock
    os.utime(creek, ns=(stamp.st_atime_ns, stamp.st_mtime_ns))
    assert not preview.update()
    assert "Fish ascend" in preview.page("creek")


def test_data_settings_and_new_files_are_followed_from_a_first_build_that_fails(book, preview):
    outside = book.parent / "counts.csv"
    (book / "data/creek/annual.csv").rename(book.parent / "elsewhere.csv")
    edit(book / "data/creek/stock.yml", "annual.csv", "../../../counts.csv")
    edit(book / "_toc.yml", "- file: chapters/later", "- file: chapters/later\n- file: new/brook")
    assert "_toc.yml, line 5" in preview.update()

    (book / "new").mkdir()
    (book / "new/brook.md").write_text("# Brook\n")
    assert "counts.csv" in preview.update()
    assert book.parent in preview.status.folders
    assert preview.status.site is None

    (book.parent / "elsewhere.csv").rename(outside)
    edit(book / "chapters/later.md", "See", cell('creek.table("data")') + "See")
    assert not preview.update()
    assert "13,680" in preview.page("later")

    edit(outside, "13680", "13681")
    edit(book / "chapters/works.bib", "Tags", "Radio tags")
    edit(book / "_config.yml", "A review", "Another review")
    shutil.copytree(book / "data/creek", book / "data/brook")
    edit(book / "data/brook/stock.yml", "Creek", "Brook")
    assert not preview.update()
    for words in ("13,681", "Radio tags", "Another review"):
        assert words in preview.page("later")
    assert "Brook sockeye" in (preview.status.site / "provenance.html").read_text(encoding="utf-8")
    assert len(list((book / "_build/.preview").iterdir())) == 1
