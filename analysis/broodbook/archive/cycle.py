"""One review cycle, from an archive or from the book at hand, in the form in which cycles are compared."""

import json
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from broodbook.errors import BroodbookError, InputError, Problem
from broodbook.inputs.bag import Bag
from broodbook.inputs.book import Book
from broodbook.methods.registry import METHODS
from broodbook.reviews.fits.analysis import Analysis
from broodbook.reviews.fits.archived_fits import FOLDER, ArchivedFits
from broodbook.reviews.fits.executor import Report, Workers, fit_missing
from broodbook.reviews.fits.result_json import from_json
from broodbook.reviews.fits.store import Store
from broodbook.reviews.plan import StockPlan, plan_book, plan_stock
from broodbook.reviews.stock import StockResults, results_json
from broodbook.reviews.variants import RETROSPECTIVE, SENSITIVITIES
from broodbook.statistics.result import Result


@dataclass(frozen=True)
class Cycle:
    plans: dict[str, StockPlan]
    stocks: dict[str, Any]
    """As in results.json."""
    fits: ArchivedFits | None = None
    """Those of an archive, while it is open."""

    @property
    def with_code(self) -> list[Analysis]:
        """The analyses that could be fitted only by running a file of the cycle's own."""
        return [each for plan in self.plans.values() for each in plan.everything if each.code]

    def results(self, stock: str) -> dict[str, Result]:
        stored = self.stocks[stock]
        varied = {
            f"{kind}.{name}": each["result"]
            for kind in (SENSITIVITIES, RETROSPECTIVE)
            for name, each in stored.get(kind, {}).items()
        }
        return {name: from_json(each) for name, each in (stored["analyses"] | varied).items()}


def require_whole(bag: Bag) -> None:
    if faults := bag.faults():
        raise BroodbookError(
            "\n".join([f"{bag.shown_as} is not as it was archived:", *(f"  {each}" for each in faults)])
        )
    bag.require_format()


def analyses_with_code(bag: Bag) -> list[str]:
    """As its results tell, without planning its stocks. A later version may have methods that this one lacks."""
    cycle, running = Cycle({}, bag.results()), [name for name, each in METHODS.items() if each.estimator.with_code]
    return [
        f"{stock}/{name}"
        for stock in cycle.stocks
        for name, result in cycle.results(stock).items()
        if result.method in running
    ]


@contextmanager
def archived(bag: Bag) -> Iterator[Cycle]:
    """Only its settings and tables are read. Its chapters are never opened, and its model files are never run."""
    require_whole(bag)
    stocks = bag.results()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        root = Path(folder).resolve()
        bag.unpack_book(root)
        files = {path.parent.name: path for path in root.glob("data/*/stock.yml")}
        if set(files) != set(stocks):
            raise InputError(
                Problem("Its results and its data are of different stocks.", "Use another copy.", bag.shown_as)
            )
        yield Cycle(
            {id_: plan_stock(files[id_], f"{bag.shown_as}/data/{id_}/stock.yml", within=root) for id_ in stocks},
            stocks,
            ArchivedFits(root / FOLDER),
        )


def fitted(plans: list[StockPlan], store: Store, report: Report, workers: Workers) -> Cycle:
    fit_missing((analysis for plan in plans for analysis in plan.everything), store, report, workers)
    stocks = results_json(StockResults.load(plan, store) for plan in plans)["stocks"]
    return Cycle({plan.id: plan for plan in plans}, json.loads(json.dumps(stocks)))


def present(book: Book, report: Report, workers: Workers) -> Cycle:
    return fitted(plan_book(book), Store.of_book(book.root), report, workers)
