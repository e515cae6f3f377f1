"""One manuscript made from a book: all its stocks or some, with the title and chapters that suit them."""

import hashlib
import json
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import yaml

from broodbook.errors import InputError, Problem, choose_from
from broodbook.inputs.book import Book
from broodbook.inputs.rewording import Entry
from broodbook.manuscript.cache import Cache
from broodbook.manuscript.chapters.rewording.doubts import checked_entries
from broodbook.methods.subject import Subject
from broodbook.reviews.exhibits.review_text import title_of
from broodbook.reviews.fits.result_json import to_json
from broodbook.reviews.stock import StockResults
from broodbook.reviews.topics import TOPICS, topics

REVIEW = ""


@dataclass(frozen=True, repr=False, eq=False)  # Sphinx prints and compares its settings
class Edition:
    book: Book
    stocks: list[StockResults]
    cache: Cache
    downloads: tuple[str, ...]
    """The print files that are being made with the site."""
    topics: frozenset[str]
    warnings: dict[str, dict[str, list[str]]]
    """Each stock's warnings, with the districts and lines that they concern, or else the analyses, if not all."""
    held_rows: dict[str, Any] = field(default_factory=dict)
    """The bodies of tables, kept out of Sphinx's many passes over each page."""
    reworded: dict[str, Any] = field(default_factory=dict)
    """What became of each chapter's generated wording."""

    @classmethod
    def of(cls, book: Book, stocks: list[StockResults], downloads: tuple[str, ...] = ()) -> "Edition":
        whole = cls(
            book,
            stocks,
            Cache(book.root / "_build" / "cache"),
            downloads,
            frozenset(topics(stocks)),
            {stock.plan.id: _warnings(stock) for stock in stocks},
        )
        first, *others = book.chapters
        kept = [each for each in others if not each.only_with or whole.covers(each.only_with, each.file)]
        title, settings = book.title, book.manuscript
        if book.stocks != book.all_stocks:  # the whole book's title, number and citation are not this one's
            title = settings.titles.get(book.stocks[0], "") if len(book.stocks) == 1 else ""
            settings = settings.model_copy(update={"number": "", "citation": ""})
        return replace(
            whole, book=replace(book, title=title or title_of(stocks), manuscript=settings, chapters=(first, *kept))
        )

    def __reduce__(self) -> tuple[Any, ...]:
        """Sphinx saves its settings, of which this is one. Every build makes it afresh."""
        return type(None), ()

    @cached_property
    def rewordings(self) -> list[Entry]:
        return checked_entries(self.book.root)

    @cached_property
    def names(self) -> set[str]:
        """What the author calls the stocks, their goals and their analyses."""
        found = {stock.plan.settings.name for stock in self.stocks}
        found |= {goal.name for stock in self.stocks for goal in stock.goals}
        return found | {each.settings.label or "" for stock in self.stocks for each in stock.plan.declared.values()}

    @cached_property
    def states(self) -> dict[str, str]:
        """For each stock, and for the review, a hash of all that its exhibits are made from."""
        found = {}
        for stock in self.stocks:
            results = [(analysis.key, to_json(result)) for analysis, result in stock.fits()]
            earlier = {name: to_json(result) for name, result in stock.plan.earlier.items()}
            shared = [
                stock.plan.review.map.model_dump_json(),
                stock.plan.review.checksums,
                stock.plan.review.whole_book,
            ]
            identity = json.dumps([stock.plan.id, results, earlier, stock.plan.checksums, shared])
            found[stock.plan.id] = hashlib.sha256(identity.encode()).hexdigest()
        return found | {REVIEW: "".join(found.values()) + self.book.manuscript.model_dump_json()}

    def covers(self, wanted: tuple[str, ...], file: str, place: str = "") -> bool:
        """Whether any of these topics is in use."""
        known = (*TOPICS, *self.book.all_stocks)
        for topic in wanted:
            if topic not in known:
                raise InputError(
                    Problem(f"There is no topic or stock '{topic}'.", choose_from(topic, known), file, place)
                )
        return not self.topics.isdisjoint(wanted)

    def table_of_contents(self) -> str:
        """The book's _toc.yml, without the chapters that are left out."""
        kept = {name for chapter in self.book.chapters for name in (chapter.name, chapter.file)}

        def pruned(entry: Any) -> Any:
            if not isinstance(entry, dict):
                return entry
            if "file" in entry and entry["file"] not in kept:
                return None
            lists = {
                key: [each for each in map(pruned, items) if each]
                for key, items in entry.items()
                if isinstance(items, list)
            }
            if lists and not any(lists.values()) and not {"file", "root"} & set(entry):
                return None
            return {key: value for key, value in (entry | lists).items() if value != []}

        return yaml.safe_dump(pruned(self.book.contents))


def _warnings(stock: StockResults) -> dict[str, list[str]]:
    labels, by_analysis = Subject(stock).labels, stock.warnings()
    places = stock.places_of_warnings(stock.results)
    for warning in places if len(stock.plan.parts) == 1 else ():
        warned = [labels[name] for name, warnings in by_analysis.items() if warning in warnings]
        places[warning] = warned if len(warned) < len(labels) else []
    return places
