"""The Discussion of one goal: a paragraph a finding, the weightiest first, and last the data that would help."""

from collections.abc import Iterator, Sequence
from enum import IntEnum
from statistics import fmean
from typing import NamedTuple

from broodbook.exhibits.formats import (
    capitalized,
    chance,
    count,
    fixed,
    goal_range,
    interval,
    listed,
    percent,
    sentences,
    several,
    significant,
    year_span,
)
from broodbook.exhibits.goal_wording import in_brief
from broodbook.exhibits.markup import S_MSY
from broodbook.exhibits.quantities import in_prose
from broodbook.methods.findings import AUTOCORRELATED, LEFT_IN_THE_BROODS, Information, Precision, cautions, weaknesses
from broodbook.reviews.exhibits.discussion.consequences import consequences
from broodbook.reviews.exhibits.discussion.needs import needs_paragraph
from broodbook.reviews.exhibits.discussion.phrases import in_words, of_the_last, on_record, years_used
from broodbook.reviews.exhibits.group import circumstance, higher_or_lower
from broodbook.reviews.findings import NOTABLE_RISK, Alternative, Findings


class Weight(IntEnum):
    """Paragraphs of one weight keep the order in which they are listed."""

    DECISIVE = 0
    SERIOUS = 1
    USUAL = 2


class Point(NamedTuple):
    weight: Weight
    text: str


def discuss(found: Findings) -> list[str]:
    topics = (
        _no_news,
        _evidence,
        _out_of_reach,
        _overshot,
        _poor_run,
        _productivity,
        _sensitivity,
        _outdated,
        _record,
        _consequences,
    )
    points = [topic(found) for topic in topics]
    ordered = sorted((point for point in points if point and point.text), key=lambda point: point.weight)
    return [*(point.text for point in ordered), needs_paragraph(found)]


def _no_news(found: Findings) -> Point | None:
    if not found.has_no_news:
        return None
    told = (
        f"The record ends in {max(found.goal.escapement)}, before the current goal took effect in "
        f"{found.goal.history[-1].since}. It cannot show how that goal has served, and is weak ground for changing it."
    )
    return Point(Weight.DECISIVE, told)


def _out_of_reach(found: Findings) -> Point | None:
    if not (short := found.out_of_reach):
        return None
    told = (
        f"The stock has {'never' if short == len(found.goal.escapement) else 'seldom'} reached the "
        f"{'provisional' if found.is_provisional else 'recommended'} goal: {short} of the {len(found.goal.escapement)} "
        "escapements on record were below it. Unless runs grow, it would restrict fishing in most years."
    )
    return Point(Weight.DECISIVE, told)


def _overshot(found: Findings) -> Point | None:
    if not (above := found.overshot):
        return None
    partly = found.information.is_largely_inferred
    told = (
        f"The recommended range lies below most of what {'has been counted' if partly else 'the stock has had'}: "
        f"{above} of the {len(found.goal.escapement)} {on_record(found, 'escapements')} were above it, and the "
        f"average is {significant(found.goal.mean_escapement)}. Keeping within it would take more harvest in most "
        "years."
    )
    return Point(Weight.DECISIVE if found.is_weak else Weight.USUAL, told)


def _poor_run(found: Findings) -> Point | None:
    if not (run := found.poor_run):
        return None
    what = "failed to replace themselves" if run.failed else "returned fewer fish per spawner than the median brood"
    told = sentences(
        f"The last {several(len(run.broods), 'brood')} ({year_span(run.broods)}) all {what}.",
        "While that lasts, the yields of earlier broods overstate what the stock can give.",
    )
    return Point(Weight.DECISIVE if run.failed else Weight.SERIOUS, told)


def _evidence(found: Findings) -> Point:
    data, limits = found.information, _limits(found)
    if found.unconverged:
        return Point(Weight.DECISIVE, "The fit did not converge, so nothing should be concluded from its estimates.")
    if found.curve_failed:
        told = f"These broods do not show which escapement gives the greatest yield. {limits}"
        return Point(Weight.DECISIVE, told.strip())
    if not data.has_returns:
        return Point(Weight.SERIOUS if found.warned else Weight.USUAL, _escapements_alone(found))
    if not found.precision:
        told = sentences(
            "The yields of past broods show which escapements have done well, but they give no estimate of",
            f"{S_MSY}, and a few strong broods can decide which escapements look best.",
            f"The rule's range deserves little weight, because {in_brief([found.goal.caveat])}."
            if found.range_is_unplaced
            else "",
            limits or _strengths(data),
        )
        return Point(Weight.SERIOUS if limits or found.range_is_unplaced else Weight.USUAL, told)
    told = sentences(_uncounted(data), _precision(found), limits or _strengths(data), *_misfits(found))
    is_weak = found.precision.grade == "poorly" or limits or found.warned
    if data.is_largely_inferred:
        return Point(Weight.DECISIVE, told)
    return Point(Weight.SERIOUS if is_weak else Weight.USUAL, told)


def _uncounted(data: Information) -> str:
    if not data.is_largely_inferred:
        return ""
    return (
        f"The analysis has counts for only {data.counted} of the {data.counted + data.inferred} years. The other "
        "escapements are inferred from harvests and ages, so the curve leans on the few broods that were seen."
    )


def _precision(found: Findings) -> str:
    precision = found.precision
    assert precision
    if precision.spread is None:
        end = "has no upper limit" if precision.s_msy.upper is None else "reaches down to zero"
        return f"{S_MSY} is poorly known: its {precision.interval} {end}."
    limits = interval(precision.s_msy, in_prose(found.result, "s_msy"))
    spread = f"its {precision.interval}, {limits}, spans a factor of {fixed(precision.spread, 1)}"
    return {
        "closely": f"The data place {S_MSY} fairly closely: {spread}.",
        "seemingly closely": f"Taken at face value, the fit places {S_MSY} fairly closely: {spread}.",
        "roughly": f"{S_MSY} is known only roughly: {spread}.",
        "poorly": f"{S_MSY} is poorly known: {spread}.",
    }[precision.grade]


def _limits(found: Findings) -> str:
    data = found.information
    short = f"The record is short, with only {several(data.size, 'complete brood')}." if data.is_short else ""
    return sentences(
        f"The analysis was restricted to {years_used(found)}." if found.is_cut_short else short,
        f"The largest escapement of any brood is only {fixed(data.contrast, 1)} times the smallest, too narrow a "
        "range to show how returns change with spawners."
        if data.is_narrow
        else "",
        "None of the larger escapements has failed to replace itself, so the stock's capacity has not been seen, "
        "and less can be said of high escapements than of low ones."
        if not data.large_failures
        else "",
        "The returns rest on assumed ages, which decide the brood that is credited with each run."
        if data.ages_assumed
        else "",
        "The counts are imprecise but are treated as exact, which can make small escapements look more productive "
        "than they are."
        if data.counts_are_rough
        else "",
    )


def _strengths(data: Information) -> str:
    if data.is_largely_inferred:
        return ""
    failures = several(data.large_failures, "brood")
    return (
        f"The broods cover a wide range of escapements, and {failures} from above the median returned fewer fish than "
        "spawned, so the record says something of the stock's capacity."
    )


def _misfits(found: Findings) -> Iterator[str]:
    assert found.fit
    if found.fit.overstates_precision:
        yield "Good and poor broods come in runs, which the fit ignores, so the true uncertainty is wider."
    elif found.fit.found_by:
        yield "Successive broods are correlated in a way that the fit does not fully account for."
    if others := len(set(found.fit.misfits) - {LEFT_IN_THE_BROODS}):
        which = several(others, "other feature" if found.fit.found_by else "feature")
        yield f"The model fails to reproduce {which} of the data, which is a reason for caution."
    if found.is_provisional:
        told = (*weaknesses(found.result), *[AUTOCORRELATED] * bool(found.fit.found_by))  # just above
        untold = [each for each in cautions(found.result, found.result.warnings) if not each.startswith(told)]
        why = f"provisional, because {in_brief(untold)}" if untold else "therefore provisional"
        yield f"Any range that is drawn from this fit is {why}."


def _escapements_alone(found: Findings) -> str:
    data = found.information
    return sentences(
        "The analysis uses escapements alone. It describes what the stock has had, and cannot show whether more or",
        "fewer spawners would give a greater yield.",
        f"It was restricted to {years_used(found)}."
        if found.is_cut_short
        else f"With only {several(data.size, 'escapement')}, a few more years could move the result."
        if data.is_short
        else "",
        _periods(found),
        f"The largest escapement is only {fixed(data.contrast, 1)} times the smallest, so the record says nothing "
        "of escapements much outside it."
        if data.is_narrow
        else "",
        "Past escapements are a fair guide only for a lightly fished stock, and the harvest rate is not known."
        if found.lacks_harvest_rate
        else "",
        f"Any range drawn from it deserves little weight, because {in_brief([found.goal.caveat])}."
        if found.method_is_unsuited
        else "",
    )


def _periods(found: Findings) -> str:
    means = [
        f"the {in_words(len(fish))} of {year_span(fish)} averaged {significant(fmean(fish.values()))}"
        for fish in found.periods
    ]
    return f"The escapements on record fall into two periods: {', and '.join(means)}." if means else ""


def _productivity(found: Findings) -> Point | None:
    if not (recent := found.productivity):
        return None
    broods = f"the broods of {year_span(recent.recent_broods)}"
    if not recent.direction:
        if recent.was_modeled:
            return Point(Weight.USUAL, f"When productivity is allowed to change, {broods} show no clear shift in it.")
        return None
    fell = recent.direction < 0
    kind = f"{'less' if fell else 'more'} productive" if recent.is_clear else "weak" if fell else "strong"
    lead = "When productivity is allowed to change" if recent.was_modeled else "For their escapements"
    told = sentences(
        f"Recent broods have been {kind}. {lead}, {broods} returned",
        f"about {percent(abs(recent.change))} {'fewer' if fell else 'more'} fish than the long-run curve predicts"
        + ("." if recent.is_clear else ", though a run of five such broods could be chance."),
        _if_it_lasts(recent.yield_ratio),
        _unlike_the_rest(found, recent.unlike_the_rest, "weak" if fell else "strong"),
        "Weak broods leave fewer fish to spare, and are no argument for a lower goal."
        if fell
        else "Harvests should not be planned on its lasting.",
    )
    return Point(Weight.SERIOUS if fell and recent.is_clear else Weight.USUAL, told)


def _unlike_the_rest(found: Findings, broods: Sequence[int], kind: str) -> str:
    if not broods:
        return ""
    last = found.result.estimates.get("last_brood")
    unsure = ", though their returns are not all in" * bool(last and broods[-1] > last.value)
    return f"However, the last {in_words(len(broods))} of those broods do not look {kind}{unsure}."


def _if_it_lasts(ratio: float | None) -> str:
    if ratio is None:
        return ""
    if not ratio:
        return "If that lasts, there will most likely be no surplus to harvest."
    change = f"{percent(abs(ratio - 1))} {'above' if ratio > 1 else 'below'}"
    return f"If that lasts, the greatest sustained yield will be about {change} the long-run figure."


def _sensitivity(found: Findings) -> Point | None:
    if not (tested := found.sensitivity):
        return None
    largest, shift = tested.largest, tested.largest.shift or 0
    what = S_MSY if found.precision else "one of the rule's bounds" if tested.matters else "the rule's bounds"
    tried = f"the {several(len(tested.tried), 'alternative')} tried" if len(tested.tried) > 1 else ""
    if not tested.matters:
        by = f"by {percent(abs(shift))}{' at most' * bool(tried)}" if abs(shift) >= 0.005 else "hardly at all"
        moves = (
            f"{tried} move {what}" if tried else f"{circumstance(largest)}, {what} move{'s' * bool(found.precision)}"
        )
        return Point(Weight.USUAL, f"The answer holds up where it was tested: {moves} {by}.")
    of_years = all(each.only_years for each in (largest, *tested.without_answer))
    parts = [f"The answer depends on {'which years are used' if of_years else 'how the analysis is done'}."]
    if lost := tested.without_answer:
        parts.append(f"There is none at all {listed(map(circumstance, lost))}.")
    if shift:
        gives = f", and the rule gives {goal_range(largest.proposed)}" if largest.proposed else ""
        outcome = _cost_to_the_goal(found, largest) or f"{what} is {higher_or_lower(shift)}{gives}"
        when = circumstance(largest)
        parts.append(f"Of {tried}, it moves most {when}: {outcome}." if tried else f"{capitalized(when)}, {outcome}.")
        if means := found.returns_apart(largest):
            kept, others = map(significant, means)
            parts.append(f"Those broods returned {kept} fish on average, against {others} for the others.")
    return Point(Weight.SERIOUS, sentences(*parts))


def _cost_to_the_goal(found: Findings, alternative: Alternative) -> str:
    """What becomes of the recommended range under an alternative, if it fares badly."""
    bounds, other = found.goal.recommended, Precision.of(alternative.result)
    if not (bounds and other):
        return ""
    s_msy = other.s_msy.value
    side = "below" if s_msy < bounds[0] else "above" if bounds[1] and s_msy > bounds[1] else ""
    told = [f"{S_MSY} lies {side} the recommended range"] if side else []
    for bound, measures in alternative.performance.items():
        old, new = found.measured("recommended", bound, "optimal_yield_90"), measures.get("optimal_yield_90")
        if old is not None and new is not None and old - new >= NOTABLE_RISK:
            told.append(
                f"the chance of 90% of MSY at the recommended {bound} bound is {chance(new)}, not {chance(old)}"
            )
    return ", and ".join(told)


def _outdated(found: Findings) -> Point | None:
    if not (found.outdated and found.goal.recommended):
        return None
    side = "above" if found.outdated[0] > found.goal.recommended[0] else "below"
    told = (
        f"The goal is carried over, but the data to date would put its lower bound at {count(found.outdated[0])}, "
        f"well {side} the present {count(found.goal.recommended[0])}. It is due to be examined afresh."
    )
    return Point(Weight.SERIOUS, told)


def _record(found: Findings) -> Point | None:
    """A goal that has been met needs no paragraph: the chapter has given the counts."""
    record = found.record
    if not record.often_missed:
        return None
    fish, missed = found.goal.escapement, record.missed
    which = of_the_last(len(missed), missed if record.misses_end_it else record.judged)
    told = sentences(
        f"The stock has often fallen short of its goal: {which} were below the lower bound then in force"
        + ", including the lowest on record" * (min(fish, key=fish.__getitem__) in missed)
        + (", and the screen for a stock of concern is met." if record.meets_screen else "."),
        "The counts alone do not say whether weak runs or harvest was the cause.",
        "The recommendation lowers the goal that the stock has been missing. A lower goal would be met more often "
        "without any more fish on the spawning grounds, and meeting it would be no sign of recovery."
        if found.lowers_goal
        else "",
    )
    return Point(Weight.DECISIVE if record.meets_screen else Weight.SERIOUS, told)


def _consequences(found: Findings) -> Point:
    return Point(Weight.SERIOUS if found.overfishing else Weight.USUAL, consequences(found))
