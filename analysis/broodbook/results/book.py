"""Checks and fits a whole book."""

from broodbook.inputs.book import Book
from broodbook.results.executor import Report, fit_missing
from broodbook.results.plan import plan_book
from broodbook.results.stock import StockResults, check_claims, located
from broodbook.results.store import Store


def check_book(book: Book) -> list[StockResults]:
    """Check the data, the settings and every claim that needs no new sampling."""
    store = Store.of_book(book.root)
    stocks = [StockResults.at_hand(plan, store) for plan in plan_book(book)]
    check_claims(stocks)
    return stocks


def fit_book(book: Book, report: Report, jobs: int | None = None) -> list[StockResults]:
    """Check the book, fit what is stale, report what is doubtful, and check the remaining claims."""
    store = Store.of_book(book.root)
    plans = [stock.plan for stock in check_book(book)]
    for analysis in (each for plan in plans for each in plan.analyses.values() if each.choice):
        report(analysis.title, analysis.choice)
    new = (each for plan in plans for each in plan.analyses.values() if not store.has(each.key))
    for id_, note in dict.fromkeys((each.title.partition("/")[0], note) for each in new for note in each.notes):
        if "Took column" not in note:
            report(id_, note)
    fit_missing((analysis for plan in plans for analysis in plan.analyses.values()), store, report, jobs)
    stocks = [StockResults.load(plan, store) for plan in plans]
    for stock in stocks:
        report_warnings(stock, report)
    check_claims(stocks)
    return stocks


def report_warnings(stock: StockResults, report: Report) -> None:
    for name in stock.plan.settings.analyses:
        copies = [part.own(name) for part in stock.plan.parts]
        for warning, places in stock.places_of_warnings(copies).items():
            report(f"{stock.plan.id}/{name}", f"WARNING: {located(warning, places)}")
