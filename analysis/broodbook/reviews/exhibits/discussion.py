"""The Discussion of one goal: a paragraph a finding, the weightiest first, and last the data that would help."""

import re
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
    so_many_of,
    year_runs,
    year_span,
)
from broodbook.exhibits.goal_wording import TYPE_NAMES, in_brief
from broodbook.exhibits.markup import S_EQ, S_MSY, escape
from broodbook.exhibits.quantities import in_prose
from broodbook.methods.findings import (
    AUTOCORRELATED,
    LEFT_IN_THE_BROODS,
    SAME_YIELD,
    UNSTATED_CV,
    UNSTATED_SAMPLE,
    Information,
    Precision,
    cautions,
    weaknesses,
)
from broodbook.reviews.exhibits.group import circumstance, higher_or_lower
from broodbook.reviews.findings import FEWEST_TO_JUDGE, NOTABLE_RISK, Alternative, Findings
from broodbook.statistics.brood_table import NEARLY_BACK, STRONG_SO_FAR, UNTOTALED

MOST_NEEDS = 2
FEW_YEARS = 10
WIDE_CONTRAST = 8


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
    return [*(point.text for point in ordered), _needs(found)]


def questions(found: Findings) -> Iterator[str]:
    """What the findings oblige the author to explain."""
    goal, name = found.goal, escape(found.goal.name)
    if found.is_cut_short:
        yield f"Say why the analysis of {name} uses only {_years_used(found)}."
    if found.precision and found.precision.grade in ("roughly", "poorly") and not found.sensitivity:
        yield f"Test how far {S_MSY} depends on the years and assumptions used, with 'sensitivities' in stock.yml."
    if any(warning.startswith(UNSTATED_SAMPLE) for warning in found.result.warnings):
        yield f"Give the effective sample size of the ages of {name}, with 'sample_size' under 'ages' in stock.yml."
    if any(warning.startswith(UNSTATED_CV) for warning in found.result.warnings):
        yield f"Give the CVs of the counts of {name}, in place of those that were assumed."
    for start in (UNTOTALED, NEARLY_BACK, STRONG_SO_FAR):
        notes = (note[note.index(start) :] for note in found.result.notes if start in note)
        yield from (escape(re.sub(r" \(--[\w-]+\)", "", note)) for note in notes)  # a book has no use for an option
    if (found.range_is_unplaced or found.has_no_news) and goal.recommended and not (goal.reason or goal.carried_over):
        yield f"Decide whether this evidence can bear the range for {name}; 'recommended' in stock.yml records another."
    if found.precision and goal.deciding_reasons == ["measurement error is not stated"]:
        yield f"Say how well the escapements of {name} are measured, with 'measurement_error' in stock.yml."
    if found.lowered_despite_concern and not goal.reason:
        yield f"Justify lowering the goal for {name} while the stock meets the screen for a stock of concern."
    if goal.recommended and goal.type != goal.proposed_type and not (goal.reason or goal.carried_over):
        yield f"Say why the goal for {name} is {TYPE_NAMES[goal.type]} and not {TYPE_NAMES[goal.proposed_type]}."


def _years_used(found: Findings) -> str:
    data = found.information
    used = several(data.size, "brood" if data.has_returns else "escapement")
    return f"{used} of the {len(found.goal.escapement)} years on record"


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


def _on_record(found: Findings, noun: str) -> str:
    """A model may infer other escapements than those that a goal is judged by."""
    return f"counted {noun}" if found.information.is_largely_inferred else f"{noun} on record"


def _overshot(found: Findings) -> Point | None:
    if not (above := found.overshot):
        return None
    partly = found.information.is_largely_inferred
    told = (
        f"The recommended range lies below most of what {'has been counted' if partly else 'the stock has had'}: "
        f"{above} of the {len(found.goal.escapement)} {_on_record(found, 'escapements')} were above it, and the "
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
        f"The analysis was restricted to {_years_used(found)}." if found.is_cut_short else short,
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
        f"It was restricted to {_years_used(found)}."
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
        f"the {_number(len(fish))} of {year_span(fish)} averaged {significant(fmean(fish.values()))}"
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
    return f"However, the last {_number(len(broods))} of those broods do not look {kind}{unsure}."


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
    which = _of_the_last(len(missed), missed if record.misses_end_it else record.judged)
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


def _so_many(number: int, total: int) -> str:
    return f"{'all' if number == total else _number(number) if number else 'none'} of the last {_number(total)}"


def _number(number: int) -> str:
    return several(number, "", " ").strip()


def _yields_seen(found: Findings) -> str:
    if not (seen := found.yields_short_of_the_curve):
        return ""
    mean = f"{significant(fmean(seen))} fish" if fmean(seen) > 0 else "nothing"
    return (
        f"The {several(len(seen), 'brood')} from within the recommended range yielded {mean} on average, well under "
        "what the curve expects there, so the curve may overstate yield."
    )


def _consequences(found: Findings) -> Point | None:
    if not found.goal.recommended:
        return None
    risk, smallest = found.overfishing, count(min(found.goal.escapement.values()))
    told = sentences(
        _simulated(found) or _yields(found) or _risks(found),
        _yields_seen(found),
        _chances_at_lower_bound(found),
        _chance_at_upper_bound(found),
        f"The new lower bound is well under the smallest {_on_record(found, 'escapement')}, {smallest}."
        * found.is_below_the_record,
        _restrictions(found),
        _false_alarms(found),
        f"The recommended lower bound is low for this stock: escapements held there have a {chance(risk)} chance of "
        "giving less than 70% of MSY, so it should be treated as a floor and not as a target."
        if risk
        else "",
    )
    return Point(Weight.SERIOUS if risk else Weight.USUAL, told)


def _simulated(found: Findings) -> str:
    old, new = found.simulated.get("current"), found.simulated.get("recommended")
    if not (old and new and found.changes_range):
        return ""
    catch = _moves(old.catch, new.catch, f"the {new.average} catch")
    closed = f"the fishery would be closed in {chance(new.closed)} of years"
    closed += ", as now" if chance(old.closed) == chance(new.closed) else f" instead of {chance(old.closed)}"
    return f"In simulation, the change of goal {catch}, and {closed}."


def _yields(found: Findings) -> str:
    if not found.changes_range:
        return ""
    old, new = (found.measured(layer, "within", "mean_yield") for layer in ("current", "recommended"))
    if old is not None and new is not None:
        return (
            f"Broods spawned within the recommended range yielded {significant(new)} fish on average, against "
            f"{significant(old)} within the current one; a range that is chosen from these same broods will look "
            "better than it proves."
        ) + (
            " The comparison may reflect when the broods were spawned more than how many fish spawned, since the "
            "recent poor broods count against whichever range they fell in."
            if found.poor_run
            else ""
        )
    assert found.goal.current and found.goal.recommended
    yields = {}
    for side, was, now in zip(("lower", "upper"), found.goal.current, found.goal.recommended, strict=True):
        old, new = (found.measured(layer, side, "yield") for layer in ("current", "recommended"))
        if was != now and old is not None and new is not None:
            yields[side] = max(old, 0), max(new, 0)
    if len(yields) > 1 and all(_is_same(*each) for each in yields.values()):
        lead = "Little yield hangs on the change of goal"
        if found.change_is_within_doubt:
            lead = f"The change of goal is small beside the uncertainty in {S_MSY}, and little yield hangs on it"
        return f"{lead}: at both bounds, the expected yield stays about the same."
    if "upper" in yields and yields["upper"][0] == 0 < yields["upper"][1]:
        lower = f" It {_moves(*yields['lower'], 'that at the lower bound')}." if "lower" in yields else ""
        s_eq, bound = found.result.estimates.get("s_eq"), found.goal.current[1] or 0
        doubt = f", though the interval of {S_EQ} reaches beyond it" * bool(s_eq and (s_eq.upper or 0) > bound)
        return (
            f"At the current upper bound, the stock would not be expected to replace itself{doubt}; the change of goal "
            f"raises the expected yield at the upper bound to {significant(yields['upper'][1])} fish.{lower}"
        )
    names = zip(("the expected yield", "that"), yields, strict=False)
    moves = [_moves(*yields[side], f"{what} at the {side} bound") for what, side in names]
    return f"The change of goal {' and '.join(moves)}." if moves else ""


def _chances_at_lower_bound(found: Findings) -> str:
    """That of a high yield if it moves at all, and that of a large return if it moves much."""
    told: list[str] = []
    for name, what, least in (
        ("optimal_yield_90", "at least 90% of MSY", 0),
        ("optimal_recruitment_90", "at least 90% of maximum recruitment", NOTABLE_RISK),
    ):
        old, new = (found.measured(layer, "lower", name) for layer in ("current", "recommended"))
        if old is not None and new is not None and chance(old) != chance(new) and abs(new - old) >= least:
            moves = f"{'rises' if new > old else 'falls'} from {chance(old)} to {chance(new)}"
            told.append(f"{'that' if told else 'the chance'} of {what} {moves}")
    return f"At the lower bound, {', and '.join(told)}." if told else ""


def _chance_at_upper_bound(found: Findings) -> str:
    old, new = (found.measured(layer, "upper", "optimal_yield_90") for layer in ("current", "recommended"))
    if old is None or new is None or abs(new - old) < NOTABLE_RISK:
        return ""
    moves = f"{'rises' if new > old else 'falls'} from {chance(old)} to {chance(new)}"
    return f"At the upper bound, the chance of at least 90% of MSY {moves}."


def _is_same(old: float, new: float) -> bool:
    return abs(new - old) <= SAME_YIELD * old


def _moves(old: float, new: float, what: str) -> str:
    if _is_same(old, new):
        return f"leaves {what} about the same"
    was, now = (significant(each) if each else "nothing" for each in (old, new))
    return f"{'raises' if new > old else 'lowers'} {what} from {was} to {now}{' fish' * bool(new)}"


def _risks(found: Findings) -> str:
    told = []
    for name, words in (
        ("unneeded_action", "an unneeded restriction"),
        ("mistaken_inaction", "missing a real decline"),
    ):
        old, new = (found.measured(layer, "lower", name) for layer in ("current", "recommended"))
        if old is not None and new is not None and chance(old) != chance(new):
            told.append(f"the risk of {words} from {chance(old)} to {chance(new)}")
    return f"The change of goal takes {', and '.join(told)}." if told else ""


def _false_alarms(found: Findings) -> str:
    if not found.is_a_weak_alarm:
        return ""
    short, total = len(found.goal.years["recommended"]["below"]), len(found.goal.escapement)
    return (
        f"The bound is a weak alarm for this stock. It is above {so_many_of(short, total, 'escapements')} on record, "
        "and would often call for restrictions although the stock had not declined."
    )


def _restrictions(found: Findings) -> str:
    """What the recommended range would have made of the last escapements."""
    record, goal = found.record, found.goal
    if len(record.years) < FEWEST_TO_JUDGE or not (found.changes_range or goal.current is None):
        return ""
    assert goal.recommended
    short = record.below["recommended"]
    told = f"{_of_the_last(short, record.years)} fell below the recommended lower bound"
    if goal.current is None:
        if short == len(goal.years["recommended"]["below"]) == 1:  # as a low percentile must have it
            return sentences("Only the smallest escapement on record is below the recommended range.", _excess(found))
        when = (
            "in every year" if short == len(record.years) else "often" if 2 * short >= len(record.years) else "at times"
        )
        meaning = f", so the goal would have called for less fishing {when}" if short else ""
        return sentences(f"{told.capitalize()}{meaning}.", _excess(found))
    if goal.current[0] == goal.recommended[0]:
        return sentences("The lower bound is unchanged, so weak runs would be managed as they are now.", _excess(found))
    was, is_higher = record.below["current"], goal.recommended[0] > goal.current[0]
    return sentences(
        "Raising the lower bound calls for more" if is_higher else "Reducing the lower bound calls for less",
        f"restraint in a weak run. {told.capitalize()},",
        f"{'as many as fell' if short else 'nor'} below the current one."
        if was == short
        else f"against {_number(was) if was else 'none'} for the current one.",
        _excess(found),
    )


def _of_the_last(number: int, years: Sequence[int]) -> str:
    gaps = f" ({year_span(years)}, with gaps)" if years[-1] - years[0] >= len(years) else ""
    return f"{_so_many(number, len(years))} escapements{gaps}"


def _excess(found: Findings) -> str:
    record = found.record
    if found.overshot or 2 * (above := record.above["recommended"]) < len(record.years):
        return ""
    which = _of_the_last(above, record.years)
    if found.bound_moves(1) > 0:
        return f"The upper bound rises; even so, {which} were above it."
    meaning = "so keeping within it would have taken more harvest in those years"
    return f"{which.capitalize()} were above the recommended range, {meaning}."


def needs(found: Findings) -> list[str]:
    """The data that would do most for the goal, the most useful first, as noun phrases."""
    data, recent = found.information, found.productivity
    is_rough = bool(found.precision and found.precision.grade in ("roughly", "poorly"))
    lacks_years = data.is_short and not found.is_cut_short
    untried = f"the returns from {listed(year_runs(found.untried_years))}"
    further = "further broods" + " from small and large escapements" * (data.contrast < WIDE_CONTRAST)
    wanted = {
        "counts of the years since the goal was set": found.has_no_news,
        "more years of escapement counts": lacks_years
        and data.size < FEW_YEARS
        and not (data.has_returns or found.has_no_news),
        "an estimate of the harvest rate, which decides whether the approach applies": found.lacks_harvest_rate,
        "an analysis that includes the years left out of this one": found.is_cut_short,
        "a table of each brood's returns, from which yield could be estimated": not data.has_returns,
        "any other counts or indices of the years whose escapement is inferred": data.is_largely_inferred,
        "a fit that allows for runs of good and poor broods": bool(found.fit and found.fit.overstates_precision),
        f"a test of how far {S_MSY} depends on the prior, and a Ricker fit for comparison": found.leans_on_prior
        and not found.sensitivity,
        f"{untried}, which will test the curve at larger escapements than it was fitted to": bool(found.untried_years),
        "yearly age samples": data.ages_assumed,
        "a precise count against which to calibrate the present one": data.counts_are_rough,
        "seeing the returns of a wider range of escapements": data.has_returns and data.is_narrow,
        "seeing the returns of some large escapements": data.has_returns
        and not data.is_narrow
        and not (data.large_failures or found.untried_years),
        "a spawner–recruit curve, which would use all the broods to place the bounds": found.range_is_unplaced,
        "the returns of the next few broods, to show whether the recent pattern lasts": bool(
            found.poor_run or (recent and recent.direction)
        ),
        "the latest broods, which are nearly complete but were left out": any(
            NEARLY_BACK in note for note in found.result.notes
        ),
        "a longer series of counts": lacks_years and (data.size >= FEW_YEARS or data.has_returns),
        f"{further}, to narrow the interval of {S_MSY}": is_rough,
    }
    return [need for need, holds in wanted.items() if holds][:MOST_NEEDS]


def _needs(found: Findings) -> str:
    if not (wanted := needs(found)):
        return "No one gap in the data stands out. The next review will need the same data, kept up without a break."
    return sentences(
        f"The next review would gain most from {wanted[0]}.",
        *(f"Next in value would be {each}." for each in wanted[1:]),
    )
