"""The words for a spawner-recruit curve: its conventions, its priors and its rules."""

import math
from typing import Any

from broodbook.exhibits.formats import chance, count, fixed, listed, percent, span, with_interval, year_span
from broodbook.exhibits.markup import S_MSY, escape
from broodbook.exhibits.quantities import QUANTITIES
from broodbook.inputs.settings.goals import SIDES, Range, Rule, bounds_by_side
from broodbook.methods.estimator import Estimator
from broodbook.methods.families.broods.text import BROOD_TOPICS
from broodbook.methods.families.curves.settings import MultiplesRule, YieldProfileRule
from broodbook.methods.findings import Change
from broodbook.methods.subject import Subject
from broodbook.methods.wording import Measure, Wording
from broodbook.statistics.profiles import optimal_yield
from broodbook.statistics.result import Result
from broodbook.statistics.spawner_recruit import CURVE_PARAMETERS

LARGE_LIFT = 1.3
"""Mean over median recruitment, from which a reader is told that the two differ."""


def conventions(subject: Subject) -> str:
    """Sentences that say how the reference points were computed."""
    used = {name: convention(subject, result) for name, result in subject.results.items()}
    told = listed(f"{each} for {escape(subject.labels[name])}" for name, each in used.items())
    before = dict.fromkeys(
        convention(subject, old) for name, old in subject.earlier.items() if convention(subject, old) != used[name]
    )
    original = f" The original analysis used {listed(before)}." if before else ""
    return f"Reference points use {next(iter(used.values())) if len(set(used.values())) == 1 else told}.{original}"


def convention(subject: Subject, result: Result) -> str:
    solution = "Hilborn's approximation" if result.settings["s_msy"] == "hilborn" else "the exact (Lambert) solution"
    if not subject.form(result).shape.APPROXIMATED:
        solution = subject.form(result).shape.SOLUTION
    females = result.estimates.get("female_share")
    share = f", taking females to be {fixed(100 * females.value, 1)}% of spawners" if females else ""
    share += ", with covariates at their means" * ("covariates" in result.tables)
    return (
        f"{solution} {'with' if result.settings['lognormal_correction'] else 'without'} the lognormal correction{share}"
    )


def lifted_mean(result: Result) -> str:
    """A sentence, if the lognormal correction puts mean recruitment well above the median."""
    e = {name: estimate.value for name, estimate in result.estimates.items()}
    is_large = e.get("sigma", 0) ** 2 / 2 > math.log(LARGE_LIFT) * (1 - e.get("phi", 0) ** 2)
    if not (result.settings["lognormal_correction"] and is_large):
        return ""
    return "That yield is the model's long-run mean, which counts on rare large broods; most would yield much less."


def curve_priors(result: Result, observation_labels: dict[str, str]) -> dict[str, str]:
    declared = {name: prior for name, prior in result.settings["priors"].items() if name in CURVE_PARAMETERS}
    used = {name: prior for name, prior in declared.items() if name in result.estimates}
    priors = {QUANTITIES[name][0]: prior and prior_text(prior) for name, prior in used.items()}
    if regimes_of(result):
        priors["Each shift in ln *α*"] = prior_text(result.settings["priors"]["regime_shift"])
    return priors


def regimes_of(result: Result) -> dict[int, str]:
    """The years of each regime, by its first; none unless regimes were stated."""
    firsts = [int(name.removeprefix("ln_alpha.")) for name in result.estimates if name.startswith("ln_alpha.")]
    if not (years := list(result.series.get("productivity", ()))):
        return {}
    ends = [*firsts[1:], math.inf]
    return {
        first: year_span(year for year in years if first <= year < end)
        for first, end in zip(firsts, ends, strict=False)
    }


def course_in_words(result: Result) -> str:
    """What productivity does in an analysis, as a verb and its complement."""
    if regimes := regimes_of(result):
        return f"shift with the brood{'s' if len(regimes) > 2 else ''} of {listed(map(str, list(regimes)[1:]))}"
    return "drift from brood to brood, as a random walk" if "sigma_walk" in result.estimates else "stay constant"


def change_in_words(finding: Change) -> str:
    """Whether recent broods were less productive than usual, by how much and how surely."""
    change, fell = finding.change, finding.change.value < 0
    assert change.lower is not None and change.upper is not None
    verdict = {-1: "has fallen", 0: "shows no clear change from its long-run level", 1: "has risen"}[finding.direction]
    sure = finding.chance_of_decline if fell else 1 - finding.chance_of_decline
    return (
        f"Productivity {verdict}. The broods of {year_span(finding.recent_broods)} were an estimated "
        f"{percent(abs(change.value))} {'less' if fell else 'more'} productive than the long-run average (95% credible "
        f"interval for the change, {span(change.lower, change.upper, percent)}), and the chance that they were "
        f"{'below' if fell else 'above'} it is {chance(sure)}."
    )


def prior_text(prior: dict[str, Any]) -> str:
    def number(name: str) -> str:
        value = prior[name]
        return fixed(value, next((places for places in range(13) if math.isclose(round(value, places), value)), 12))

    forms = {
        "uniform": "Flat",
        "normal": "Normal (mean {mean}, SD {sd})",
        "lognormal": "Lognormal (median {median}, SD of logarithm {sd})",
        "gamma-precision": "Gamma (shape {shape}, rate {rate}) on the precision",
        "beta": "Beta ({a}, {b})",
    }
    given = {name: number(name) for name, value in prior.items() if isinstance(value, int | float)}
    bounds = [f"{word} {given[side]}" for side, word in (("lower", "above"), ("upper", "below")) if side in given]
    return forms[prior["distribution"]].format(**given) + (f", {listed(bounds)}" if bounds else "")


def reference_points_remark(result: Result, solution: str = "") -> list[str]:
    solution = solution or result.settings["s_msy"].capitalize()
    correction = "with" if result.settings["lognormal_correction"] else "without"
    counted = " Spawners are females." if "female_share" in result.estimates else ""
    changed = [
        f"Regime of {years}: ln_alpha {with_interval(result.estimates[f'ln_alpha.{first}'], fixed)}, "
        f"s_msy {with_interval(result.estimates[f's_msy.{first}'], count)}."
        for first, years in regimes_of(result).items()
    ]
    changed += [change_in_words(finding)] if (finding := Change.of(result)) else []
    return [f"Reference points: {solution}, {correction} the lognormal correction.{counted}", *changed]


def _rule(rule: Rule, result: Result, lower_only: bool) -> str:
    when = " at recent productivity" if rule.recent else " at long-run productivity" * ("productivity" in result.series)
    if isinstance(rule, YieldProfileRule):
        return (
            f"the escapements whose chance of yielding {percent(rule.share)} of MSY{when} "
            f"is at least {percent(rule.chance)}"
        )
    assert isinstance(rule, MultiplesRule)
    return f"{rule.lower:g}{'' if lower_only else f' to {rule.upper:g}'} times {S_MSY}{when}"


def _after_rounding(rule: Rule, result: Result, bounds: Range, estimator: Estimator[Any, Any]) -> str:
    if not (isinstance(rule, YieldProfileRule) and estimator.form):
        return ""
    curves = estimator.form(result).curves(result.draws, rule.recent)
    chances = {side: optimal_yield(curves, bound, rule.share) for side, bound in bounds_by_side(bounds).items()}
    short = [
        f"{percent(each)} at the {side} bound"
        for side, each in chances.items()
        if each < rule.chance and percent(each) != percent(rule.chance)
    ]
    return f"Rounding leaves the chance at {listed(short)}, under the rule's {percent(rule.chance)}." if short else ""


CURVE_WORDING = Wording(
    topics={
        **BROOD_TOPICS,
        "curve": lambda result: "lognormal_correction" in result.settings,
        "bayesian": lambda result: "max_rhat" in result.diagnostics,
        "ar1": lambda result: "lognormal_correction" in result.settings and result.settings.get("ar1"),
        "brood-line": lambda result: "lognormal_correction" in result.settings and result.settings.get("brood_line"),
        "random-walk": lambda result: "sigma_walk" in result.estimates,
        "regimes": regimes_of,
        "hilborn": lambda result: result.settings.get("s_msy") == "hilborn",
        "kobe": lambda result: "kobe" in result.tables,
        "females": lambda result: "female_share" in result.estimates,
    },
    headings=lambda result: ["median", "95% interval"],
    remarks=reference_points_remark,
    rule=_rule,
    after_rounding=_after_rounding,
    measures=tuple(Measure(f"Bound ÷ {S_MSY}", side.capitalize(), side, "multiple_of_s_msy", fixed) for side in SIDES),
    variant_measures=tuple(
        Measure(spanner, f"{side.capitalize()} bound", side, name, fixed)
        for name, spanner in (("optimal_yield_90", "P(90% of MSY)"), ("share_of_msy", "Share of MSY"))
        for side in SIDES
    ),
    priors=curve_priors,
)
