"""What the findings of many goals come to: for the Discussion of the review, or of a stock of many districts."""

from collections import Counter
from collections.abc import Sequence

from broodbook.exhibits.formats import capitalized, count, listed_names, sentences, so_many_of, year_span
from broodbook.exhibits.markup import S_MSY, escape, traced
from broodbook.methods.subject import Subject
from broodbook.reviews.exhibits.discussion.needs import needs, questions
from broodbook.reviews.exhibits.discussion.points import discuss
from broodbook.reviews.exhibits.group import MOST_NAMED, Group, Holds, graded, is_inferred
from broodbook.reviews.findings import RECENT_YEARS, Findings, findings_of
from broodbook.reviews.stock import StockResults

MOST_DISCUSSED = 2


def stock_discussion(stock: StockResults) -> str:
    """One or two goals are discussed each by itself, and more together."""
    found, subject = findings_of(stock), Subject(stock, tuple(stock.results), tuple(stock.goals))
    if len(found) > MOST_DISCUSSED:
        return traced(_together(Group(found, subject.short_name)), subject.trace)
    sections = []
    for each in found:
        heading = [f"### {escape(capitalized(each.goal.name))}"] if len(found) > 1 else []
        trace = Subject(stock, (each.analysis,)).trace
        sections += [*heading, *(traced(paragraph, trace) for paragraph in discuss(each))]
    return "\n\n".join(sections)


def stock_questions(stock: StockResults) -> list[str]:
    found = findings_of(stock)
    asked = [question for each in found for question in questions(each)]
    typed = any(each.settings.get("harvest_rate") is not None for each in stock.results.values())
    # An empty `history` states that there is no goal; a missing one may just not have been typed.
    unstated = {goal.name for goal in stock.plan.goals if "history" not in goal.settings.model_fields_set}
    if names := [escape(each.goal.name) for each in found if each.goal.name in unstated and not each.goal.alternative]:
        where = "under 'history' in stock.yml, or `history: []` if there is none"
        asked.append(f"Put the current goal for {listed_names(names)} {where}.")
    return asked + ["Say where the harvest rate comes from."] * (typed and not stock.plan.settings.source)


def review_discussion(stocks: Sequence[StockResults]) -> str:
    found = [each for stock in stocks for each in findings_of(stock)]
    return _together(Group(found)) if found else ""


def _together(group: Group) -> str:
    """How the stocks stand, how far the evidence goes, what would change, and what to do next."""
    paragraphs = (
        sentences(_record(group), group.shortfalls(), group.out_of_reach(), group.poor_runs(), _productivity(group)),
        sentences(_curves(group), _without_curves(group), _weaknesses(group)),
        sentences(_lower_bounds(group), _upper_bounds(group)),
        sentences(_first_to_revisit(group), _needs(group)),
    )
    return "\n\n".join(filter(None, paragraphs))


def _record(group: Group) -> str:
    records = [each.record for each in group.found if each.record.can_judge]
    if not records:
        has_goals = any(each.goal.current for each in group.found)
        return "The goals in force cover too few counted years to be judged by them." if has_goals else ""
    judged, missed = sum(len(each.judged) for each in records), sum(len(each.missed) for each in records)
    verdict = "mostly been reached" if missed else "been reached"
    if 2 * missed >= judged:
        verdict = "often been missed"
    elif any(each.often_missed for each in records):
        verdict += ", but not everywhere"
    is_all = len(records) == sum(bool(each.goal.current) for each in group.found)
    which = "The lower bounds" if is_all else "Where the goals have been in force long enough, their lower bounds"
    if len(records) > MOST_NAMED:
        return (
            f"{which} have {verdict}: counting up to the last {RECENT_YEARS} for each goal, "
            f"{so_many_of(judged - missed, judged, 'escapements')} were at or above the one then in force."
        )
    tallies = [
        f"{so_many_of(len(record.judged) - len(record.missed), len(record.judged), 'escapements')} of "
        f"{year_span(record.judged)} for {group.name(each.goal)}"
        for each in group.found
        if (record := each.record).can_judge
    ]
    return f"{which} have {verdict}. The one then in force was reached by {listed_names(tallies)}."


def _productivity(group: Group) -> str:
    is_falling = any(each.productivity and each.productivity.direction < 0 for each in group.found)
    outlook = "Where weak broods continue, yields will fall short of the long-run figures whatever the goal."
    return sentences(group.productivity(), outlook if is_falling else "")


def _curves(group: Group) -> str:
    with_curve, total = sum(bool(each.precision) for each in group.found), len(group.found)
    lead = f"The evidence is uneven: {S_MSY} is estimated for {so_many_of(with_curve, total, 'goals')}."
    grades = {
        "fairly closely known for @": graded("closely"),
        "less sure than its interval suggests for @": graded("seemingly closely"),
        "known only roughly for @": graded("roughly"),
        "poorly known for @": graded("poorly"),
    }
    return sentences(
        group.say_together(f"{lead} It is" if 0 < with_curve < total else f"{S_MSY} is", grades),
        group.say(f"No usable estimate of {S_MSY} could be had for @.", lambda each: each.curve_failed),
    )


def _without_curves(group: Group) -> str:
    has_others = any(each.information.has_returns for each in group.found)
    return sentences(
        group.say(
            "For @, past yields are compared without a curve.",
            lambda each: each.information.has_returns and not (each.precision or each.curve_failed),
        ),
        group.say(
            f"{'For @, the analysis uses' if has_others else 'The analyses use'} escapements alone, which show "
            "what a stock has had, and not where its yield is greatest.",
            lambda each: not each.information.has_returns,
        ),
    )


def _weaknesses(group: Group) -> str:
    limits: dict[str, Holds] = {
        "a method that is advised against for @": lambda each: each.method_is_unsuited,
        "the use of only part of the record for @": lambda each: each.is_cut_short,
        "a short record for @": lambda each: each.information.is_short and not each.is_cut_short,
        "a narrow range of escapements for @": lambda each: each.information.is_narrow,
        "many uncounted years for @": is_inferred,
    }
    return sentences(
        group.say_together("The evidence is weakened by", limits),
        group.say(
            "For @, the harvest rate is not known, and past escapements are a fair guide only where fishing is light.",
            lambda each: each.lacks_harvest_rate,
        ),
        group.sensitivity(),
    )


def _lower_bounds(group: Group) -> str:
    moved = [each.record for each in group.found if each.bound_moves(0)]
    moves: dict[str, Holds] = {
        "rises for @": lambda each: each.bound_moves(0) > 0,
        "falls for @": lambda each: each.bound_moves(0) < 0,
        "is set for the first time for @": lambda each: each.goal.recommended and not each.goal.current,
    }
    told = group.say_together("The lower bound decides when a weak run is protected. It", moves)
    if moved:
        old, new = (sum(each.below[layer] for each in moved) for layer in ("current", "recommended"))
        short = so_many_of(new, sum(len(each.years) for each in moved), "most recent escapements")
        alike = "as many as fell short of" if new else "nor of"
        against = alike if old == new else f"against {count(old) if old else 'none'} for"
        told += f" Where it moves, {short} fell short of the new bound, {against} the current one."
    elif not told and any(each.goal.recommended for each in group.found):
        is_changed = any(each.changes_range for each in group.found)
        told = f"No lower bound changes{' much' * is_changed}, so weak runs would be managed as they are now."
    risk = "For @, escapements held at the lower bound could well give less than 70% of MSY."
    often = "For @, the recommended bound would have called for less fishing in at least half of the recent years."
    return sentences(
        told,
        group.say(often, lambda each: each.record.often_short and not each.record.often_missed),
        group.say(risk, lambda each: each.overfishing),
    )


def _upper_bounds(group: Group) -> str:
    return sentences(
        group.say(
            "For @, the new upper bound calls for more harvest of strong runs.",
            lambda each: each.gains_upper_bound or each.bound_moves(1) < 0,
        ),
        group.say(
            "For @, the goal leaves room for more spawners than it does now.",
            lambda each: each.loses_upper_bound or each.bound_moves(1) > 0,
        ),
    )


def _first_to_revisit(group: Group) -> str:
    def is_new_and_weak(each: Findings) -> bool:
        return each.is_weak and each.goal.recommended not in (None, each.goal.current)

    reasons: dict[str, Holds] = {
        "@, where a new range rests on weak evidence": is_new_and_weak,
        "@, where the data to date would move the lower bound far from the one that is kept": lambda each: (
            each.outdated
        ),
    }
    still_fits = "Adding the years since the goals were set moves no lower bound far, which supports keeping them."
    if all(each.still_fits for each in group.found):
        return still_fits
    return group.say_together("The next review should look first at", reasons)


def _needs(group: Group) -> str:
    """The two that come first for the most goals; of three goals, none is left out."""
    first = {id(each): next(iter(needs(each)), "") for each in group.found}
    commonest = [need for need, _ in Counter(filter(None, first.values())).most_common(3 if len(first) == 3 else 2)]
    forms = ("For @, the greatest gain would come from {}.", "For @, it would come from {}.", "For @, from {}.")

    def has(need: str) -> Holds:
        return lambda each: first[id(each)] == need

    return sentences(*(group.say(form.format(need), has(need)) for form, need in zip(forms, commonest, strict=False)))
