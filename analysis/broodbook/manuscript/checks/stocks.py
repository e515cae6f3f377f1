"""Checks the stocks. One that has passed is not read again until its files, its fits or the book's settings change."""

from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from broodbook.inputs.book import Book
from broodbook.inputs.published import FILE as PUBLISHED
from broodbook.inputs.review_data import read_review_data
from broodbook.inputs.settings.positions import Position
from broodbook.inputs.text import file_checksum
from broodbook.manuscript.checks.memory import recall, remember
from broodbook.reviews.expressions import Series

if TYPE_CHECKING:
    from broodbook.reviews.stock import StockResults

FITS, ARCHIVED_FITS = "_build/fits", "archived-fits"
Basis = dict[Path, object]
"""Files, each with its `_mark`."""


@dataclass(frozen=True)
class Checked:
    """What there is to say of a sound stock, and all that the checks of the chapters ask of it."""

    id: str
    location: Position | None
    declared: list[str]
    """Its analyses, as stock.yml names them."""
    analyses: list[str]
    """With a copy for each district and line."""
    tables: list[str]
    claims: list[str]
    undecided_claims: int
    quantities: dict[str, float | Series] | None
    """None while an analysis waits on a fit."""
    topics: set[str]
    notes: list[str]
    warnings: list[tuple[str, str]]
    basis: Basis


def check_stocks(book: Book) -> list[Checked]:
    found = {stock: known for stock in book.stocks if (known := _recalled(book, stock))}
    if len(found) == len(book.stocks):
        read_review_data(book, [each.location for each in found.values() if each.location])
        return list(found.values())
    from broodbook.reviews.book import check_book  # the methods take a while to import

    before = _marks(*book.root.glob("data/*/stock.yml"), *book.root.glob(f"{FITS}/*.npz"))
    for stock in check_book(book, {each.id: each.location for each in found.values()}):
        found[stock.plan.id] = _summary(book, stock, before)
        remember(_description(book, stock.plan.id), found[stock.plan.id])
    return [found[stock] for stock in book.stocks]


def topics_of(stocks: list[Checked]) -> set[str]:
    counts = {"several-stocks": len(stocks), "several-goals": sum("goal" in stock.topics for stock in stocks)}
    return {topic for stock in stocks for topic in stock.topics} | {topic for topic in counts if counts[topic] > 1}


def _recalled(book: Book, stock: str) -> Checked | None:
    known: Checked | None = None if (book.root / ARCHIVED_FITS).exists() else recall(_description(book, stock))
    return known if known and _marks(*known.basis) == known.basis else None


def _description(book: Book, stock: str) -> object:
    """The year is part of it, because a count of a year to come is doubted."""
    earlier = book.root / name if (name := book.manuscript.previous_cycle) else None
    archive = _marks(earlier, *sorted(earlier.rglob("*"))) if earlier else {}
    from_archive = (book.root / ARCHIVED_FITS).exists()
    return book.root, stock, book.config.text, sorted(book.references), archive, from_archive, date.today().year


def _summary(book: Book, stock: "StockResults", before: Basis) -> Checked:
    """A file counts as it was when it was read, or earlier, so that one saved meanwhile is read again."""
    from broodbook.reviews.book import report_warnings
    from broodbook.reviews.topics import topics

    plan, folder = stock.plan, stock.plan.folder.path
    warnings: list[tuple[str, str]] = []
    report_warnings(stock, lambda title, message: warnings.append((title, message)))
    notes = (note for each in plan.analyses.values() for note in (each.choice, *each.notes) if note)
    basis: Basis = {folder / PUBLISHED: None} | {folder / name: mark for name, mark in plan.checksums.items()}
    for path in (folder / "stock.yml", *(book.root / FITS / f"{each.key}.npz" for each in plan.analyses.values())):
        basis[path] = before.get(path)
    return Checked(
        plan.id,
        plan.settings.location,
        list(plan.settings.analyses),
        list(plan.analyses),
        list(plan.tables),
        list(plan.claims),
        len(stock.undecided_claims()),
        stock.quantities if len(stock.results) == len(plan.analyses) else None,
        topics([stock]),
        list(dict.fromkeys(notes)),
        warnings,
        basis,
    )


def _marks(*paths: Path) -> Basis:
    return {path: _mark(path) for path in paths}


def _mark(path: Path) -> object:
    """None if it cannot be read. A fit is large, and is named for a hash of all that it is made from."""
    try:
        return (path.stat().st_size, path.stat().st_mtime_ns) if path.suffix == ".npz" else file_checksum(path)
    except OSError:
        return None
