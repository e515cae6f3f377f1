"""The percentile approach: the three tiers of Clark et al. (2014), or the four of Bue and Hasbrouck before them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from broodbook.inputs.columns.table import Table
from broodbook.inputs.settings.goals import Range, Rule, bounds_by_side
from broodbook.methods.estimator import Estimator, Idle
from broodbook.methods.percentile.settings import PercentileRule, PercentileSettings
from broodbook.statistics.goal_rules import Proposal
from broodbook.statistics.result import Progress, Result, observed, plain

OUTPUTS = frozenset().union(
    ("goal_lower", "goal_upper", "percentile_lower", "percentile_upper", "tier", "applicable"),
    ("contrast", "years", "escapement", "run", "harvest_rate", "yearly_harvest_rate"),
)
TIERS = {1: (20.0, 60.0), 2: (15.0, 65.0), 3: (5.0, 65.0)}
OLDER_TIERS = {1: (25.0, 75.0), 2: (15.0, 75.0), 3: (15.0, 85.0), 4: (15.0, 100.0)}
HIGH_CONTRAST = 8
VERY_LOW_CONTRAST = 4
HIGH_HARVEST_RATE = 0.40
FEWEST_YEARS = 5
SHORT_SERIES = 10


@dataclass(frozen=True)
class Escapements:
    escapement: pd.Series
    run: pd.Series
    """Empty if the table has neither harvests nor runs."""


def prepare(settings: PercentileSettings, tables: Mapping[str, Table]) -> Escapements:
    table = tables[settings.data]
    column = table.require("escapement")
    run = table.run(column) if settings.harvest_rate is None else None
    table.stop_if_faulty()
    escapement = settings.in_years(column.values).dropna()
    if (counted := (escapement > 0).sum()) < FEWEST_YEARS:
        cause = f"Only {counted} years have an escapement above zero."
        table.fault(cause, f"Percentiles need at least {FEWEST_YEARS}: add years.", header=column.header)
    table.stop_if_faulty()
    return Escapements(escapement, pd.Series(dtype=float) if run is None else run[escapement.index].dropna())


def choose_tier(contrast: float, high_error: bool) -> int:
    if contrast <= HIGH_CONTRAST:
        return 3
    return 1 if high_error else 2


def choose_older_tier(contrast: float, exploited: bool) -> int:
    if contrast > HIGH_CONTRAST:
        return 1 if exploited else 2
    return 3 if contrast >= VERY_LOW_CONTRAST else 4


def objections(contrast: float, high_error: bool, harvest_rate: float | None) -> list[str]:
    """The reasons, if any, why the approach should not be used."""
    reasons = []
    if harvest_rate is not None and harvest_rate >= HIGH_HARVEST_RATE - 1e-12:
        reasons.append(f"the average harvest rate, {harvest_rate:.2f}, is {HIGH_HARVEST_RATE:.2f} or more")
    if high_error and contrast <= VERY_LOW_CONTRAST:
        reasons.append(f"the contrast, {contrast:.1f}, is {VERY_LOW_CONTRAST} or less and measurement error is high")
    return [f"The percentile approach is not recommended for this stock: {reason}." for reason in reasons]


def fit(data: Escapements, settings: PercentileSettings, progress: Progress) -> Result:
    """Percentiles are interpolated linearly at rank 1 + p (n - 1); the harvest rate is the mean of the years'."""
    escapement = data.escapement
    rates = (1 - escapement / data.run).dropna()
    harvest_rate = float(rates.mean()) if len(rates) else settings.harvest_rate
    high_error = settings.measurement_error != "low"
    contrast = float(escapement.max() / escapement[escapement > 0].min())
    tiered_contrast = contrast if escapement.min() > 0 else np.inf
    older = settings.tiers == 4
    tier = (
        choose_older_tier(tiered_contrast, settings.exploited is not False)
        if older
        else choose_tier(tiered_contrast, high_error)
    )
    percentiles = settings.percentiles or (OLDER_TIERS if older else TIERS)[tier]
    lower, upper = np.percentile(escapement, percentiles)

    against = objections(tiered_contrast, high_error, harvest_rate)
    zeros = f"{(escapement == 0).sum()} of the {len(escapement)} escapements are zero"
    objection = ""
    if upper < 1:
        objection = (
            f"No goal can be set, since {zeros} and both percentiles are under one fish. "
            "If a zero stands for a year with no count, leave its cell empty."
        )
        against.insert(0, objection)
    error_matters = tiered_contrast <= VERY_LOW_CONTRAST or (tiered_contrast > HIGH_CONTRAST and not older)
    doubts = {
        f"The lower bound is no fish, which protects nothing: {zeros}.": lower == 0 and not objection,
        "The measurement error is not stated; high error, as of aerial or foot surveys, is assumed.": (
            settings.measurement_error is None and error_matters
        ),
        "Whether the stock is exploited is not stated; it is assumed to be, which gives the higher lower bound.": (
            older and tier == 1 and settings.exploited is None and not settings.percentiles
        ),
        f"The harvest rate is not known; the approach holds only if it is under {HIGH_HARVEST_RATE:.2f}.": (
            harvest_rate is None
        ),
        f"The harvest rate rests on only {len(rates)} of the {len(escapement)} years.": (
            0 < len(rates) < len(escapement) / 2
        ),
        "An escapement of zero makes the contrast high; the contrast shown leaves the zeros out.": escapement.min()
        == 0,
        f"The percentiles rest on only {len(escapement)} years.": len(escapement) < SHORT_SERIES,
    }
    values = {
        "goal_lower": None if objection else lower,
        "goal_upper": None if objection else upper,
        "percentile_lower": percentiles[0],
        "percentile_upper": percentiles[1],
        "contrast": contrast,
        "harvest_rate": harvest_rate,
        "tier": tier,
        "years": len(escapement),
        "applicable": not against,
    }
    return Result(
        estimates=plain(values),
        series={"escapement": observed(escapement), "run": observed(data.run), "yearly_harvest_rate": observed(rates)},
        warnings=against + [doubt for doubt, holds in doubts.items() if holds],
        objection=objection,
    )


def evaluate(result: Result, goal: Range) -> dict[str, dict[str, float]]:
    """The percentile of past escapements at which each bound of a goal stands."""
    ordered = np.sort(result.frame("escapement")["value"])
    ranks = np.linspace(0, 100, len(ordered))
    return {
        side: {"percentile": float(np.interp(bound, ordered, ranks))} for side, bound in bounds_by_side(goal).items()
    }


def idle(settings: PercentileSettings, data: Escapements) -> Iterator[Idle]:
    if settings.tiers != 4:
        yield Idle(
            "exploited", "only the scheme of four tiers asks it", "--exploited", "Leave it out, or use --tiers 4."
        )


def propose(rule: Rule, result: Result) -> Proposal:
    bounds = result.estimates["goal_lower"].value, result.estimates["goal_upper"].value
    return Proposal(bounds, "" if result.estimates["applicable"].value else result.warnings[0])


ESTIMATOR = Estimator(
    PercentileSettings,
    prepare,
    fit,
    OUTPUTS,
    idle=idle,
    asks_measurement_error=True,
    rules=(PercentileRule(),),
    propose=propose,
    evaluate=evaluate,
    years=lambda data: data.escapement.index,
)
