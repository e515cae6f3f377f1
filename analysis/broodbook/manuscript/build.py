"""Builds a book: checks it, fits what is stale, executes the chapters and writes the outputs."""

import errno
import json
import os
import shutil
from collections.abc import Callable, Collection, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from broodbook.errors import BroodbookError, InputError, Problem, first_few
from broodbook.files import locate, patiently, relative
from broodbook.inputs.book import Book
from broodbook.manuscript.answers import RESPONSE, read_answers
from broodbook.manuscript.checks.prompts import check_prompts
from broodbook.manuscript.checks.proofreading import check_setup
from broodbook.manuscript.garbage import rare_collections
from broodbook.manuscript.outputs import OUTPUTS, REDLINE, REVIEW_COPY, only_build, publish, refuse_held, staging
from broodbook.manuscript.stamp import differences, fingerprint
from broodbook.reviews.book import fit_book
from broodbook.reviews.fits.executor import Report, Workers
from broodbook.reviews.stock import results_json

if TYPE_CHECKING:
    from broodbook.manuscript.site.pages import Manuscript


def build(
    book: Book,
    formats: Collection[str],
    workers: Workers,
    report: Report,
    review_copy: bool = False,
    earlier: Path | None = None,
) -> list[Path]:
    """Returns the outputs that it wrote. If it fails, those of the last good build are untouched.

    `earlier` is a draft against which to write a redline.
    """
    folder = book.root / "_build"
    if Path(relative(folder.resolve(), book.root)).is_absolute():  # MyST-NB needs a path from the one to the other
        raise InputError(Problem("This is a link to another drive.", "Remove the link.", folder.name))
    with _naming_a_full_disk(folder), only_build(folder, report), staging(folder) as stage, rare_collections():
        sources = fingerprint(book, ())
        printed = tuple(f"manuscript.{suffix}" for suffix in ("pdf", "docx") if suffix in formats)
        answers = read_answers(book) if "docx" in formats else []
        write_redline = _redlining(earlier, formats, stage, report) if earlier else None
        extras = [RESPONSE] * bool(answers) + [REVIEW_COPY] * review_copy + [REDLINE] * bool(earlier)
        refuse_held(book, [*formats, *printed, *extras, "results.json", "tables"])
        check_setup(book, report)
        check_prompts(book, [*book.stocks, *["several-stocks"] * (len(book.stocks) > 1)])  # before the wait
        stocks = fit_book(book, report, workers)
        # Sphinx takes seconds to import; bad input should not wait for that.
        from broodbook.manuscript.chapters.rewording.pages import doubts_of
        from broodbook.manuscript.edition import Edition
        from broodbook.manuscript.omissions import omissions
        from broodbook.manuscript.site.pages import executed

        for stock_id, omission in omissions(book, stocks):
            report(stock_id, f"WARNING: {omission}")
        edition = Edition.of(book, stocks, printed)
        with (
            executed(edition, stage / "site", report) as (manuscript, write_pages),
            _printing(manuscript, printed + (REVIEW_COPY,) * review_copy, stage, report),
        ):
            for doubt in doubts_of(edition):
                report("book", f"WARNING: {doubt.problem()}")
            if answers:
                from broodbook.manuscript.word.response import write_response

                write_response(manuscript, answers, stage / RESPONSE, stage / "response")
            if "html" in formats:
                write_pages()
        if write_redline:
            write_redline()
        if "html" in formats:
            patiently((stage / "site" / "html").rename, stage / "html")
            for name in printed:
                shutil.copyfile(stage / name, stage / "html" / name)
        (stage / "results.json").write_text(json.dumps(results_json(stocks), allow_nan=False) + "\n", encoding="utf-8")
        (stage / "tables").mkdir()
        for name, text in manuscript.tables().items():
            (stage / "tables" / f"{name}.csv").write_text(text, encoding="utf-8-sig")
        if changed := first_few(differences(sources, fingerprint(book, ()))):
            raise BroodbookError(
                f"A file of the book changed during the build, so nothing was replaced: {changed}. Build again."
            )
        used = [locate(stock.plan.folder.path, name) for stock in stocks for name in stock.plan.checksums]
        used += [locate(book.root, name) for stock in stocks for name in stock.plan.review.checksums]
        used += [book.root / name for names in manuscript.env.dependencies.values() for name in names]
        others = {Path(os.path.normpath(each)) for each in used if not each.resolve().is_relative_to(folder.resolve())}
        written = [folder / name for name in OUTPUTS if (stage / name).exists()]
        publish(stage, folder, fingerprint(book, others), (relative(each, book.root) for each in others), report)
        if len(printed) == 2 and book.stocks == book.all_stocks:
            edition.cache.drop_unused()
    return [path / "index.html" if path.name == "html" else path for path in written]


def _redlining(earlier: Path, formats: Collection[str], stage: Path, report: Report) -> Callable[[], None]:
    """Reads the earlier draft at once, since it may be faulty, or be the very file that the build replaces."""
    from broodbook.manuscript.word.parts import Parts
    from broodbook.manuscript.word.redline.drafts import Draft
    from broodbook.manuscript.word.redline.marking import write_redline

    if "docx" not in formats:
        raise InputError(Problem("A redline is made from the Word file.", "Add docx to --to, or leave --redline out."))
    draft = Draft(Parts(earlier))
    if draft.was_marked_up:
        report(REDLINE, f"{earlier.name} has tracked changes, so it is compared as it was before they were made")

    def write() -> None:
        report(REDLINE, "writing")
        if not write_redline(draft, stage / "manuscript.docx", stage / REDLINE):
            report(REDLINE, f"nothing has changed since {earlier.name}")

    return write


@contextmanager
def _printing(manuscript: "Manuscript", files: tuple[str, ...], stage: Path, report: Report) -> Iterator[None]:
    """Reads the pages on entry. The rest is mostly the work of pandoc and Typst, and goes on beside the site's."""
    if not files:
        yield
        return
    from broodbook.manuscript.edits.recording import record_draft
    from broodbook.manuscript.pdf.typeset import Typeset
    from broodbook.manuscript.word.content import word_pieces, write_word

    report(", ".join(files), "writing")
    typeset = Typeset(manuscript, stage / "pdf")

    def write_pdfs() -> dict[str, int]:
        slots.result()
        for name in (name for name in reversed(files) if name.endswith(".pdf")):
            typeset.write(stage / name, line_numbers=name == REVIEW_COPY)
        return typeset.pages()

    with ThreadPoolExecutor(2) as beside:
        slots = beside.submit(typeset.lay_out)
        pages = beside.submit(write_pdfs)
        word = None
        if "manuscript.docx" in files:
            work, output = stage / "docx", stage / "manuscript.docx"
            pieces = word_pieces(manuscript, work)
            word = beside.submit(lambda: write_word(manuscript, pieces, slots.result(), pages.result, output, work))
        yield
        pages.result()
        if word:
            word.result()
            record_draft(manuscript, stage / "manuscript.docx")


@contextmanager
def _naming_a_full_disk(folder: Path) -> Iterator[None]:
    """Sphinx, Typst and pandoc each wrap the cause in words of their own, which would blame the book."""
    try:
        yield
    except Exception as error:
        for number in (errno.ENOSPC, errno.EFBIG):
            if os.strerror(number) in str(error):
                raise OSError(number, os.strerror(number), folder.name) from error
        raise
