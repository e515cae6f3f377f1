"""Sets published values beside the recomputed ones. Nothing else reads them."""

import math
from dataclasses import dataclass

from broodbook.inputs.published import Published
from broodbook.methods.profiles import performance
from broodbook.methods.result import Estimate, Result
from broodbook.methods.spawner_recruit import curves_of
from broodbook.results.stock import StockResults


@dataclass(frozen=True)
class Comparison:
    published: Published
    recomputed: Estimate
    yearly: bool

    @property
    def relative_difference(self) -> float:
        """NaN if the published value is zero."""
        return self.recomputed.value / self.published.value - 1 if self.published.value else math.nan


def compare(stock: StockResults) -> list[Comparison]:
    """Every published value that has a counterpart in today's results."""
    found = []
    for published in stock.plan.published:
        result = stock.results.get(published.analysis)
        if result and (recomputed := _counterpart(published, result)):
            found.append(Comparison(published, recomputed, yearly=published.quantity in result.series))
    return found


def _counterpart(published: Published, result: Result) -> Estimate | None:
    name, at = published.quantity, published.at
    if at is None:
        return result.estimates.get(name)
    if name in result.series:
        return result.series[name].get(at)
    if name in result.tables.get("profiles", {}):
        return Estimate(performance(curves_of(result), at)[name])
    if name in (bins := result.tables.get("bins", {})) and at in bins["lower"]:
        value = bins[name][bins["lower"].index(at)]
        return None if value is None else Estimate(value)
    return None
