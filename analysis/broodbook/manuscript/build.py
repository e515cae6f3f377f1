"""Builds a book: checks it, fits what is stale, executes the chapters and writes the outputs."""

import json
import os
import shutil
from collections.abc import Collection
from pathlib import Path
from typing import TYPE_CHECKING

from broodbook.errors import BroodbookError
from broodbook.inputs.book import Book
from broodbook.manuscript.outputs import OUTPUTS, REVIEW_COPY, fingerprint, only_build, publish, staging
from broodbook.results.book import fit_book
from broodbook.results.executor import Report, Workers
from broodbook.results.stock import results_json

if TYPE_CHECKING:
    from broodbook.manuscript.site import Manuscript


def build(
    book: Book, formats: Collection[str], workers: Workers, report: Report, review_copy: bool = False
) -> list[Path]:
    """Returns the outputs that it wrote. If it fails, those of the last good build are untouched."""
    folder = book.root / "_build"
    with only_build(folder, report), staging(folder) as stage:
        sources = fingerprint(book, ())
        stocks = fit_book(book, report, workers)
        # Sphinx takes seconds to import; bad input should not wait for that.
        from broodbook.manuscript.edition import Edition
        from broodbook.manuscript.site import write_site

        printed = tuple(f"manuscript.{suffix}" for suffix in ("pdf", "docx") if suffix in formats)
        edition = Edition.of(book, stocks, printed)
        manuscript = write_site(edition, stage / "site", report)
        if printed or review_copy:
            _print(manuscript, printed, review_copy, stage, report)
        if "html" in formats:
            (stage / "site" / "html").rename(stage / "html")
            for name in printed:
                shutil.copyfile(stage / name, stage / "html" / name)
        (stage / "results.json").write_text(json.dumps(results_json(stocks), allow_nan=False) + "\n", encoding="utf-8")
        (stage / "tables").mkdir()
        for name, text in manuscript.tables().items():
            (stage / "tables" / f"{name}.csv").write_text(text, encoding="utf-8-sig")
        if fingerprint(book, ()) != sources:
            raise BroodbookError("A file of the book changed during the build, so nothing was replaced. Build again.")
        used = [stock.plan.folder.path / name for stock in stocks for name in stock.plan.checksums]
        used += [book.root / name for names in manuscript.env.dependencies.values() for name in names]
        others = {path for path in (Path(os.path.normpath(each)) for each in used) if not path.is_relative_to(folder)}
        written = [folder / name for name in OUTPUTS if (stage / name).exists()]
        for name in publish(
            stage, folder, fingerprint(book, others), (os.path.relpath(each, book.root) for each in others)
        ):
            report(name, "removed, because it is out of date and was not asked for")
        if len(printed) == 2 and book.stocks == book.all_stocks:
            edition.cache.drop_unused()
    return [path / "index.html" if path.name == "html" else path for path in written]


def _print(manuscript: "Manuscript", files: tuple[str, ...], review_copy: bool, stage: Path, report: Report) -> None:
    from broodbook.manuscript.pdf import Typeset
    from broodbook.manuscript.word import write_word

    report("pages", "laying out")
    typeset = Typeset(manuscript, stage / "pdf")
    for name in (*files, *[REVIEW_COPY] * review_copy):
        report(name, "writing")
        if name.endswith(".pdf"):
            typeset.write(stage / name, line_numbers=name == REVIEW_COPY)
        else:
            write_word(manuscript, typeset.slots, typeset.pages(), stage / name, stage / "docx")
