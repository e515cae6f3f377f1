"""Builds a book: checks it, fits what is stale, executes the chapters and writes the outputs."""

import errno
import json
import os
import shutil
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from pathlib import Path

from broodbook.errors import BroodbookError, InputError, Problem, first_few
from broodbook.files import locate, patiently, relative
from broodbook.inputs.book import Book
from broodbook.manuscript.answers import RESPONSE, read_answers
from broodbook.manuscript.checks.prompts import check_prompts
from broodbook.manuscript.checks.proofreading import check_setup
from broodbook.manuscript.garbage import rare_collections
from broodbook.manuscript.outputs import OUTPUTS, REDLINE, REVIEW_COPY, only_build, publish, refuse_held, staging
from broodbook.manuscript.stamp import differences, fingerprint
from broodbook.manuscript.writing import Order, write_outputs
from broodbook.reviews.book import fit_book
from broodbook.reviews.fits.executor import Report, Workers
from broodbook.reviews.stock import results_json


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
        pdfs = ["manuscript.pdf"] * ("pdf" in formats) + [REVIEW_COPY] * review_copy
        included = write_outputs(Order(book, stage, "html" in formats, printed, pdfs, answers), stocks, report)
        if write_redline:
            write_redline()
        if "html" in formats:
            patiently((stage / "site" / "html").rename, stage / "html")
            for name in printed:
                shutil.copyfile(stage / name, stage / "html" / name)
        (stage / "results.json").write_text(json.dumps(results_json(stocks), allow_nan=False) + "\n", encoding="utf-8")
        if changed := first_few(differences(sources, fingerprint(book, ()))):
            raise BroodbookError(
                f"A file of the book changed during the build, so nothing was replaced: {changed}. Build again."
            )
        used = [locate(stock.plan.folder.path, name) for stock in stocks for name in stock.plan.checksums]
        used += [locate(book.root, name) for stock in stocks for name in stock.plan.review.checksums]
        used += [book.root / name for name in included]
        others = {Path(os.path.normpath(each)) for each in used if not each.resolve().is_relative_to(folder.resolve())}
        written = [folder / name for name in OUTPUTS if (stage / name).exists()]
        publish(stage, folder, fingerprint(book, others), (relative(each, book.root) for each in others), report)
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
def _naming_a_full_disk(folder: Path) -> Iterator[None]:
    """Sphinx, Typst and pandoc each wrap the cause in words of their own, which would blame the book."""
    try:
        yield
    except Exception as error:
        for number in (errno.ENOSPC, errno.EFBIG):
            if os.strerror(number) in str(error):
                raise OSError(number, os.strerror(number), folder.name) from error
        raise
