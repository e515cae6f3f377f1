"""The current, proposed and recommended ranges of a goal, or of a stock's many goals."""

from collections.abc import Callable

from broodbook.exhibits.exhibit import Table, Text, numbers, words
from broodbook.exhibits.formats import (
    as_sentence,
    capitalized,
    count,
    goal_range,
    listed,
    percent,
    sentences,
    several,
    year_span,
)
from broodbook.exhibits.goal_wording import (
    BOARD_NAMES,
    action_cell,
    board_in_force,
    carried_from,
    distinct_ranges,
    in_brief,
    multiples,
    no_ranges_table,
    range_cell,
    recommendation,
    recommendations,
    type_note,
    type_sentence,
    which_goals,
)
from broodbook.exhibits.markup import S_MSY, escape
from broodbook.inputs.settings.goals import bounds_by_side
from broodbook.methods.findings import weaknesses
from broodbook.methods.registry import METHODS
from broodbook.methods.subject import Subject, years_of
from broodbook.reviews.findings import cautions_of
from broodbook.statistics.goal import Goal
from broodbook.statistics.goal_rules import STANDINGS, years_by_standing
from broodbook.statistics.result import Result


def ranges_table(subject: Subject) -> Table:
    goal = subject.the_goal
    if not goal.ranges:
        return no_ranges_table(goal)
    labels = distinct_ranges(goal)
    layers = {layer: goal.ranges[layer] for layer, *_ in labels.values()}
    board = [(record, record.current.range) for record in goal.board if record.current]
    ranges = [*layers.values(), *(bounds for _, bounds in board)]
    years = [*(goal.years[layer] for layer in layers), *(years_by_standing(each.fish, own) for each, own in board)]
    columns = [
        words("Goal", [*labels, *["Board's"] * len(board)]),
        words(
            "Type",
            [*(_types(goal, each) for each in labels.values()), *(capitalized(record.type) for record, _ in board)],
        ),
        numbers("Lower", [bounds[0] for bounds in ranges], spanner="Bound"),
    ]
    standings = list(STANDINGS)
    if any(upper for _, upper in ranges):
        columns.append(numbers("Upper", [bounds[1] for bounds in ranges], spanner="Bound"))
    else:
        standings.remove("above")
    columns += [numbers(capitalized(name), [len(each[name]) for each in years], spanner="Years") for name in standings]
    measured = [goal.performance[goal.analysis][layer] for layer in layers] + [{} for _ in board]
    inriver = [year_span(record.fish) for record, _ in board if record.type == "inriver" and record.fish]
    for spanner, heading, place, name, style in subject.stock.method_of(
        subject.stock.results[goal.analysis]
    ).wording.measures:
        if any(values := [each.get(place, {}).get(name) for each in measured]) or 0 in values:
            columns.append(numbers(heading, values, style, spanner))
    return Table(
        f"{capitalized(which_goals(goal))} for {escape(goal.name)}, against the escapements of "
        f"{year_span(goal.escapement)}.",
        columns,
        sentences(
            "Every year is counted against each range, whichever goal was then in force." if goal.history else "",
            *(f"The {BOARD_NAMES['inriver']} is set against the inriver runs of {span}." for span in inriver),
            type_note([goal]),
        ),
    )


def _types(goal: Goal, layers: list[str]) -> str:
    """Of a row that stands for these layers: the type of the last, and any other in parentheses."""
    last = goal.type_of(layers[-1])
    others = [f"{goal.type_of(layer)} {layer}" for layer in layers if goal.type_of(layer) != last]
    return f"{last} ({', '.join(others)})" if others else last


def many_ranges_table(subject: Subject) -> Table:
    goals = subject.the_goals
    updated = any(goal.today != goal.analysis for goal in goals)
    ranges = {
        "Current": [goal.current for goal in goals],
        "Proposed": [goal.proposed for goal in goals],
        **({"Today's data": [goal.proposed_by.get(goal.today) for goal in goals]} if updated else {}),
        "Recommended": [goal.recommended for goal in goals],
    }
    columns = [words("Goal", map(subject.short_name, goals))]
    columns += [words(heading, map(range_cell, each), numeric=True) for heading, each in ranges.items() if any(each)]
    if any(goal.multiples_of_s_msy for goal in goals):
        columns.append(
            words(f"Recommended ÷ {S_MSY}", [multiples(goal, "recommended") for goal in goals], numeric=True)
        )
    outcomes = {
        "Type": [goal.type if goal.recommended else "" for goal in goals],
        "Action": list(map(action_cell, goals)),
    }
    alike = {heading: cells[0] for heading, cells in outcomes.items() if len(set(cells)) == 1}
    columns += [words(heading, map(capitalized, cells)) for heading, cells in outcomes.items() if heading not in alike]
    return Table(
        f"Current, proposed and recommended goals for {subject.name}.",
        columns,
        sentences(
            "The proposed range is what the rule gives from the years on which the goal was set, and the next column "
            "what it gives from today's data."
            if updated
            else "",
            *(f"The {heading.lower()} is “{cell}” for every goal." for heading, cell in alike.items() if cell),
            board_in_force(goals, subject.short_name),
            type_note(goals),
        ),
    )


def standings_text(subject: Subject) -> Text:
    goal = subject.the_goal
    total = several(len(goal.escapement), "escapement")
    if not (layer := next(reversed(goal.ranges), None)):
        return Text(f"Any goal would have to be judged from the {total} on record.")
    places = {"below": "below", "within": "within" if goal.ranges[layer][1] else "at or above", "above": "above"}
    counts = [f"{count(number)} {places[name]}" for name, number in goal.tallies[layer].items() if number]
    return Text(
        f"The record has {total}: {listed(counts)} the {layer} {'range' if goal.ranges[layer][1] else 'bound'}."
    )


def verdict_text(subject: Subject) -> Text:
    """It may stand far from the results, so it says whether they are in doubt."""
    goal = subject.the_goal
    in_doubt = goal.recommended and not goal.carried_over and cautions_of(subject.stock, goal)
    doubt = f"The analysis calls for caution, because {in_brief(in_doubt)}." if in_doubt else ""
    return Text(sentences(f"**{recommendation(goal)}**", doubt))


def many_verdicts_text(subject: Subject) -> Text:
    return Text(f"**{recommendations(subject.the_goals, subject.short_name, 'changes')}**")


def recommendation_text(subject: Subject) -> Text:
    return Text(f"{basis_text(subject, with_warning=True).markup}\n\n**{recommendation(subject.the_goal)}**")


def many_recommendations_text(subject: Subject) -> Text:
    return Text(f"{many_bases_text(subject).markup}\n\n{many_verdicts_text(subject).markup}")


def basis_text(subject: Subject, with_warning: bool = False) -> Text:
    """How the rule and the authors came to the range. A warning is left to the chapter's results to give in full."""
    goal = subject.the_goal
    result = subject.stock.results[goal.analysis]
    parts = [escape(result.choice), f"The rule takes {_rule(goal, result)}."]
    if len(goal.proposed_by) > 1:
        parts.append(f"It reads the analysis labeled “{escape(subject.labels[goal.analysis])}”.")
    if goal.proposed:
        unit = count(goal.round_to) if goal.round_to and goal.round_to > 1 else "fish"
        gives = f"range of {goal_range(goal.proposed)}" if goal.proposed[1] else f"bound of {count(goal.proposed[0])}"
        parts.append(f"Rounded to the nearest {unit}, that gives a proposed {gives}.")
        method = METHODS[result.method]
        parts.append(method.wording.after_rounding(goal.rule, result, goal.proposed, method.estimator))
    if with_warning or goal.caveat not in result.warnings:
        parts.append(escape(goal.caveat))
    else:
        outcome = "That range is doubtful" if goal.proposed else "It gives no range"
        parts.append(f"{outcome}, because {in_brief([goal.caveat])}.")
    if goal.today != goal.analysis:
        today = range_cell(goal.proposed_by.get(goal.today)) or "no range"
        parts.append(f"From today's data ({years_of(subject.stock.results[goal.today])}) the rule gives {today}.")
    parts.append(_type(goal, result) if goal.ranges else "")
    decision = [_decision(goal)]
    if times := multiples(goal, "recommended"):
        decision.append(f"The recommended {'range' if '–' in times else 'bound'} is {times} times {S_MSY}.")
    between = "\n\n" if goal.reason else " "
    return Text(f"{sentences(*parts)}{between}{sentences(*decision)}".strip())


def many_bases_text(subject: Subject) -> Text:
    goals, results = subject.the_goals, subject.stock.results

    def told(sentence: Callable[[Goal], str]) -> str:
        return subject.by_part((goal.part, sentence(goal)) for goal in goals)

    parts = [
        told(lambda goal: escape(results[goal.analysis].choice)),
        told(lambda goal: f"The rule takes {_rule(goal, results[goal.analysis])}."),
        told(lambda goal: escape(goal.caveat)),
    ]
    if existing := [goal for goal in goals if goal.current]:
        same = sum(goal.proposed == goal.current for goal in existing)
        share = "all" if same == len(existing) else f"{same or 'none'} of the"
        parts.append(f"Rounded, the rule's ranges match {share} {several(len(existing), 'current goal')}.")
    parts += [_today(subject, goals), told(lambda goal: _type(goal, results[goal.analysis]))]
    decisions = told(lambda goal: _decision(goal, named=False))
    return Text(f"{sentences(*parts)}\n\n{decisions}".strip())


def _type(goal: Goal, result: Result) -> str:
    return type_sentence(goal, result.warnings, weaknesses(result))


def _rule(goal: Goal, result: Result) -> str:
    return METHODS[result.method].wording.rule(goal.rule, result, goal.type == "LB SEG")


def _decision(goal: Goal, named: bool = True) -> str:
    reason = escape(as_sentence(goal.reason or ""))
    if goal.carried_over:
        return f"The current {'goal is' if named else 'goals are'} {carried_from(goal)}. {reason}"
    kind = "range" if goal.proposed and goal.proposed[1] else "bound"
    adopted = (
        f"The {kind} is unchanged." if named and goal.proposed == goal.current else f"We adopt the proposed {kind}."
    )
    if goal.reason and goal.recommended:
        if goal.recommended == goal.proposed:
            return f"{adopted} {reason}"
        what = goal_range(goal.recommended) if named else "another range"
        return f"We chose {what}{' instead' * bool(goal.proposed)}. {reason}"
    return adopted if goal.proposed else ""


def _today(subject: Subject, goals: list[Goal]) -> str:
    """How far today's data move the rule's bounds, for goals that were set on older data."""
    updated = [(goal, goal.proposed_by.get(goal.today)) for goal in goals if goal.today != goal.analysis]
    moves = [
        (abs(new / old - 1), goal, side, old, new)
        for goal, today in updated
        if goal.proposed and today
        for (side, old), new in zip(bounds_by_side(goal.proposed).items(), bounds_by_side(today).values(), strict=True)
    ]
    lost = subject.by_part((goal.part, "Today's data give no range.") for goal, today in updated if not today)
    if not any(size for size, *_ in moves):
        return sentences("Today's data move none of the rule's bounds." if moves else "", lost)
    size, goal, side, old, new = max(moves, key=lambda move: move[0])
    return sentences(
        f"Today's data move {sum(move[0] > 0 for move in moves)} of the rule's {len(moves)} bounds; the largest",
        f"change, {percent(size)}, takes the {side} bound from {count(old)} to {count(new)}",
        f"({subject.short_name(goal)}).",
        lost,
    )
