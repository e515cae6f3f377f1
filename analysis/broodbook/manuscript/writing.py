"""Executes the chapters of a fitted book, and writes its site, print files and tables into the stage."""

from collections.abc import Callable, Collection, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from broodbook.inputs.book import Book
from broodbook.manuscript.answers import RESPONSE, Entry
from broodbook.manuscript.garbage import rare_collections
from broodbook.manuscript.pdf.press import print_pdfs
from broodbook.manuscript.word.page_numbers import number_pages
from broodbook.reviews.book import load_book
from broodbook.reviews.fits.executor import Report
from broodbook.reviews.fits.local_workers import apart, tell
from broodbook.reviews.stock import StockResults

if TYPE_CHECKING:
    from broodbook.manuscript.site.pages import Manuscript

WORD_FILE = "manuscript.docx"
MANY_GOALS = 60
"""With more, Sphinx and Typst take their turns in separate processes. That is slower, but takes half the memory."""


@dataclass(frozen=True)
class Order:
    """What to write, and where."""

    book: Book
    stage: Path
    site: bool
    printed: tuple[str, ...]
    """The PDF and the Word file, as far as they are wanted."""
    pdfs: Collection[str]
    answers: list[Entry]


def write_outputs(order: Order, stocks: list[StockResults], report: Report) -> set[str]:
    """Returns the files that the chapters include."""
    pages: dict[str, int] = {}

    def print_pages() -> None:
        pages.update(print_pdfs(order.book, order.stage / "pdf", [order.stage / name for name in order.pdfs]))

    if sum(len(stock.goals) for stock in stocks) > MANY_GOALS:
        included = apart(partial(_write_alone, order), report)
        if order.pdfs or order.printed:
            print_pages()
    else:
        included = _write(order, stocks, report, print_pages)
    if WORD_FILE in order.printed:
        number_pages(order.stage / WORD_FILE, pages)
    return included


def _write_alone(order: Order) -> set[str]:
    with rare_collections():
        return _write(order, load_book(order.book), tell, print_pages=lambda: None)


def _write(order: Order, stocks: list[StockResults], report: Report, print_pages: Callable[[], None]) -> set[str]:
    # Sphinx takes seconds to import; bad input should not wait for that.
    from broodbook.manuscript.chapters.rewording.pages import doubts_of
    from broodbook.manuscript.edition import Edition
    from broodbook.manuscript.omissions import omissions
    from broodbook.manuscript.site.pages import executed

    book, stage = order.book, order.stage
    for stock_id, omission in omissions(book, stocks):
        report(stock_id, f"WARNING: {omission}")
    edition = Edition.of(book, stocks, order.printed)
    with (
        executed(edition, stage / "site", report) as (manuscript, write_pages),
        _printing(manuscript, order, report, print_pages),
    ):
        for doubt in doubts_of(edition):
            report("book", f"WARNING: {doubt.problem()}")
        if order.answers:
            from broodbook.manuscript.word.response import write_response

            write_response(manuscript, order.answers, stage / RESPONSE, stage / "response")
        if order.site:
            write_pages()
    (stage / "tables").mkdir()
    for name, text in manuscript.tables().items():
        (stage / "tables" / f"{name}.csv").write_text(text, encoding="utf-8-sig")
    if len(order.printed) == 2 and book.stocks == book.all_stocks:
        edition.cache.drop_unused()
    return {str(name) for names in manuscript.env.dependencies.values() for name in names}


@contextmanager
def _printing(
    manuscript: "Manuscript", order: Order, report: Report, print_pages: Callable[[], None]
) -> Iterator[None]:
    """Reads the pages on entry. The rest is mostly the work of pandoc and Typst, and goes on beside the site's."""
    if not (files := dict.fromkeys((*order.printed, *order.pdfs))):
        yield
        return
    from broodbook.manuscript.edits.recording import record_draft
    from broodbook.manuscript.pdf.typeset import Typeset
    from broodbook.manuscript.word.content import word_pieces, write_word

    report(", ".join(files), "writing")
    typeset = Typeset(manuscript, order.stage / "pdf")

    def print_when_laid_out() -> None:
        slots.result()
        print_pages()

    with ThreadPoolExecutor(2) as beside:
        slots = beside.submit(typeset.lay_out)
        jobs = [beside.submit(print_when_laid_out)]
        if WORD_FILE in files:
            work, output = order.stage / "docx", order.stage / WORD_FILE
            pieces = word_pieces(manuscript, work)
            jobs.append(beside.submit(lambda: write_word(manuscript, pieces, slots.result(), output, work)))
        yield
        for job in jobs:
            job.result()
    if WORD_FILE in files:
        record_draft(manuscript, order.stage / WORD_FILE)
