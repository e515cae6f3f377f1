"""Checks and fits a whole book."""

from collections.abc import Callable, Mapping

from broodbook.errors import first_few
from broodbook.inputs.book import Book
from broodbook.inputs.settings.parts import located
from broodbook.inputs.settings.positions import Position
from broodbook.reviews.fits.archived_fits import FOLDER
from broodbook.reviews.fits.executor import LOCAL, Report, Workers, fit_missing
from broodbook.reviews.fits.store import Store
from broodbook.reviews.plan import StockPlan, plan_book
from broodbook.reviews.stock import StockResults, check_claims
from broodbook.reviews.variants import new_warnings


def check_book(book: Book, passed_over: Mapping[str, Position | None] = {}) -> list[StockResults]:
    """Check the data, the settings and every claim that needs no new sampling."""
    store = Store.of_book(book.root)
    stocks = [StockResults.at_hand(plan, store) for plan in plan_book(book, passed_over)]
    check_claims(stocks)
    return stocks


def load_book(book: Book, report: Callable[[str], None] = lambda _: None) -> list[StockResults]:
    """The stored results. Whatever is not yet stored is fitted here."""
    store = Store.of_book(book.root)
    return [StockResults.load(plan, store, report) for plan in plan_book(book)]


def fit_book(book: Book, report: Report, workers: Workers = LOCAL) -> list[StockResults]:
    """Check the book, fit what is stale, report what is doubtful, and check the remaining claims."""
    store, plans = Store.of_book(book.root), plan_book(book)
    analyses = [analysis for plan in plans for analysis in plan.everything]
    _report_reading(plans, store, report)
    fit_missing((each for each in analyses if not each.slow), store, report)
    if workers.scheduler or any(store.find(each) is None for each in analyses):
        check_claims(StockResults.at_hand(plan, store) for plan in plans)  # before the wait, as far as they can be
        fit_missing(analyses, store, report, workers)
    stocks = [StockResults.load(plan, store) for plan in plans]
    if book.stocks == book.all_stocks:
        store.prune({each.key for each in analyses})
    for stock in stocks:
        report_warnings(stock, report)
    check_claims(stocks)
    return stocks


def _report_reading(plans: list[StockPlan], store: Store, report: Report) -> None:
    """Why any method was chosen, and what was assumed of the files that are new or changed."""
    for plan in plans:
        for analysis in (each for each in plan.analyses.values() if each.choice):
            report(analysis.title, analysis.choice)
        new = (each for each in plan.analyses.values() if store.find(each) is None)
        for note in dict.fromkeys(note for each in new for note in each.notes if "Took column" not in note):
            report(plan.id, note)
    if store.archived and store.archived.index:
        analyses = [each for plan in plans for each in plan.everything]
        others = [each.title for each in analyses if not store.archived.name_of(each)]
        if kept := len(analyses) - len(others):
            report(FOLDER, f"{kept} fits are the archive's own. To fit them afresh, delete this folder.")
        if others:
            report(FOLDER, f"These have other files or settings, and do not take its fits: {first_few(others)}.")


def report_warnings(stock: StockResults, report: Report) -> None:
    for doubt in stock.plan.source.doubts:
        report(stock.plan.id, f"WARNING: {doubt}")
    for name, written in stock.plan.settings.analyses.items():
        copies = [part.own(name) for part in stock.plan.parts]
        for warning, places in stock.places_of_warnings(copies).items():
            report(f"{stock.plan.id}/{name}", f"WARNING: {located(warning, places)}")
        analyses = [stock.plan.analyses[copy].as_declared(written) for copy in copies]
        for warning in dict.fromkeys(warning for each in analyses for warning in each.idle_warnings):
            report(f"{stock.plan.id}/{name}", f"WARNING: {warning}")
    for each in stock.variants:
        for warning in new_warnings(each.result, stock.results[each.variant.base]):
            report(each.variant.analysis.title, f"WARNING: {warning}")
