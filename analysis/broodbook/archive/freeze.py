"""Writes a built book as one zipped BagIt bag."""

import codecs
import io
import json
import logging
import os
import re
import shutil
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterator
from datetime import date
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement

from broodbook.errors import BroodbookError, InputError, Problem, first_few
from broodbook.exhibits.templates import render
from broodbook.files import files_in, is_reserved, patiently
from broodbook.inputs.bag import FORMAT, FORMAT_TAG
from broodbook.inputs.book import Book
from broodbook.manuscript.answers import COPIES, RESPONSE
from broodbook.manuscript.outputs import OUTPUTS, REDLINE, REVIEW_COPY, changes_since_build, only_build, staging
from broodbook.manuscript.stamp import source_files
from broodbook.reviews.exhibits.provenance import versions
from broodbook.reviews.exhibits.review_text import title_of
from broodbook.reviews.fits.archived_fits import FOLDER, ArchivedFits
from broodbook.reviews.fits.executor import Report
from broodbook.reviews.fits.store import Store
from broodbook.reviews.plan import plan_book
from broodbook.reviews.stock import StockResults, results_json
from broodbook.scaffold.new import GIT_ATTRIBUTES

NAME = re.compile(r"[^\W_][\w .-]{0,99}(?<![ .])")
FORBIDDEN = re.compile(r'[<>:"\\|?*]|[. ](/|$)')
PICKLES = (".pkl", ".pickle", ".doctree", ".joblib", ".pyc")
OWN_NAMES = ("README.txt", "requirements.txt", "outputs", FOLDER)


def freeze(book: Book, name: str, report: Report) -> Path:
    if not NAME.fullmatch(name := name.removesuffix(".zip")) or is_reserved(name):
        raise InputError(
            Problem(f"'{name}' cannot name an archive.", "Use letters, digits and hyphens, as in 2026-review.")
        )
    target, built = book.root / "archive" / f"{name}.zip", book.root / "_build"
    if target.exists() or target.is_symlink():
        raise _taken(name)
    with only_build(built, report), staging(built) as work:
        stocks = _built_results(book)
        bag = work / name
        _gather(book, stocks, bag, name)
        if changed := first_few(changes_since_build(book)):
            raise BroodbookError(f"A file of the book changed while it was being archived: {changed}. Build again.")
        _refuse_what_must_not_travel(bag, book.root)
        if awkward := first_few(_names_that_windows_refuses(bag)):
            report(name, f"WARNING: Windows cannot unpack {awkward}. Rename each, build, and archive again.")
        _make_bag(bag, book.title or title_of(stocks), name)
        zipped = Path(shutil.make_archive(str(work / ".bag"), "zip", work, name))
        target.parent.mkdir(exist_ok=True)
        _place(zipped, target, name)
    return target


def _taken(name: str) -> InputError:
    return InputError(
        Problem("This exists, and an archive is never overwritten.", "Choose another name.", f"archive/{name}.zip")
    )


def _built_results(book: Book) -> list[StockResults]:
    built, remedy = book.root / "_build", "Run 'broodbook build', for all stocks and outputs, and archive again."
    optional = REVIEW_COPY, REDLINE, RESPONSE
    if missing := [name for name in OUTPUTS if name not in optional and not (built / name).exists()]:
        raise BroodbookError(f"The book has not been built whole: _build lacks {', '.join(missing)}. {remedy}")
    if changed := first_few(changes_since_build(book)):
        raise BroodbookError(f"The build is stale. These differ from the last build: {changed}. {remedy}")
    store, plans = Store.of_book(book.root), plan_book(book)
    if all(store.find(analysis) for plan in plans for analysis in plan.everything):
        stocks = [StockResults.load(plan, store) for plan in plans]
        if json.loads(json.dumps(results_json(stocks))) == json.loads((built / "results.json").read_bytes()):
            return stocks
    raise BroodbookError(f"The build is stale: the stored fits are not those of its results. {remedy}")


def _gather(book: Book, stocks: list[StockResults], payload: Path, name: str) -> None:
    for path in source_files(book):
        if not path.is_relative_to(book.root):
            raise InputError(
                Problem(
                    "This file lies outside the book, so it cannot be archived.", "Move it into the book.", str(path)
                )
            )
        relative = path.relative_to(book.root)
        if relative.parts[0] in OWN_NAMES:
            raise InputError(Problem("The archive needs this name for itself.", "Rename it.", relative.as_posix()))
        (payload / relative).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, payload / relative)
    for output in (book.root / "_build" / each for each in OUTPUTS):
        for inner, path in files_in(output, output.parent).items():
            (payload / "outputs" / inner).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, payload / "outputs" / inner)
    shutil.copyfile(GIT_ATTRIBUTES, payload / ".gitattributes")
    fits = [(each.origin, each.title, result) for stock in stocks for each, result in stock.fits()]
    ArchivedFits(payload / FOLDER).write(fits)
    (payload / "requirements.txt").write_text("".join(f"{each}\n" for each in _installed()), encoding="utf-8")
    facts = {
        "title": book.title or title_of(stocks),
        "name": name,
        "date": date.today(),
        "format": FORMAT,
        "reviewed": (payload / COPIES).parent.exists(),
        "versions": versions(stocks),
    }
    (payload / "README.txt").write_text(render(Path(__file__).parent / "README.txt.jinja", **facts), encoding="utf-8")


def _installed() -> list[str]:
    """All that Broodbook depends on. Broodbook itself is named in a comment, since it is installed from its source."""
    found: dict[str, str] = {}
    waiting, seen = [Requirement("broodbook")], set()
    while waiting:
        wanted = waiting.pop()
        if (key := (wanted.name.lower(), frozenset(wanted.extras))) not in seen:
            seen.add(key)
            package = metadata.distribution(wanted.name)
            found[package.name] = package.version
            needs = map(Requirement, package.requires or ())
            waiting += [
                each
                for each in needs
                if not each.marker or any(each.marker.evaluate({"extra": extra}) for extra in ("", *wanted.extras))
            ]
    own = found.pop("broodbook")
    return [f"# broodbook=={own}", *sorted((f"{name}=={number}" for name, number in found.items()), key=str.lower)]


def _refuse_what_must_not_travel(payload: Path, root: Path) -> None:
    folders = [each for each in (root, Path.home()) if len(each.parts) > 1]
    spellings = {
        form(str(each) + os.sep)
        for each in folders
        for form in (str, lambda path: path.replace("\\", "/"), lambda path: path.replace("\\", "\\\\"))
    }
    pattern = re.compile(rb"(?<![\w.-])(%s)" % b"|".join(re.escape(each.encode()) for each in spellings))
    problems = []
    for path in sorted(each for each in payload.rglob("*") if each.is_file()):
        name = path.relative_to(payload).as_posix()
        if path.suffix.lower() in PICKLES:
            problems.append(
                Problem("An archive holds no pickle, which could run code.", "Remove it, or save it as CSV.", name)
            )
        elif "_static/" not in name and any(map(pattern.search, _contents(path))):
            problems.append(
                Problem(
                    "It names a folder of this machine.", "Use a path from the book's folder, and build again.", name
                )
            )
    if problems:
        raise InputError(*problems)


def _names_that_windows_refuses(payload: Path) -> list[str]:
    """A device's name, a forbidden sign, or two names that differ only in their capitals."""
    names = list(files_in(payload, payload))
    spellings = Counter(map(str.casefold, names))
    return [
        name
        for name in names
        if spellings[name.casefold()] > 1 or FORBIDDEN.search(name) or any(map(is_reserved, name.split("/")))
    ]


def _contents(path: Path) -> Iterator[bytes]:
    yield (content := path.read_bytes())
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        yield content.decode("utf-16", "replace").encode()
    if path.name == "manuscript.docx":
        with zipfile.ZipFile(io.BytesIO(content)) as parts:
            yield from map(parts.read, parts.namelist())


def _make_bag(folder: Path, title: str, name: str) -> None:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of its own use of older libraries
        import bagit

    logging.getLogger("bagit").setLevel(logging.ERROR)
    tags = {FORMAT_TAG: str(FORMAT), "External-Identifier": name, "External-Description": " ".join(title.split())}
    bagit.make_bag(str(folder), tags, checksums=["sha256"])


def _place(zipped: Path, target: Path, name: str) -> None:
    """The name appears only once the whole file is on its disk. The book's lock keeps out a second command."""
    unfinished = target.with_name(".unfinished")
    try:
        shutil.move(zipped, unfinished)
        with unfinished.open("rb+") as file:
            os.fsync(file.fileno())
        if os.path.lexists(target):
            raise _taken(name)
        patiently(unfinished.rename, target)
    finally:
        unfinished.unlink(missing_ok=True)
