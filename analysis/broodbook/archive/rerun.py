"""Fits an archive's data again, and compares what comes out with what it holds."""

import math
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from broodbook.archive.consistency import inconsistencies, same_cell, same_cells
from broodbook.archive.cycle import archived, fitted
from broodbook.inputs.bag import Bag
from broodbook.methods.registry import METHODS
from broodbook.reviews.fits.archived_fits import ArchivedFits
from broodbook.reviews.fits.executor import Report, Workers
from broodbook.reviews.fits.store import Store
from broodbook.reviews.plan import StockPlan
from broodbook.statistics.monte_carlo import STANDARD_ERRORS, error_of_difference, within, yearly_error
from broodbook.statistics.result import Estimate, Result

# These follow from the draws, but have no interval to take an error from.
UNCOMPARED = ("failed_broods", "failed_large_broods", "contrast", "elpd_loo", "p_loo", "elpd", "pareto_k", "observed")
TAIL = 0.025
GOAL_KEYS = ("type", "current", "proposed", "recommended", "action")


class Rerun(NamedTuple):
    fitted: int
    faults: list[str]
    remarks: list[str]
    """The goals that moved only as far as sampling moves them."""
    unfitted: list[str]
    """The analyses whose code was not run."""


def rerun(bag: Bag, report: Report, workers: Workers, run_code: bool = False) -> Rerun:
    """Without `run_code`, the archived fit of an analysis with a model file stands in for a new one."""
    with archived(bag) as old, tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        assert old.fits
        faults = [each for id_, plan in old.plans.items() for each in inconsistencies(plan, old.stocks[id_], old.fits)]
        store, unfitted = Store(Path(folder)), [] if run_code else old.with_code
        store.hold({each.key: old.fits.named(each.title) for each in unfitted})
        _rerun_tests(list(old.plans.values()), old.fits, store)
        new = fitted(list(old.plans.values()), store, report, workers)
        for analysis in (each for plan in old.plans.values() for each in plan.everything):
            bounds = moved_bounds(old.fits.named(analysis.title), store.result(analysis))
            faults += [f"{analysis.title}: {each}" for each in bounds]
    count, remarks = 0, list[str]()
    for stock in old.stocks:
        before, after = old.results(stock), new.results(stock)
        count += len(after)
        for name in dict.fromkeys([*before, *after]):
            found = (
                disagreements(before[name], after[name])
                if name in before and name in after
                else ["it is in only one of them"]
            )
            faults += [f"{stock}/{name}: {each}" for each in found]
        goals = {goal["name"]: goal for goal in new.stocks[stock]["goals"]}
        for goal in old.stocks[stock]["goals"]:
            again, sampled = goals.get(goal["name"], {}), before[goal["analysis"]].diagnostics
            moved = [
                f"{stock}: {key} was {goal[key]}, and is now {again.get(key)}"
                for key in GOAL_KEYS
                if goal[key] != again.get(key)
            ]
            (remarks if sampled and again else faults).extend(moved)
    return Rerun(count - len(unfitted), faults, remarks, [each.title for each in unfitted])


def _rerun_tests(plans: list[StockPlan], fits: ArchivedFits, store: Store) -> None:
    """A test of a goal is rerun on the archive's own draws, and so must agree exactly. Its curve is checked apart."""
    for test in (each for plan in plans for each in plan.everything if each.from_feeds):
        store.save(test.key, test.run(fetch=lambda feed: fits.named(feed.title)))


def disagreements(old: Result, new: Result) -> Iterator[str]:
    """Sampled medians may differ by their Monte Carlo error; all else, bounds and tables too, only by rounding."""
    sampled = bool(old.diagnostics)
    skipped = METHODS[new.method].estimator.unrepeatable.union(UNCOMPARED if sampled else ())
    for name, estimate in old.estimates.items():
        if name not in skipped:
            error = error_of_difference(name, old, new) or _loose_error(estimate, sampled)
            yield from _compare(name, estimate, new.estimates.get(name), error, sampled)
    for name, rows in old.series.items():
        for year, estimate in rows.items() if name.partition(".")[0] not in skipped else ():
            again = new.series.get(name, {}).get(year)
            yield from _compare(f"{name} of {year}", estimate, again, _loose_error(estimate, sampled), sampled)
    for name, columns in old.tables.items() if not sampled else ():
        for column, cells in columns.items() if name not in skipped else ():
            others = new.tables.get(name, {}).get(column, [])
            if not same_cells(cells, others):
                yield f"column '{column}' of the table '{name}' differs"


def moved_bounds(old: Result, new: Result) -> Iterator[str]:
    """A bound is judged by the share of the new draws that lie below it, which long tails cannot upset."""
    if not (old.diagnostics and new.diagnostics):
        return
    sizes = [min(each["tail_ess"] for each in result.diagnostics["parameters"].values()) for result in (old, new)]
    allowed = STANDARD_ERRORS * math.sqrt(TAIL * (1 - TAIL) * sum(1 / size for size in sizes))
    for name, draws in (new.draws | METHODS[new.method].estimator.curves(new).reference_points()).items():
        was = old.estimates.get(name, Estimate(0))
        for side, bound, level in (("lower", was.lower, TAIL), ("upper", was.upper, 1 - TAIL)):
            if bound is not None and not (draws < bound).mean() - allowed <= level <= (draws <= bound).mean() + allowed:
                yield f"the {side} bound of {name} was {bound:.8g}, and is now {getattr(new.estimates[name], side):.8g}"


def _loose_error(estimate: Estimate, sampled: bool) -> float:
    return math.sqrt(2) * yearly_error(estimate) if sampled else 0


def _compare(name: str, old: Estimate, new: Estimate | None, error: float, sampled: bool) -> Iterator[str]:
    if new is None:
        yield f"{name} is no longer computed"
    elif not within(old.value, new.value, error=error):
        allowed = f" (Monte Carlo error {error:.3g})" if error else ""
        yield f"{name} was {old.value:.8g}, and is now {new.value:.8g}{allowed}"
    elif not sampled and not (same_cell(old.lower, new.lower) and same_cell(old.upper, new.upper)):
        yield f"the interval of {name} was {old.lower} to {old.upper}, and is now {new.lower} to {new.upper}"
