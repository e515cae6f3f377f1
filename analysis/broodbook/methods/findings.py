"""What one analysis shows, judged once so that the abstract, the chapter and the Discussion cannot disagree.

Every threshold that turns a number into a word is here or in `reviews/findings.py`. None of them changes a goal.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import takewhile
from statistics import median
from typing import Literal, Self

from broodbook.statistics.forecasts import RIVALS, Lead
from broodbook.statistics.goal_type import LEAST_CONTRAST
from broodbook.statistics.monte_carlo import has_failed
from broodbook.statistics.result import Estimate, Result
from broodbook.statistics.spawner_recruit import RECENT_BROODS

CLOSELY, ROUGHLY = 2, 4
"""The most that the upper limit of S_MSY may be, as a multiple of the lower."""
SHORT_RECORD = 20
LARGELY_INFERRED = 1 / 3
FEWEST_FAILURES = 3
NOTABLE_DEPARTURE = math.log(1.25)
SAME_YIELD = 0.05
"""Yields that differ by less than this share are about the same."""
EXTREME = 0.025
"""Of a posterior predictive P value, at either end."""
SIGNIFICANCE = 0.05
DURBIN_WATSON = "the Durbin–Watson test"
LEFT_IN_THE_BROODS = "Autocorrelation left in the broods"
AUTOCORRELATED = "The residuals are autocorrelated"
UNSTATED_SAMPLE = "No effective sample size is given for the ages"
"""How a warning begins that tells of a blank setting, and of nothing about the stock."""
UNSTATED_CV = "No CV is given for the"


@dataclass(frozen=True)
class Fit:
    """Whether a curve's errors behave as it assumes."""

    correlation: float | None
    """Of the residuals of successive broods."""
    allows_for_it: bool
    found_by: str
    """The test that finds correlation which the fit does not account for; empty if none does."""
    misfits: dict[str, float]
    """The posterior predictive checks that it fails, with their P values."""

    @classmethod
    def of(cls, result: Result) -> Self:
        checks = result.tables.get("predictive_checks", {"check": [], "p_value": []})
        chances = zip(checks["check"], checks["p_value"], strict=True)
        misfits = {check: chance for check, chance in chances if not EXTREME < chance < 1 - EXTREME}
        lags = result.tables.get("autocorrelation", {})
        correlation = next(iter(lags.get("acf", ())), None)
        allows = bool(result.settings.get("ar1"))
        tests = {
            "the posterior predictive check": LEFT_IN_THE_BROODS in misfits,
            DURBIN_WATSON: result.estimates.get("durbin_watson_p", Estimate(1)).value < SIGNIFICANCE,
            "the correlogram": correlation is not None and not allows and abs(correlation) > lags["limit"][0],
        }
        return cls(correlation, allows, next((test for test, fails in tests.items() if fails), ""), misfits)

    @property
    def overstates_precision(self) -> bool:
        """Broods that are alike tell less than as many independent ones. Broods that alternate do not."""
        return bool(self.found_by) and not self.allows_for_it and (self.correlation or 0) > 0


@dataclass(frozen=True)
class Precision:
    """How well S_MSY is known."""

    s_msy: Estimate
    interval: str
    """Its name, such as '95% credible interval'."""
    grade: Literal["closely", "seemingly closely", "roughly", "poorly"]
    spread: float | None
    """The upper limit over the lower; None if one is missing or zero."""

    @classmethod
    def of(cls, result: Result) -> Self | None:
        """None if the analysis gives no S_MSY that can be used."""
        s_msy = result.estimates.get("s_msy")
        if not s_msy or s_msy.value <= 0 or result.objection or has_failed(result.diagnostics):
            return None
        level = result.settings.get("confidence")
        interval = f"{100 * level:g}% interval" if level else "95% credible interval"
        spread = s_msy.upper / s_msy.lower if s_msy.upper and s_msy.lower else None
        if spread is None or spread > ROUGHLY:
            return cls(s_msy, interval, "poorly", spread)
        if spread > CLOSELY:
            return cls(s_msy, interval, "roughly", spread)
        in_doubt = result.warnings or Fit.of(result).overstates_precision
        return cls(s_msy, interval, "seemingly closely" if in_doubt else "closely", spread)


@dataclass(frozen=True)
class Information:
    """What the data are able to show."""

    size: int
    """The number of broods, or else of escapements."""
    has_returns: bool
    contrast: float
    large_failures: int
    """Broods from above the median escapement that did not replace themselves."""
    ages_assumed: bool
    counts_are_rough: bool
    """Measurement error is stated to be high, and the analysis takes the counts as exact."""
    counted: int
    """The years in which the escapement or the run was observed."""
    inferred: int
    """The other years for which a model gives an escapement."""

    @classmethod
    def of(cls, result: Result) -> Self:
        e = {name: estimate.value for name, estimate in result.estimates.items()}
        modeled = any(each.lower is not None for each in result.series.get("escapement", {}).values())
        observed = {year for name, rows in result.series.items() if name.startswith("observed.") for year in rows}
        years = set(result.series.get("escapement", ()))
        return cls(
            counted=len(observed or years),
            inferred=len(years - observed) if observed else 0,
            size=int(e.get("broods", len(result.years))),
            has_returns="broods" in e,
            contrast=e["contrast"],
            large_failures=int(e.get("failed_large_broods", 0)),
            ages_assumed=sum(map(bool, (result.settings.get("age_mix") or {}).values())) > 1,
            counts_are_rough=result.settings.get("measurement_error") == "high" and not modeled,
        )

    @property
    def is_narrow(self) -> bool:
        return self.contrast < LEAST_CONTRAST

    @property
    def is_largely_inferred(self) -> bool:
        return self.inferred >= LARGELY_INFERRED * (self.counted + self.inferred) > 0

    @property
    def is_short(self) -> bool:
        return self.size < SHORT_RECORD


@dataclass(frozen=True)
class Change:
    """Whether productivity has changed, by how much and how surely."""

    change: Estimate
    """Of recent α from long-run α, as a share: -0.3 is 30% lower."""
    chance_of_decline: float
    recent_broods: tuple[int, ...]
    leads: dict[str, Lead]
    """In prediction one brood ahead, over each constant curve; none if the broods are too few."""

    @classmethod
    def of(cls, result: Result) -> Self | None:
        """None if the analysis holds productivity constant."""
        if "productivity" not in result.series:
            return None
        change, chance = result.estimates["productivity_change"], result.estimates["chance_of_decline"].value
        rivals = RIVALS if "forecasts" in result.tables else ()
        leads = {rival: Lead.over(rival, result.frame("forecasts")) for rival in rivals}
        return cls(change, chance, recent_broods(result), leads)

    @property
    def direction(self) -> int:
        """-1 for a fall and 1 for a rise, if the 95% interval of the change leaves out zero; else 0."""
        assert self.change.lower is not None and self.change.upper is not None
        return (self.change.lower > 0) - (self.change.upper < 0)


@dataclass(frozen=True)
class Productivity:
    """How the last broods compare with the long run, under any curve."""

    recent_broods: tuple[int, ...]
    change: float
    """In recruits per spawner at a given escapement, as a share."""
    direction: int
    """-1 for less productive and 1 for more; 0 if the change is too small or too unsure to speak of."""
    is_clear: bool
    """Whether it is more than five broods would often show by chance."""
    was_modeled: bool
    """Whether the analysis lets productivity change."""
    yield_ratio: float | None
    """Recent MSY over long-run MSY, if the analysis gives both."""
    unlike_the_rest: tuple[int, ...] = ()
    """The last two or more of the recent broods, if they did not depart in that direction."""

    @classmethod
    def of(cls, result: Result) -> Self | None:
        """None without a usable curve, or with too few broods to tell the last from the rest."""
        residuals = result.series.get("residual", {})
        if not Precision.of(result) or len(residuals) < 2 * RECENT_BROODS:
            return None
        msy, recent_msy = result.estimates.get("msy"), result.estimates.get("msy_recent")
        ratio = recent_msy.value / msy.value if msy and msy.value and recent_msy else None
        if found := Change.of(result):
            return cls(found.recent_broods, found.change.value, found.direction, bool(found.direction), True, ratio)
        values = result.frame("residual")["value"]
        recent = values.iloc[-RECENT_BROODS:]
        departure = float(recent.mean())
        if {"ln_alpha", "ln_alpha_recent"} <= set(result.estimates):  # as the table of parameters has it
            departure = result.estimates["ln_alpha_recent"].value - result.estimates["ln_alpha"].value
        is_notable = max(abs(departure), abs(math.log(ratio or 1))) > NOTABLE_DEPARTURE
        direction = is_notable * ((departure > 0) - (departure < 0))
        if ratio is not None and direction * (ratio - 1) < 0:
            direction = 0
        is_clear = abs(departure) > 2 * _error_of_recent_mean(float(values.std()), Fit.of(result).correlation or 0)
        broods = recent_broods(result)
        usual = tuple(takewhile(lambda year: direction * recent[year] < NOTABLE_DEPARTURE / 2, broods[::-1]))[::-1]
        unlike = usual if 1 < len(usual) < len(broods) else ()
        return cls(broods, math.expm1(departure), direction, is_clear, False, ratio, unlike)


@dataclass(frozen=True)
class PoorRun:
    """An unbroken run of poor broods that ends the record. It needs no curve."""

    broods: tuple[int, ...]
    failed: bool
    """Whether none replaced itself. Otherwise each returned less per spawner than the median brood."""

    @classmethod
    def of(cls, result: Result) -> Self | None:
        rates = {year: each.value for year, each in result.series.get("recruits_per_spawner", {}).items()}

        def last_under(limit: float) -> tuple[int, ...]:
            return tuple(takewhile(lambda year: rates[year] < limit, sorted(rates, reverse=True)))[::-1]

        if len(failed := last_under(1)) >= FEWEST_FAILURES:
            return cls(failed, True)
        if not rates or "residual" in result.series:  # a curve judges weak broods better, as it allows for crowding
            return None
        weak = last_under(median(rates.values()))
        return cls(weak, False) if len(weak) >= RECENT_BROODS else None


def recent_broods(result: Result) -> tuple[int, ...]:
    """Those of a curve's recent reference points."""
    return (*result.series["residual"],)[-RECENT_BROODS:]


def weaknesses(result: Result) -> list[str]:
    """What weakens a usable curve as much as a warning does, whether or not its method warns of it."""
    if not Precision.of(result):
        return []
    data = Information.of(result)
    found = {
        f"{AUTOCORRELATED}.": Fit.of(result).overstates_precision,
        f"There are counts for only {data.counted} of the {data.counted + data.inferred} years.": (
            data.is_largely_inferred
        ),
    }
    return [weakness for weakness, holds in found.items() if holds]


def cautions(result: Result, warnings: Sequence[str]) -> list[str]:
    """Why an analysis with these warnings calls for caution. A blank setting gives way to any weightier reason."""
    unwarned = [each for each in weaknesses(result) if not any(told.startswith(each[:-1]) for told in warnings)]
    return [each for each in (*warnings, *unwarned) if not each.startswith(UNSTATED_SAMPLE)] or list(warnings)


def _error_of_recent_mean(sd: float, correlation: float) -> float:
    """Of the mean of the last residuals, if they follow a first-order autoregression."""
    broods = range(RECENT_BROODS)
    return float(sd * math.sqrt(sum(max(correlation, 0) ** abs(i - j) for i in broods for j in broods)) / RECENT_BROODS)
