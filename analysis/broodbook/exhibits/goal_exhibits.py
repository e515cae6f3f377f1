"""What every chapter shows of its goal, whatever the method."""

import altair as alt
import pandas as pd

from broodbook.exhibits import chart_style as style
from broodbook.exhibits.exhibit import Figure, Table, Text, numbers, words
from broodbook.exhibits.formats import capitalized, count, goal_range, listed, ordinal, percent, several, year_span
from broodbook.exhibits.markup import escape
from broodbook.exhibits.subject import Subject, sentences
from broodbook.inputs.goals import GoalType, PercentileRule, Range, YieldProfileRule, YieldTableRule
from broodbook.results.goals import Goal

TYPE_NAMES = {"BEG": "a BEG", "SEG": "an SEG", "LB SEG": "a lower-bound SEG"}
TYPE_NOTE = "BEG = biological escapement goal; SEG = sustainable escapement goal; LB = lower bound."


def typed_range(type_: GoalType, bounds: Range) -> str:
    """'an SEG of 15,000–24,000'."""
    return f"{TYPE_NAMES[type_]} of {goal_range(bounds) if bounds[1] else count(bounds[0])}"


def history_text(subject: Subject) -> Text:
    goal = subject.the_goal
    values = goal.escapement
    low, high = min(values, key=values.__getitem__), max(values, key=values.__getitem__)
    record = (
        f"Over {year_span(values)}, {'estimated ' if goal.escapement_is_modeled else ''}escapement averaged "
        f"{count(goal.mean_escapement)} and ranged from {count(values[low])} in {low} to {count(values[high])} in "
        f"{high}."
    )
    if not goal.history:
        return Text(f"{record} The stock has no goal at present.")
    current = goal.history[-1]
    parts = [record, f"The current goal, {typed_range(current.type, current.range)}, dates from {current.since}."]
    if standings := list(goal.standing.values()):
        counted = [
            f"{phrase} it in {several(standings.count(name), 'year')}"
            for name, phrase in (("within", "met"), ("below", "fell short of"), ("above", "exceeded"))
            if name in standings
        ]
        parts.append(f"Judged against the goal in force in {year_span(goal.standing)}, escapement {listed(counted)}.")
    return Text(sentences(*parts))


def history_figure(subject: Subject) -> Figure:
    goal = subject.the_goal
    frame = pd.DataFrame({"year": list(goal.escapement), "escapement": list(goal.escapement.values())})
    frame["standing"] = [goal.standing.get(year) == "below" for year in goal.escapement]
    first, last = min(goal.escapement), max(goal.escapement)
    top = style.round_up(1.05 * max(frame["escapement"].max(), style.goal_top(goal)))
    x, y = style.year_axis([first, last], "Year"), style.y_axis("escapement", "Escapement", top)
    width = style.WIDTH - (45 if goal.recommended else 0)
    layers = []
    if goal.recommended:
        band = style.one_row(escapement=goal.recommended[0], end=goal.recommended[1] or top)
        layers.append(band.mark_rect(**style.SHADE).encode(y=y, y2="end:Q"))
        bounds = pd.DataFrame([{"escapement": bound, "label": count(bound)} for bound in goal.recommended if bound])
        layers.append(alt.Chart(bounds).mark_text(align="left", dx=4).encode(x=alt.value(width), y=y, text="label:N"))
    fill = alt.Fill("standing:N", scale=alt.Scale(domain=[False, True], range=[style.LIGHT, style.DARK]), legend=None)
    bars = alt.Chart(frame).mark_bar(size=0.7 * width / (last - first + 2), stroke=style.MID, strokeWidth=0.4)
    layers.append(bars.encode(x=x, y=y, fill=fill))
    ends = [past.since for past in goal.history[1:]] + [last + 1]
    steps = [
        {"year": max(past.since, first) - 0.5, "end": min(end, last + 1) - 0.5, "escapement": bound}
        for past, end in zip(goal.history, ends, strict=False)
        for bound in past.range
        if bound and past.since <= last and end > first
    ]
    if steps:
        lines = alt.Chart(pd.DataFrame(steps)).encode(x=x, x2="end:Q", y=y)
        layers.append(lines.mark_rule(strokeWidth=1.5, color="white"))  # so that the dashes show on black bars
        layers.append(lines.mark_rule(strokeWidth=1.5, strokeDash=style.DASHED))
    misses = several(sum(frame["standing"]), "year")
    return Figure(
        sentences(
            f"{'Estimated escapement' if goal.escapement_is_modeled else 'Escapement'} of {escape(goal.name)}, "
            f"{year_span(goal.escapement)}.",
            "Dashed lines are the goal in force." if steps else "",
            "Black bars fell short of it." if frame["standing"].any() else "",
            "The shaded band is the recommended goal." if goal.recommended else "",
        ),
        f"Bars of yearly escapement, which peaks at {count(frame['escapement'].max())}; {misses} fell below a goal.",
        style.finish(alt.layer(*layers).properties(width=width, height=230)),
    )


def ranges_table(subject: Subject) -> Table:
    goal = subject.the_goal
    layers = goal.ranges
    types = [goal.history[-1].type if layer == "current" else goal.type for layer in layers]
    columns = [
        words("Goal", map(capitalized, layers)),
        words("Type", types),
        numbers("Lower", [bounds[0] for bounds in layers.values()], spanner="Bound"),
        numbers("Upper", [bounds[1] for bounds in layers.values()], spanner="Bound"),
    ]
    columns += [
        numbers(capitalized(side), [goal.tallies[layer][side] for layer in layers], spanner="Years")
        for side in ("below", "within", "above")
    ]
    measures = [goal.performance[goal.analysis][layer] for layer in layers]
    if isinstance(goal.rule, PercentileRule):
        for side in ("lower", "upper"):
            ranks = [each.get(side, {}).get("percentile") for each in measures]
            columns.append(numbers(capitalized(side), ranks, spanner="Percentile"))
    if isinstance(goal.rule, YieldTableRule):
        for heading, name in (("Number", "broods"), ("Mean yield", "mean_yield")):
            columns.append(numbers(heading, [each["within"].get(name) for each in measures], spanner="Broods within"))
    return Table(
        f"Current, proposed and recommended goals for {escape(goal.name)}, against the escapements of "
        f"{year_span(goal.escapement)}.",
        columns,
        f"Every year is counted against each range, whichever goal was then in force. {TYPE_NOTE}",
    )


def rule_phrase(subject: Subject) -> str:
    """What the rule takes, as a noun phrase."""
    goal = subject.the_goal
    match goal.rule:
        case YieldProfileRule(share=share, chance=chance):
            return f"the escapements whose chance of yielding {percent(share)} of MSY is at least {percent(chance)}"
        case YieldTableRule(share=share, fewest_broods=fewest):
            return (
                f"the bin of highest mean yield and its unbroken run of neighbors with at least {percent(share)} of "
                f"that yield, among bins of {several(fewest, 'brood')} or more"
            )
        case PercentileRule():
            estimates = subject.stock.results[goal.analysis].estimates
            lower, upper = (ordinal(estimates[f"percentile_{side}"].value) for side in ("lower", "upper"))
            return f"the {lower} percentile" if goal.type == "LB SEG" else f"the {lower} to {upper} percentiles"


def verdict(goal: Goal) -> str:
    """The recommendation and its action, as a clause."""
    if goal.recommended is None:
        return "there is no basis here for " + ("changing the current goal" if goal.current else "a goal")
    recommended = typed_range(goal.type, goal.recommended)
    if goal.current is None:
        return f"the recommendation is to establish {recommended}"
    if goal.action == "no change":
        return f"the recommendation is {recommended}, with no change"
    current = typed_range(goal.history[-1].type, goal.current)
    return f"the recommendation is to {goal.action}, from {current} to {recommended}"


def recommendation_text(subject: Subject) -> Text:
    goal = subject.the_goal
    parts = [f"The rule takes {rule_phrase(subject)}."]
    if len(goal.proposed_by) > 1:
        parts.append(f"It reads the analysis labeled “{escape(subject.labels[goal.analysis])}”.")
    if goal.proposed:
        unit = f"Rounded to the nearest {count(goal.round_to)}, that" if goal.round_to > 1 else "That"
        parts.append(f"{unit} gives a proposed range of {goal_range(goal.proposed)}.")
    parts.append(escape(goal.caveat))
    if goal.reason and goal.recommended:
        parts.append(f"A range of {goal_range(goal.recommended)} is recorded as the decision. {escape(goal.reason)}")
    elif goal.proposed:
        parts.append("No other decision is recorded, so the proposed range is the recommendation.")
    return Text(f"{sentences(*parts)}\n\n**For {escape(goal.name)}, {verdict(goal)}.**")
