"""What was found for one goal. The abstract and the Discussion are written from this, and judge nothing themselves."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple, Self

from broodbook.inputs.settings.goals import Range
from broodbook.methods.findings import Fit, Information, PoorRun, Precision, Productivity, cautions
from broodbook.methods.subject import Stock, Subject, years_of
from broodbook.reviews.stock import StockResults
from broodbook.reviews.variants import RETROSPECTIVE, is_idle
from broodbook.statistics.goal import Goal
from broodbook.statistics.monte_carlo import has_failed, is_noise
from broodbook.statistics.result import Result

RECENT_YEARS = 10
FEWEST_TO_JUDGE = 3
NEARLY_ALL = 0.8
NOTABLE_SHIFT = 0.2
NOTABLE_RISK = 0.25
MOST = 0.6
SLIGHT = 0.05
FEWEST_YIELDS, FAR_UNDER = 10, 2 / 3
LONG_GAP = 10
UNLIKE = 1.5
"""The ratio at which the means of two periods are worth telling apart."""


class Alternative(NamedTuple):
    """The goal's analysis, done another way."""

    label: str
    drops_years: bool
    """Whether it is a step of a retrospective, whose label is its last year."""
    shift: float | None
    """In S_MSY, or else in whichever of the rule's bounds moves most, as a share. None if it gives no answer."""
    proposed: Range | None
    result: Result
    only_years: bool
    """Whether nothing is changed but the years that are used."""
    performance: dict[str, dict[str, float]]
    """Of each recommended bound."""


@dataclass(frozen=True)
class Sensitivity:
    """Which of the alternatives that were tried moves the answer."""

    tried: tuple[Alternative, ...]

    @property
    def without_answer(self) -> list[Alternative]:
        return [each for each in self.tried if each.shift is None]

    @property
    def largest(self) -> Alternative:
        return max(self.tried, key=lambda each: abs(each.shift or 0))

    @property
    def matters(self) -> bool:
        return bool(self.without_answer) or abs(self.largest.shift or 0) >= NOTABLE_SHIFT


@dataclass(frozen=True)
class Record:
    """How the last escapements stand against the goals."""

    years: tuple[int, ...]
    judged: tuple[int, ...]
    """Those of the years that had a goal in force."""
    missed: tuple[int, ...]
    meets_screen: bool
    below: dict[str, int]
    """By range, the years that fell short of it."""
    above: dict[str, int]

    @classmethod
    def of(cls, goal: Goal) -> Self:
        years = tuple(sorted(goal.escapement)[-RECENT_YEARS:])
        judged = tuple(year for year in years if year in goal.standing)
        missed = tuple(year for year in judged if goal.standing[year] == "below")
        below, above = (
            {layer: len(set(found[side]) & set(years)) for layer, found in goal.years.items()}
            for side in ("below", "above")
        )
        meets_screen = bool(goal.concern and goal.concern.status == "met")
        return cls(years, judged, missed, meets_screen, below, above)

    @property
    def can_judge(self) -> bool:
        return len(self.judged) >= FEWEST_TO_JUDGE

    @property
    def misses_end_it(self) -> bool:
        """Whether the misses are the last of the years that were judged, and those the last on record."""
        return self.missed == self.years[-len(self.missed) :]

    @property
    def often_short(self) -> bool:
        """Of the recommended lower bound, whichever goal was in force."""
        return len(self.years) >= FEWEST_TO_JUDGE and 2 * self.below.get("recommended", 0) >= len(self.years)

    @property
    def often_missed(self) -> bool:
        return self.meets_screen or (self.can_judge and 2 * len(self.missed) >= len(self.judged))


class Simulated(NamedTuple):
    """What a closed-loop test gave for one range."""

    catch: float
    closed: float
    average: str
    """'mean', or 'median' where a few futures make the mean misleading."""


@dataclass(frozen=True)
class Findings:
    goal: Goal
    analysis: str
    """That of today's data."""
    result: Result
    information: Information
    precision: Precision | None
    fit: Fit | None
    productivity: Productivity | None
    sensitivity: Sensitivity | None
    record: Record
    simulated: dict[str, Simulated]
    """By range."""
    poor_run: PoorRun | None
    warnings: tuple[str, ...]
    """The reasons for caution."""

    @classmethod
    def of(cls, stock: StockResults, goal: Goal) -> Self:
        result = stock.results[goal.today]
        precision, tried = Precision.of(result), tuple(_alternatives(stock, goal))
        return cls(
            goal=goal,
            analysis=goal.today,
            result=result,
            information=Information.of(result),
            precision=precision,
            fit=Fit.of(result) if precision else None,
            productivity=_productivity(stock, goal),
            sensitivity=Sensitivity(tried) if tried else None,
            record=Record.of(goal),
            simulated=_simulated(stock, goal),
            poor_run=PoorRun.of(result),
            warnings=tuple(cautions_of(stock, goal)),
        )

    @property
    def warned(self) -> bool:
        return bool(self.warnings)

    @property
    def is_provisional(self) -> bool:
        return bool(self.precision and cautions(self.result, self.result.warnings))

    @property
    def leans_on_prior(self) -> bool:
        return any("lean on the prior" in warning for warning in self.result.warnings)

    @property
    def periods(self) -> list[dict[int, float]]:
        """The escapements before and after the record's longest gap, if that is long and they are unlike."""
        fish = self.goal.escapement
        gap, last = max(((after - year - 1, year) for year, after in pairwise(sorted(fish))), default=(0, 0))
        sides = [{year: fish[year] for year in fish if (year > last) == is_later} for is_later in (False, True)]
        is_split = gap >= LONG_GAP and min(map(len, sides)) >= FEWEST_TO_JUDGE
        return sides if is_split and _are_unlike(*(fmean(side.values()) for side in sides)) else []

    @property
    def untried_years(self) -> list[int]:
        """Those since a curve's last brood whose escapements are above any that it was fitted to."""
        if not self.precision or self.leaves_out_years or not (broods := self.result.series.get("residual")):
            return []
        fitted = [each.value for year, each in self.result.series.get("escapement", {}).items() if year in broods]
        most = (1 + SLIGHT) * max(fitted + [self.goal.escapement.get(year, 0) for year in broods])
        return [year for year, fish in sorted(self.goal.escapement.items()) if year > max(broods) and fish > most]

    @property
    def is_below_the_record(self) -> bool:
        """Whether a new or reduced lower bound is well under every escapement on record."""
        if not self.goal.recommended or (self.goal.current and not self.lowers_goal):
            return False
        return self.goal.recommended[0] < (1 - NOTABLE_SHIFT) * min(self.goal.escapement.values())

    @property
    def yields_short_of_the_curve(self) -> list[float]:
        """Of the broods from within the recommended range, if their mean is far under the curve's at both bounds."""
        lower, upper = self.goal.recommended or (0, None)
        expected = [self.measured("recommended", side, "yield") for side in ("lower", "upper")]
        if not (self.precision and upper and all(expected)):
            return []
        yields, fish = self.result.series.get("yield", {}), self.goal.escapement
        seen = [each.value for year, each in yields.items() if year in fish and lower <= fish[year] <= upper]
        least = min(each or 0 for each in expected)
        return seen if len(seen) >= FEWEST_YIELDS and least > 0 and fmean(seen) < FAR_UNDER * least else []

    @property
    def change_is_within_doubt(self) -> bool:
        """Whether both bounds move little, and S_MSY is not closely known."""
        old, new = self.goal.current, self.goal.recommended
        if not (old and new and self.precision and self.precision.grade in ("roughly", "poorly")):
            return False
        return all(was and now and abs(now / was - 1) < NOTABLE_SHIFT for was, now in zip(old, new, strict=True))

    def returns_apart(self, alternative: Alternative) -> tuple[float, float] | None:
        """Mean recruits of the broods that an alternative keeps and of those that it leaves out, if they are unlike."""
        recruits, kept = self.result.series.get("recruits", {}), alternative.result.series.get("yield", {})
        broods = [year for year in self.result.series.get("yield", ()) if year in recruits]
        sides = [[recruits[year].value for year in broods if (year in kept) == keeps] for keeps in (True, False)]
        if not alternative.only_years or min(map(len, sides)) < FEWEST_TO_JUDGE:
            return None
        means = fmean(sides[0]), fmean(sides[1])
        return means if _are_unlike(*means) else None

    @property
    def leaves_out_years(self) -> bool:
        """Whether the setting `years` keeps some of the escapements on record out of the analysis."""
        first, last = self.result.settings.get("years") or (None, None)
        return any(not (first or year) <= year <= (last or year) for year in self.goal.escapement)

    @property
    def is_cut_short(self) -> bool:
        """Whether the analysis has few years by choice, and not for want of them."""
        return self.information.is_short and self.leaves_out_years

    @property
    def lacks_harvest_rate(self) -> bool:
        """For an analysis that holds only at some harvest rates."""
        return "applicable" in self.result.estimates and "harvest_rate" not in self.result.estimates

    @property
    def method_is_unsuited(self) -> bool:
        """Whether the analysis gives a range, although its method is advised against for such a stock."""
        applicable = self.result.estimates.get("applicable")
        return bool(applicable and not applicable.value and not self.result.objection)

    @property
    def is_weak(self) -> bool:
        """Whether the evidence for the range is weaker than its method would usually give."""
        poorly_known = self.precision and self.precision.grade == "poorly"
        moves = self.sensitivity and self.sensitivity.matters
        in_doubt = self.curve_failed or self.is_provisional or self.method_is_unsuited
        return bool(poorly_known or moves or in_doubt or self.range_is_unplaced or self.has_no_news)

    @property
    def range_is_unplaced(self) -> bool:
        """Whether yields are compared without a curve, and the rule itself doubts the range that it gives."""
        return bool(self.information.has_returns and not self.precision and self.goal.proposed and self.goal.caveat)

    @property
    def has_no_news(self) -> bool:
        """Whether a goal is changed on escapements alone, all of which came before it was set."""
        is_old = self.changes_range and max(self.goal.escapement) < self.goal.history[-1].since
        return is_old and not self.information.has_returns

    @property
    def is_rechecked(self) -> bool:
        """Whether the goal is carried over, and the analysis that set it has been repeated with later years."""
        return bool(self.goal.carried_over and self.analysis != self.goal.analysis and not self.method_is_unsuited)

    @property
    def outdated(self) -> Range | None:
        """What the rule gives from today's data, if its lower bound is far from that of a goal that is carried over."""
        today, kept = self.goal.proposed_by.get(self.analysis), self.goal.recommended
        is_far = today and kept and abs(today[0] / kept[0] - 1) >= NOTABLE_SHIFT
        return today if is_far and self.is_rechecked else None

    @property
    def still_fits(self) -> bool:
        return bool(self.is_rechecked and self.goal.proposed_by.get(self.analysis) and not self.outdated)

    @property
    def out_of_reach(self) -> int:
        """The escapements on record below a new or changed goal, if nearly all are; else 0."""
        if not self.goal.recommended or self.goal.recommended == self.goal.current:
            return 0
        short = len(self.goal.years["recommended"]["below"])
        return short if short >= max(NEARLY_ALL * len(self.goal.escapement), FEWEST_TO_JUDGE) else 0

    @property
    def overshot(self) -> int:
        """The escapements on record above a new or reduced upper bound, if most are; else 0."""
        if not self.goal.recommended or not (self.gains_upper_bound or self.bound_moves(1) < 0):
            return 0
        above = len(self.goal.years["recommended"]["above"])
        return above if above >= max(MOST * len(self.goal.escapement), FEWEST_TO_JUDGE) else 0

    @property
    def gains_upper_bound(self) -> bool:
        old, new = self.goal.current, self.goal.recommended
        return bool(new and new[1] and not (old and old[1]))

    @property
    def loses_upper_bound(self) -> bool:
        old, new = self.goal.current, self.goal.recommended
        return bool(old and old[1] and new and not new[1])

    @property
    def is_a_weak_alarm(self) -> bool:
        return (self.measured("recommended", "lower", "unneeded_action") or 0) >= NOTABLE_RISK

    def bound_moves(self, side: int) -> int:
        """Of the lower (0) or upper (1) bound: 1 if raised and -1 if reduced; 0 if new, dropped or much the same."""
        old, new = (bounds and bounds[side] for bounds in (self.goal.current, self.goal.recommended))
        return (new > (1 + SLIGHT) * old) - (new < (1 - SLIGHT) * old) if old and new else 0

    @property
    def lowers_goal(self) -> bool:
        return bool(self.goal.current and self.goal.recommended and self.goal.recommended[0] < self.goal.current[0])

    @property
    def lowered_despite_concern(self) -> bool:
        return self.lowers_goal and self.record.meets_screen

    @property
    def unconverged(self) -> bool:
        return has_failed(self.result.diagnostics)

    @property
    def curve_failed(self) -> bool:
        """Whether a curve was fitted, and gave no S_MSY that can be used."""
        return "residual" in self.result.series and not self.precision

    @property
    def changes_range(self) -> bool:
        return bool(self.goal.current and self.goal.recommended and self.goal.current != self.goal.recommended)

    def measured(self, layer: str, place: str, name: str) -> float | None:
        """Something that the analysis measures of a range, unless the analysis cannot be used."""
        if self.curve_failed or self.result.objection:
            return None
        return self.goal.performance[self.analysis].get(layer, {}).get(place, {}).get(name)

    @property
    def overfishing(self) -> float | None:
        """The chance that the recommended lower bound gives under 70% of MSY for lack of spawners, if it is large."""
        chance = self.measured("recommended", "lower", "overfishing_70")
        return chance if chance and chance >= NOTABLE_RISK else None


def findings_of(stock: StockResults) -> list[Findings]:
    """For each goal but those that are only offered as alternatives to another."""
    goals = [goal for goal in stock.goals if not goal.alternative] or stock.goals
    return [Findings.of(stock, goal) for goal in goals]


def cautions_of(stock: Stock, goal: Goal) -> list[str]:
    return cautions(stock.results[goal.analysis], stock.warnings().get(goal.analysis, []))


def changes_only_years(result: Result, base: Result) -> bool:
    """Whether it is the same analysis of fewer years."""
    is_alike = result.method == base.method and result.settings | {"years": None} == base.settings | {"years": None}
    return is_alike and years_of(result) != years_of(base) and set(result.years) <= set(base.years)


def _are_unlike(one: float, other: float) -> bool:
    return max(one, other) >= UNLIKE * min(one, other)


def _productivity(stock: StockResults, goal: Goal) -> Productivity | None:
    """An analysis that lets productivity change is the better judge of it, even if the goal rests on another."""
    names = dict.fromkeys([goal.today, *goal.performance])
    found = {name: each for name in names if (each := Productivity.of(stock.results[name]))}
    return next((each for each in found.values() if each.was_modeled), found.get(goal.today))


def _alternatives(stock: StockResults, goal: Goal) -> Iterator[Alternative]:
    """The sensitivities and retrospective of the analysis, and the other analyses that the goal's rule can read."""
    base, base_range = stock.results[goal.today], goal.proposed_by.get(goal.today)
    precision = Precision.of(base)
    if not precision and ("residual" in base.series or not base_range):
        return

    def shift(result: Result, proposed: Range | None) -> float | None:
        if precision and "residual" in result.series:
            if not (other := Precision.of(result)):
                return None
            return 0 if is_noise("s_msy", base, result) else other.s_msy.value / precision.s_msy.value - 1
        if not (proposed and base_range):
            return None
        return max((new / old - 1 for old, new in zip(base_range, proposed, strict=True) if old and new), key=abs)

    def alternative(
        label: str, result: Result, proposed: Range | None, measured: dict[str, dict[str, float]], drops_years: bool
    ) -> Alternative:
        only_years = changes_only_years(result, base)
        return Alternative(label, drops_years, shift(result, proposed), proposed, result, only_years, measured)

    for each in stock.variants:
        comparable = stock.method_of(each.result).estimator.serves(goal.rule) or "residual" in each.result.series
        if each.variant.base == goal.today and comparable and not is_idle(each.result, base):
            drops_years = each.variant.kind == RETROSPECTIVE
            yield alternative(each.variant.label, each.result, each.proposed, each.performance, drops_years)
    labels = Subject(stock).labels
    for name, proposed in goal.proposed_by.items():
        if name not in (goal.analysis, goal.today) and not is_idle(stock.results[name], base):
            measured = goal.performance.get(name, {}).get("recommended", {})
            yield alternative(labels[name], stock.results[name], proposed, measured, False)


def _simulated(stock: StockResults, goal: Goal) -> dict[str, Simulated]:
    """From the first closed-loop test of these fish that managed for the recommended range."""
    females = stock.plan.declared[goal.analysis].settings.counts_females
    for name, result in stock.results.items():
        same_fish = stock.plan.declared[name].part == goal.part and ("female_share" in result.estimates) == females
        if not (stock.method_of(result).estimator.test and same_fish):
            continue
        table = result.tables["policies"]
        rows = zip(table["policy"], table["lower"], table["upper"], table["max_harvest_rate"], strict=True)
        policies = {(lower, upper): policy for policy, lower, upper, most in rows if most == 1}
        catch, average = ("median_catch", "median") if result.tables["simulation"]["lopsided"][0] else ("catch", "mean")
        e = {name: estimate.value for name, estimate in result.estimates.items()}
        found = {
            layer: Simulated(e[f"{catch}.{policy}"], e[f"closed.{policy}"], average)
            for layer, bounds in goal.ranges.items()
            if (policy := policies.get(bounds))
        }
        if "recommended" in found:
            return found
    return {}
