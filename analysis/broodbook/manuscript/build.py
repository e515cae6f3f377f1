"""Builds a book: checks it, fits what is stale, executes the chapters and writes the outputs."""

import json
from collections.abc import Collection
from pathlib import Path

from broodbook.errors import BroodbookError
from broodbook.inputs.book import Book
from broodbook.manuscript.edition import Edition
from broodbook.manuscript.outputs import OUTPUTS, fingerprint, only_build, publish, staging
from broodbook.results.book import fit_book
from broodbook.results.executor import Report
from broodbook.results.stock import results_json


def build(book: Book, formats: Collection[str], jobs: int | None, report: Report) -> list[Path]:
    """Returns the outputs that it wrote. If it fails, those of the last good build are untouched."""
    folder = book.root / "_build"
    with only_build(folder, report), staging(folder) as stage:
        sources = fingerprint(book)
        stocks = fit_book(book, report, jobs)
        # Sphinx takes seconds to import; bad input should not wait for that.
        from broodbook.manuscript.pdf import write_pdf
        from broodbook.manuscript.site import write_site
        from broodbook.manuscript.word import write_word

        manuscript = write_site(Edition.of(book, stocks), stage / "site", report)
        for suffix, write in (("pdf", write_pdf), ("docx", write_word)):
            if suffix in formats:
                report(f"manuscript.{suffix}", "writing")
                write(manuscript, stage / f"manuscript.{suffix}", stage / suffix)
        if "html" in formats:
            (stage / "site" / "html").rename(stage / "html")
        (stage / "results.json").write_text(json.dumps(results_json(stocks), allow_nan=False) + "\n", encoding="utf-8")
        (stage / "tables").mkdir()
        for name, text in manuscript.tables().items():
            (stage / "tables" / f"{name}.csv").write_text(text, encoding="utf-8-sig")
        if fingerprint(book) != sources:
            raise BroodbookError("A file of the book changed during the build, so nothing was replaced. Build again.")
        written = [folder / name for name in OUTPUTS if (stage / name).exists()]
        for name in publish(stage, folder, sources):
            report(name, "removed, because it is out of date and was not asked for")
    return [path / "index.html" if path.name == "html" else path for path in written]
