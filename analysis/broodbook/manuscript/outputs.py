"""Replaces a book's outputs all together, or not at all."""

import hashlib
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from broodbook.errors import BroodbookError
from broodbook.inputs.book import Book
from broodbook.results.analysis import PACKAGE
from broodbook.results.executor import Report

REVIEW_COPY = "review-copy.pdf"
OUTPUTS = ("html", "manuscript.pdf", "manuscript.docx", REVIEW_COPY, "results.json", "tables")
STAMP = ".sources"


def fingerprint(book: Book) -> str:
    """A hash of what the outputs are made from: data, settings, chapters, and Broodbook itself."""
    folders = {book.root / "data", PACKAGE, *((book.root / chapter.file).parent for chapter in book.chapters)} - {
        book.root
    }
    files = {path for folder in folders for path in folder.rglob("*")}
    files |= {book.root / name for name in ("_config.yml", "_toc.yml", *(chapter.file for chapter in book.chapters))}
    files |= set(book.root.glob("*.bib"))
    digest = hashlib.sha256(",".join(book.stocks).encode())
    for path in sorted(files):
        if (
            path.is_file()
            and path.suffix != ".pyc"
            and not path.name.startswith((".", "~$"))
            and not path.parent.name.startswith(".")
        ):
            digest.update(path.name.encode() + hashlib.sha256(path.read_bytes()).digest())
    return digest.hexdigest()


@contextmanager
def only_build(folder: Path, report: Report) -> Iterator[None]:
    """Wait until no other build is at work in the folder."""
    folder.mkdir(exist_ok=True)
    lock = FileLock(folder / ".lock")
    try:
        lock.acquire(timeout=0)
    except Timeout:
        report("build", "waiting for another build of this book")
        lock.acquire()
    try:
        yield
    finally:
        lock.release()


@contextmanager
def staging(folder: Path) -> Iterator[Path]:
    """An empty folder in which to make the new outputs."""
    stage = folder / ".staging"
    shutil.rmtree(stage, ignore_errors=True)
    stage.mkdir()
    try:
        yield stage
    finally:
        shutil.rmtree(stage, ignore_errors=True)


def publish(stage: Path, folder: Path, sources: str) -> list[str]:
    """Move the staged outputs into place. Returns those that were removed, as out of date and not made anew."""
    stamp = folder / STAMP
    unchanged = stamp.is_file() and stamp.read_text() == sources
    (stage / STAMP).write_text(sources)
    (stage / "old").mkdir()
    new = [name for name in (*OUTPUTS, STAMP) if (stage / name).exists()]
    old = [name for name in (STAMP, *OUTPUTS) if (folder / name).exists() and (name in new or not unchanged)]
    moves = [(folder / name, stage / "old" / name) for name in old] + [(stage / name, folder / name) for name in new]
    try:
        for source, target in moves:
            source.rename(target)
    except BaseException as error:
        for source, target in reversed(moves):
            if target.exists() and not source.exists():
                target.rename(source)
        if isinstance(error, OSError):
            raise BroodbookError(
                f"Cannot replace {error.filename}: {error.strerror}. Close it, and build again."
            ) from error
        raise
    return [name for name in old if name not in new]
