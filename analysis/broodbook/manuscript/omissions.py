"""Warns of what a book asks for and its manuscript would not show."""

import re
from collections.abc import Iterator

from broodbook.inputs.book import Book
from broodbook.inputs.text import read_text
from broodbook.methods.subject import Subject
from broodbook.reviews.stock import StockResults
from broodbook.reviews.topics import topics

BLOCK = "{standard-sensitivities}"


def shows_map(book: Book, stock: str | None) -> bool:
    """Whether a chapter of this stock asks for its map; or with None, another chapter for that of the study area."""
    return _asks_for("map", book, [each.file for each in book.chapters if each.stock == stock])


def _asks_for(exhibit: str, book: Book, files: list[str]) -> bool:
    asking = re.compile(rf"""(?m)^[^%\n]*(\{{standard-{exhibit}\}}|\.(figure|table|text)\(\\?["']{exhibit})""")
    return any(asking.search(read_text(book.root / file, file)) for file in files)


def omissions(book: Book, stocks: list[StockResults]) -> Iterator[tuple[str, str]]:
    """A stock's id, and what is wrong."""
    used = topics(stocks)
    printed = [each.file for each in book.chapters if not each.only_with or used & set(each.only_with)]
    if book.manuscript.other_goals and not _asks_for("multiples", book, printed):
        yield "_config.yml", "No chapter shows 'other_goals'. Add the block {standard-multiples} to one that prints."
    for stock in stocks:
        own = stock.plan.settings.map
        in_study_area = shows_map(book, None) and not (own and (own.places or own.layers or own.districts))
        if stock.plan.settings.location and not in_study_area and not shows_map(book, stock.plan.id):
            yield stock.plan.id, "No chapter shows its map. Add the block {standard-map} to its chapter."
        id_, files = stock.plan.id, [each.file for each in book.chapters if each.stock == stock.plan.id]
        text = "".join(read_text(book.root / file, file) for file in files)
        for kind in dict.fromkeys(each.kind for each in stock.plan.variants):
            if BLOCK not in text and f'"{kind}' not in text and f"'{kind}" not in text:
                yield id_, f"No chapter shows its {kind}. Add the block {BLOCK} to its chapter."
        curves = [name for name, result in stock.results.items() if "s_msy" in result.estimates]
        if book.manuscript.previous_cycle and curves and not Subject(stock, tuple(curves)).earlier:
            cause = f"{book.manuscript.previous_cycle} has no like curve under this stock's id and analysis name"
            yield id_, f"{cause}, so no original is shown. If either was renamed, name it as it was."
