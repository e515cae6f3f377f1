"""What a chapter calls. With `fit`, `model` and the errors, this is the whole public library."""

import os
import sys
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from broodbook.errors import BroodbookError, InputError, Problem, choose_from
from broodbook.exhibits import formats
from broodbook.exhibits.exhibit import BUILDING, Figure, Table, Text
from broodbook.exhibits.markup import ALL_STOCKS, TRACE, escape
from broodbook.inputs.book import Book, find_book
from broodbook.methods.subject import Subject
from broodbook.reviews.book import load_book
from broodbook.reviews.exhibits import catalog
from broodbook.reviews.exhibits.selection import StockSubject, make_exhibit
from broodbook.reviews.exhibits.sources import data_table
from broodbook.reviews.expressions import Expression, ExpressionError, Year
from broodbook.reviews.stock import StockResults
from broodbook.statistics.result import Result

Found = TypeVar("Found")
STYLES: dict[str, formats.Format] = {
    "count": formats.count,
    "decimal": formats.fixed,
    "percent": formats.percent,
    "significant": formats.significant,
}


class Stock:
    """One stock's results, as tables, figures, sentences and numbers. Get one from `broodbook.stock`.

    An exhibit shows the analyses named. With none named, it shows all that it can compare, or else the one
    that the goal rests on. `goal` names one of a stock's several goals, or a district, a brood line or both.
    """

    def __init__(self, results: StockResults) -> None:
        self._stock = results

    def table(self, name: str, *analyses: str, goal: str | None = None) -> Table:
        """A table of results, or one that stock.yml declares under `tables`."""
        declared = self._stock.plan.tables
        _pick("table", name, catalog.TABLES | declared)
        if name in declared:
            return replace(
                data_table(StockSubject(self._stock), name), name=self._label(name, (), None), trace=self._stock.plan.id
            )
        table = make_exhibit(self._stock, catalog.TABLES[name], name, analyses, goal)
        return replace(table, name=self._label(name, analyses, goal))

    def figure(self, name: str, *analyses: str, goal: str | None = None) -> Figure:
        _pick("figure", name, catalog.FIGURES | catalog.STOCK_FIGURES)
        if name in catalog.STOCK_FIGURES:
            if analyses or goal:
                raise InputError(Problem(f"'{name}' is of the whole stock.", "Name no analysis or goal."))
            figure = catalog.STOCK_FIGURES[name](self._stock)
            return replace(figure, name=self._label(name, (), None), trace=self._stock.plan.id)
        figure = make_exhibit(self._stock, catalog.FIGURES[name], name, analyses, goal)
        shared = name in catalog.TABLES  # the table of that name has the plain label
        return replace(figure, name=self._label(f"{name}-figure" if shared else name, analyses, goal))

    def text(self, name: str, *analyses: str, goal: str | None = None) -> Text:
        """Generated sentences."""
        return make_exhibit(self._stock, _pick("text", name, catalog.TEXTS), name, analyses, goal)

    def value(self, expression: str, style: str | None = None) -> Text:
        """A number for a sentence, such as "full.s_msy" or "mean(full.harvest_rate[2009:2018])"."""
        try:
            parsed = Expression(expression)
            number = parsed.evaluate(self._stock.quantities)
        except ExpressionError as error:
            raise InputError(Problem(str(error), "")) from error
        owners = {name.split(".")[0] for name in parsed.names} & set(self._stock.results)
        trace = Subject(self._stock, tuple(owners)).trace
        shown = (_pick("style", style, STYLES) if style else self._usual_format(number, parsed.names, expression))(
            number
        )
        return Text(f"[{shown}]({TRACE}:{trace})" if parsed.names else shown)

    def claim(self, name: str) -> Text:
        """The words of a claim in stock.yml. Raises BroodbookError if its condition is false."""
        declared = _pick("claim", name, self._stock.plan.settings.claims)
        if verdict := self._stock.false_claim(name):
            raise BroodbookError(verdict)
        return Text(escape(declared.text))

    def result(self, analysis: str) -> Result:
        return _pick("analysis", analysis, self._stock.results)

    def _usual_format(self, number: float, names: list[str], expression: str) -> formats.Format:
        if isinstance(number, int):
            return formats.year if isinstance(number, Year) else formats.count
        if names == [expression.strip()]:
            owner, name, *_ = names[0].split(".")
            result = self._stock.results[owner]
            return self._stock.method_of(result).wording.prose_format(result, name)
        return formats.count if number.is_integer() else formats.significant  # a count as reported is not rounded

    def _label(self, name: str, analyses: tuple[str, ...], goal: str | None) -> str:
        names = [each.name for each in self._stock.goals]
        which = [f"goal-{names.index(goal) + 1}" if goal in names else goal] if goal else []
        return "-".join([self._stock.plan.id, name, *analyses, *which])


class Review:
    """All the stocks of the manuscript together. Get one from `broodbook.review`."""

    def __init__(self, stocks: list[StockResults], book: Book) -> None:
        self._stocks, self._key_words = stocks, book.manuscript.key_words

    def table(self, name: str) -> Table:
        return replace(
            _pick("table", name, catalog.REVIEW_TABLES)(self._stocks), name=f"review-{name}", trace=ALL_STOCKS
        )

    def figure(self, name: str) -> Figure:
        figure = _pick("figure", name, catalog.REVIEW_FIGURES)(self._stocks)
        label = f"review-{name}-figure" if name in catalog.REVIEW_TABLES else f"review-{name}"
        return replace(figure, name=label, trace=ALL_STOCKS)

    def text(self, name: str) -> Text:
        text = _pick("text", name, catalog.REVIEW_TEXTS)(self._stocks)
        return Text(", ".join([text.markup, *map(escape, self._key_words)])) if name == "key-words" else text


def stock(stock_id: str) -> Stock:
    """Open a stock of the book that holds the working directory. Fits whatever is not yet stored."""
    return Stock(_load(find_book(Path.cwd()).only([stock_id]))[0])


def review() -> Review:
    """Open all the stocks that the manuscript covers. Fits whatever is not yet stored."""
    building = os.environ.get(BUILDING)
    book = find_book(Path.cwd()).only(building.split(",") if building else [])
    return Review(_load(book), book)


def _load(book: Book) -> list[StockResults]:
    return load_book(book, lambda message: print(message, file=sys.stderr))


def _pick(what: str, name: str, choices: Mapping[str, Found]) -> Found:
    if name not in choices:
        raise InputError(Problem(f"There is no {what} '{name}'.", choose_from(name, choices)))
    return choices[name]
