"""Replaces a book's outputs all together, or not at all, and never at the cost of a person's work."""

import errno
import json
import os
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from filelock import FileLock, Timeout

from broodbook.errors import BroodbookError, first_few
from broodbook.files import files_in, is_held, patiently, remove_folder, shown
from broodbook.inputs.book import Book
from broodbook.manuscript.answers import RESPONSE
from broodbook.manuscript.keeping import keep_edits
from broodbook.manuscript.stamp import STAMP, Stamp, checksums, differences, fingerprint
from broodbook.reviews.fits.executor import Report

REVIEW_COPY, REDLINE = "review-copy.pdf", "redline.docx"
OUTPUTS = ("html", "manuscript.pdf", "manuscript.docx", REVIEW_COPY, REDLINE, RESPONSE, "results.json", "tables")
STAGE, MOVES, OLD = ".staging", "moves.json", "old"
CACHES = ("fits", "cache", ".preview", ".doctrees", "jupyter_execute")


def changes_since_build(book: Book) -> list[str]:
    """The sources and outputs that are not as the last build left them."""
    stamp = Stamp.read(folder := book.root / "_build")
    if not stamp.sources:
        return [f"_build/{STAMP} (it records no whole build by this release)"]
    written = {name: each for name, each in stamp.files.items() if (folder / name.partition("/")[0]).exists()}
    edited = [f"_build/{each}" for each in differences(written, checksums(folder, OUTPUTS))]
    return differences(stamp.sources, fingerprint(book)) + edited


def refuse_held(book: Book, wanted: Collection[str]) -> None:
    """Before the long wait: an output that the build must replace or remove may not be open."""
    folder = book.root / "_build"
    unchanged = Stamp.read(folder).sources == fingerprint(book)
    if held := _held(folder, (name for name in OUTPUTS if name in wanted or not unchanged)):
        raise _cannot_replace(held, "It is open in another program")


def _held(folder: Path, outputs: Iterable[str]) -> list[Path]:
    """A browser holds none of the site's own files, which are many."""
    files = {name: path for each in outputs for name, path in files_in(folder / each, folder).items()}
    return [path for name, path in files.items() if not name.startswith("html/_static/") and is_held(path)]


def _cannot_replace(paths: list[Path], cause: str) -> BroodbookError:
    return BroodbookError(
        f"Cannot replace {first_few([shown(each) for each in paths])}: {cause}. Close it, and build again. "
        "Nothing was replaced, and any changes that you save in it will be kept."
    )


@contextmanager
def only_build(folder: Path, report: Report) -> Iterator[None]:
    """Wait until no other build is at work in the folder, and tidy up after one that was killed."""
    folder.mkdir(exist_ok=True)
    lock = FileLock(folder / ".lock")
    try:
        lock.acquire(timeout=0)
    except Timeout:
        report("build", "waiting for another build of this book")
        lock.acquire()
    try:
        for stage in sorted(folder.glob(f"{STAGE}*")):
            _finish_moves(stage, folder)
            _keep_edits(stage, folder, report)
            remove_folder(stage)
        yield
    finally:
        lock.release()


def _finish_moves(stage: Path, folder: Path) -> None:
    try:
        moves = json.loads((stage / MOVES).read_bytes())
    except (OSError, ValueError):  # a list cut short was not yet acted on
        return
    for source, target in moves:
        if (folder / source).exists() and not (folder / target).exists():
            patiently((folder / source).rename, folder / target)
    patiently(Path.unlink, stage / MOVES)


def _keep_edits(stage: Path, folder: Path, report: Report) -> None:
    """Replaced outputs are searched only once they are out of reach, so that no save can come too late.

    Their stamp lies with them until that is done, and while it does, the stage is not deleted.
    """
    if (stage / OLD / STAMP).exists():
        keep_edits(stage / OLD, OUTPUTS, Stamp.read(folder).files, folder.parent, report)
        (stage / OLD / STAMP).chmod(0o600)
        patiently(Path.unlink, stage / OLD / STAMP)


@contextmanager
def staging(folder: Path) -> Iterator[Path]:
    """An empty folder in which to make the new outputs, beside any that `only_build` could not delete."""
    stages = (folder / f"{STAGE}{number or ''}" for number in count())
    (stage := next(each for each in stages if not os.path.lexists(each))).mkdir()
    try:
        yield stage
    finally:
        if not (stage / OLD / STAMP).exists():
            remove_folder(stage)


def publish(
    stage: Path, folder: Path, sources: Mapping[str, str], others: Iterable[str] = (), report: Report = print
) -> None:
    """Move the staged outputs into place. Others are removed, if they are out of date."""
    before = Stamp.read(folder)
    new = [name for name in OUTPUTS if (stage / name).exists()]
    staying = [name for name in OUTPUTS if name not in new and before.sources == sources]
    files = {name: each for name, each in before.files.items() if name.partition("/")[0] in staying}
    Stamp(sources, sorted(others), files | checksums(stage, new)).write(stage)
    old = [name for name in OUTPUTS if (folder / name).exists() and name not in staying]
    (stage / OLD).mkdir()
    moves = [(folder / name, stage / OLD / name) for name in (STAMP, *old) if (folder / name).exists()]
    if not (folder / STAMP).exists():
        Stamp().write(stage / OLD)
    _move_all(moves + [(stage / name, folder / name) for name in (*new, STAMP)], stage, folder)
    _keep_edits(stage, folder, report)
    for name in (name for name in old if name not in new):
        report(name, "removed, because it is out of date and was not asked for")


def _move_all(moves: list[tuple[Path, Path]], stage: Path, folder: Path) -> None:
    """Their list is written first, so that the next command can complete them after a kill."""
    names = [[path.relative_to(folder).as_posix() for path in move] for move in moves]
    (stage / MOVES).write_text(json.dumps(names), encoding="utf-8")
    begun = []
    try:
        for source, target in moves:
            begun.append((source, target))
            if target.exists():
                raise FileExistsError(errno.EEXIST, "It was saved this very moment")
            patiently(source.rename, target)
    except BaseException as error:
        for source, target in reversed(begun):
            if not source.exists():
                patiently(target.rename, source)
        (stage / MOVES).unlink()
        if not isinstance(error, OSError):
            raise
        name = begun[-1][0].name
        raise _cannot_replace(_held(folder, [name]) or [folder / name], str(error.strerror)) from error
    patiently(Path.unlink, stage / MOVES)


def clean(folder: Path) -> None:
    """For `make clean`: deletes what builds made. Edits are kept, and a file saved beside the outputs stays."""
    with only_build(folder, print), staging(folder) as stage:
        publish(stage, folder, {"nothing": ""})
        for name in CACHES:
            remove_folder(folder / name)
    for name in (STAMP, ".lock", ".adding"):
        (folder / name).unlink(missing_ok=True)
    with suppress(OSError):
        folder.rmdir()
